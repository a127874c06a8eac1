"""Expected slots are read off the calendar. Berlin's clocks skip 02:00 to 03:00 on 29 March 2026.

They show that hour twice on 25 October 2026, from 00:00 and from 01:00 UTC.
"""

import subprocess
import sys
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.settings import Cron, nightly_cron, worker_timeout_s
from tests.thorough import quick_and_thorough
from twin.base.problems import InputError


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("line", "moment", "slot"),
    [
        ("", "2026-01-15 12:00", "2026-01-15 01:00"),
        ("", "2026-07-15 00:00", "2026-07-15 00:00"),
        ("", "2026-07-14 23:59:59.9", "2026-07-14 00:00"),
        ("", "2026-03-29 12:00", "2026-03-29 01:00"),
        ("", "2026-10-25 12:00", "2026-10-25 00:00"),
        ("30 * * * *", "2026-10-25 01:45", "2026-10-25 01:30"),
        ("0 4 * * 0", "2026-01-15 12:00", "2026-01-11 03:00"),
    ],
)
def test_the_last_slot_is_in_the_shops_zone(monkeypatch, line, moment, slot):
    monkeypatch.setenv("TWIN_TIMEZONE", "Europe/Berlin")
    monkeypatch.setenv("TWIN_NIGHTLY_CRON", line)
    assert nightly_cron().last_slot(utc(moment)).astimezone(UTC) == utc(slot)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.datetimes(datetime(2026, 1, 1), datetime(2030, 1, 1), timezones=st.just(UTC)))
def test_a_moment_lies_between_two_slots_a_day_apart(moment):
    cron = Cron("30 2 * * *", UTC)
    last, following = cron.last_slot(moment), cron.get_next_fire_time(None, moment)
    assert last <= moment < following == last + timedelta(days=1)
    assert cron.last_slot(following) == following


@pytest.mark.parametrize(
    "zone",
    quick_and_thorough(["Europe/Berlin", "America/New_York", "America/Santiago", "Australia/Lord_Howe"], quick=1),
)
@pytest.mark.parametrize("line", ["0 2 * * *", "30 2 * * *", "45 1 * * *", "0 0 * * *", "30 23 * * *"])
def test_a_year_has_one_slot_for_each_day_whichever_way_it_is_walked(zone, line):
    cron, slots = Cron(line, ZoneInfo(zone)), []
    moment = datetime(2025, 12, 31, 23, 59, tzinfo=cron.zone)
    while (moment := cron.get_next_fire_time(None, moment)).astimezone(cron.zone).year == 2026:
        slots.append(moment)
    assert len(slots) == len({slot.astimezone(cron.zone).date() for slot in slots}) == 365
    for slot, following in pairwise(slots):
        if following - slot != timedelta(days=1):
            assert cron.last_slot(following - timedelta(seconds=1)) == slot
            assert {cron.last_slot(following + timedelta(minutes=late)) for late in (0, 30, 60, 90)} == {following}


@pytest.mark.parametrize(
    ("name", "read", "text"),
    [
        *(("TWIN_NIGHTLY_CRON", nightly_cron, text) for text in ("nightly", "61 2 * * *", "0 2 30 2 *")),
        *(("TWIN_WORKER_TIMEOUT_S", worker_timeout_s, text) for text in ("soon", "0", "nan")),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, read, text):
    monkeypatch.setenv(name, text)
    with pytest.raises(InputError, match=name):
        read()


def test_the_list_of_commands_loads_no_worker():
    code = "import sys, api.cli.app; print({'dbos', 'apscheduler', 'jobs'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_setting_is_read_afresh_and_a_bad_one_stops_only_what_needs_it(monkeypatch):
    monkeypatch.setenv("TWIN_NIGHTLY_CRON", "nightly")
    for seconds in (5, 7, 5):
        monkeypatch.setenv("TWIN_WORKER_TIMEOUT_S", str(seconds))
        assert worker_timeout_s() == seconds
