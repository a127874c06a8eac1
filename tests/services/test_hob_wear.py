"""A hob whose wear has no trend, and one on the shelf. The usual rate is 0.35 µm a part, with an sd of 0.25."""

import math
from datetime import timedelta

import pytest

from tests.services.test_statuses import catch_up
from tests.services.test_wear import GEAR, HOB, HOBBING, ago
from twin.services.checks import checks
from twin.services.records import entries, events, measurements
from twin.services.records.resolving import resolve
from twin.services.shared.shop import open_shop
from twin.services.shared.times import now
from twin.services.watch import alerts, outlooks
from twin.studies.wear.estimate import wear_rate

JOB = HOBBING | {"part": GEAR | {"tolerance": {"standard": "ISO 1328-1:2013", "class": 10}}, "advise": False}


@pytest.fixture
def shop(sqlite_url, migrated):
    with open_shop(migrated(sqlite_url)) as opened:
        yield opened


def read(shop, um, days_ago=0, quantity="flank_wear_um", **more):
    measurements.record(shop, {"tool": "hob-1", "quantity": quantity, "value": um, "measured_at": ago(days_ago)} | more)


def wear(shop, job=JOB, **when):
    return resolve(shop, job, **when).job.tool.errors["flank_wear_um"]


@pytest.mark.parametrize(
    ("known", "start_um"), [("reading", 0), ("sharpening", 0), ("stated", 40), ("condition", 15), ("nothing", 100)]
)
def test_however_a_hob_is_known_it_does_not_last_for_ever(shop, known, start_um):
    fields = {"stated": {"errors": {"flank_wear_um": 40}}, "condition": {"condition": "sharp"}}.get(known, {})
    entries.register(shop, "tool", HOB | fields)
    if known == "reading":
        read(shop, 0, sd=5)
    if known == "sharpening":
        events.record(shop, {"tool": "hob-1", "kind": "sharpening"})
    assert wear(shop, after_parts=200).value == pytest.approx(start_um + 70)
    assert checks.run(shop, JOB, after_parts=20).verdict == "pass"
    late = checks.run(shop, JOB | {"parts_per_day": 100}, after_parts=50_000)
    assert (late.verdict, late.provisional) == ("fail", True)
    assert "estimated rate" in late.reason
    assert checks.replay(shop, late.id).same


def test_parts_that_were_counted_since_the_reading_wear_the_hob(shop):
    entries.register(shop, "tool", HOB)
    read(shop, 10, 5, sd=5, usage_parts=1000)
    read(shop, 2, quantity="edge_form_um", usage_parts=1400)
    size = wear(shop)
    assert (size.value, size.sd) == pytest.approx((10 + 140, math.hypot(5, 100)), rel=1e-3)


def test_an_earlier_life_of_one_reading_gives_the_rate(shop):
    entries.register(shop, "tool", HOB)
    events.record(shop, {"tool": "hob-1", "kind": "sharpening", "happened_at": ago(50), "usage_parts": 0})
    read(shop, 200, 1, usage_parts=5000)
    events.record(shop, {"tool": "hob-1", "kind": "sharpening", "usage_parts": 5000})
    size = wear(shop, after_parts=2500)
    assert (size.value, size.sd) == pytest.approx((100, 50), rel=0.02)


@pytest.mark.parametrize("parts", [0, 1, 100, 10**4, 10**7])
def test_readings_with_no_rise_still_give_some_wear_and_a_steep_rise_is_believed(parts):
    assert min(wear_rate(0, parts)) > 0
    if parts >= 100:
        assert wear_rate(3 * parts, parts)[0] == pytest.approx(3, rel=0.25)


def test_the_outlook_and_the_alert_follow_the_estimate(shop):
    entries.register(shop, "tool", HOB)
    read(shop, 0, sd=5)
    entries.register(shop, "setup", JOB | {"name": "undated"})
    entries.register(shop, "setup", JOB | {"name": "dated", "parts_per_day": 50})
    found = outlooks.outlook(shop, "dated")
    turn = found.stops_passing
    assert "estimated" in found.summary
    days = [now() + timedelta(days=days, minutes=1) for days in (turn.days - 1, turn.days)]
    assert [checks.run(shop, {"setup": "dated"}, as_of=day).verdict for day in days] == ["pass", "marginal"]
    assert outlooks.outlook(shop, "undated").stops_passing.parts == pytest.approx(turn.parts, abs=50)
    catch_up(shop)
    assert [(alert.kind, alert.setup) for alert in alerts.page(shop).items] == [("forecast", "dated")]


@pytest.mark.parametrize("counted", [True, False])
def test_a_hob_that_misses_two_readings_is_on_the_shelf(shop, counted):
    # 2 µm a day, read every 5 days, and then left for two years.
    entries.register(shop, "tool", HOB)
    for step in range(8):
        read(
            shop, 10 * step + 0.3 * (-1) ** step, 765 - 5 * step, sd=1, **{"usage_parts": 100 * step} if counted else {}
        )
    assert wear(shop, JOB | {"parts_per_day": 20}).value == pytest.approx(70 + 2 * 10, abs=3)
    assert any("shelf" in note.text for note in resolve(shop, JOB).evidence["tool"].notes)


def test_a_counter_that_stands_still_and_a_lone_reading_add_nothing(shop):
    entries.register(shop, "tool", HOB)
    read(shop, 60, 400, sd=5, usage_parts=500)
    assert (wear(shop).value, wear(shop).sd) == (60, 5)
    read(shop, 2, 410, quantity="edge_form_um", usage_parts=0)
    read(shop, 2, 390, quantity="edge_form_um", usage_parts=500)
    assert (wear(shop).value, wear(shop).sd) == (60, 5)
