"""The nightly run across a change of the clocks. Berlin's change at 01:00 UTC on 29 March and 25 October 2026."""

import struct
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from jobs.dispatch import Dispatcher
from jobs.settings import Cron
from tests.integration.servers import twin_serve
from tests.jobs.rigs import ended, save_setups, until
from tests.services.worm_shop import ASSETS
from twin.services.records import entries
from twin.services.watch import analysis_jobs


@pytest.mark.parametrize(
    ("evening", "slots"),
    [
        ("2026-03-28", ["20260328T010000Z", "20260329T010000Z", "20260330T000000Z"]),
        ("2026-10-24", ["20261024T000000Z", "20261025T000000Z", "20261026T010000Z"]),
    ],
)
def test_two_workers_submit_one_run_a_night(shop, monkeypatch, evening, slots):
    dispatchers = [Dispatcher(shop, Cron("0 2 * * *", ZoneInfo("Europe/Berlin"))) for _ in range(2)]
    start = datetime.fromisoformat(f"{evening}T22:00Z")
    for quarter in range(4 * 30):
        monkeypatch.setattr("jobs.dispatch.now", lambda quarter=quarter: start + timedelta(minutes=15 * quarter))
        dispatchers[quarter % 2].nightly()
    assert sorted(job.id for job in analysis_jobs.page(shop).items) == [f"nightly:{slot}" for slot in slots]


def zone_file(change):
    """A zone that goes back from UTC+1 to UTC at this moment, in the first version of RFC 8536's format."""
    header = b"TZif" + bytes(16) + struct.pack(">6l", 0, 0, 0, 2, 2, 8)
    changes = struct.pack(">2l2B", 0, int(change.timestamp()), 1, 0)
    return header + changes + struct.pack(">lBBlBB", 0, 0, 0, 3600, 1, 4) + b"WIN\0SUM\0"


@pytest.mark.thorough
@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_server_in_the_repeated_hour_runs_that_nights_first_slot_alone(shop, database_url, tmp_path):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    save_setups(shop, 1)
    again = datetime.now(UTC).replace(second=0, microsecond=0) - timedelta(minutes=5)
    (tmp_path / "Shop").write_bytes(zone_file(again - timedelta(minutes=10)))
    zone = {"PYTHONTZPATH": str(tmp_path), "TWIN_TIMEZONE": "Shop"}
    with twin_serve(database_url, TWIN_NIGHTLY_CRON=f"{again.minute} {again.hour} * * *", **zone):
        (job,) = until(lambda: analysis_jobs.page(shop).items)
        assert ended(shop, job).id == f"nightly:{again - timedelta(hours=1):%Y%m%dT%H%M%SZ}"
    assert len(analysis_jobs.page(shop).items) == 1
