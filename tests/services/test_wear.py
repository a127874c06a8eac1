"""The worm's profile is its insert's edge form, one to one, so a straight line of wear gives every figure by hand."""

import math
import random
from datetime import timedelta

import pytest

from tests.services.worm_shop import JOB, edge
from twin.base.problems import InputError
from twin.services.checks import checks
from twin.services.imports import exports, imports
from twin.services.records import entries, events, forecasts, measurements
from twin.services.records.resolving import resolve
from twin.services.shared.shop import open_shop
from twin.services.shared.times import now
from twin.services.watch import outlooks
from twin.store.tables.records import measurements as stored

HOB = {"name": "hob-1", "kind": "hob", "normal_module_mm": 2, "normal_pressure_angle_deg": 20}
HOB |= {"tip_diameter_mm": 70, "gashes": 12, "ground_back_mm": 1}
GEAR = {"kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 20, "normal_module_mm": 2}
GEAR |= {"normal_pressure_angle_deg": 20}
HOBBING = {"machine": {"kind": "hobber"}, "tool": "hob-1", "part": GEAR, "setup": {"feed_mm_per_rev": 1}}
# In one course of 20, a new stage takes `wear` to 20 µm where 10 (b + 1.65 b² / (b + 0.25)) = 5, so b = 0.27 spans.
SAFE_PARTS = 540


def ago(days):
    return now() - timedelta(days=days, minutes=1)


def wear(shop, *, last_days_ago=0, parts=True, first_part=0, days_apart=10):
    """From 5 to 15 µm at 0.1 µm a day, or 0.005 µm a part at 20 parts a day. It reaches 20 µm 50 days later."""
    today = ago(last_days_ago)
    for step in range(11):
        usage = {"usage_parts": first_part + 200 * step} if parts else {}
        moment = today - timedelta(days=days_apart * (10 - step))
        measurements.record(shop, edge(5 + step + 0.03 * (-1) ** step, moment, sd=0.1, **usage))


def edge_size(shop, job=JOB, **when):
    return resolve(shop, job, **when).job.tool.errors.get("edge_form_um")


@pytest.mark.parametrize("parts", [True, False])
def test_a_trend_moves_the_newest_measurement_and_the_check_says_so(stocked, parts):
    wear(stocked, last_days_ago=20, parts=parts)
    size = edge_size(stocked)
    assert size.value == pytest.approx(17, abs=0.15)
    assert size.sd > 0.1
    later = checks.run(stocked, JOB, as_of=now() + timedelta(days=80))
    assert later.verdict == "fail"
    assert "forecast as 25" in later.assumptions[0].text
    assert checks.replay(stocked, later.id).same


def test_a_batch_runs_on_parts_and_a_stated_rate_takes_over(stocked):
    wear(stocked)
    assert edge_size(stocked, after_parts=600).value == pytest.approx(18, abs=0.2)
    in_ten_days = now() + timedelta(days=10)
    assert edge_size(stocked, JOB | {"parts_per_day": 60}, as_of=in_ten_days).value == pytest.approx(18, abs=0.2)
    assert checks.run(stocked, JOB | {"after_parts": 600}).as_of.date() == (now() + timedelta(days=30)).date()


def test_without_a_rate_what_cannot_be_dated_is_refused(stocked):
    wear(stocked, parts=False)
    with pytest.raises(InputError, match=r"after_parts: .*no rate of use"):
        checks.run(stocked, JOB, after_parts=100)
    assert edge_size(stocked, JOB | {"parts_per_day": 5}, after_parts=100).value == pytest.approx(17, abs=0.15)
    for bad in (-1, 1.5, True, "9", 10**9):
        with pytest.raises(InputError, match="after_parts"):
            checks.run(stocked, JOB | {"parts_per_day": 5, "after_parts": bad})


def test_readings_typed_on_one_day_give_parts_and_no_dates(stocked):
    wear(stocked, days_apart=0)
    with pytest.raises(InputError, match=r"as_of: .*no rate of use"):
        checks.run(stocked, JOB, as_of=now() + timedelta(days=5))
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    turn = outlooks.outlook(stocked, "worms").stops_passing
    assert turn.on is None
    assert turn.parts == pytest.approx(SAFE_PARTS, rel=0.1)


def test_a_long_history_is_thinned_and_keeps_its_trend_and_its_counter(stocked):
    # 0.001 µm a part under 2 µm of noise, which hides it in the newest 200. The counter is set back twice.
    noise, start = random.Random(3), ago(100)
    rows = [
        {"id": part + 1, "quantity": "edge_form_um", "value": 8 + part / 1000 + noise.gauss(0, 2)}
        | {"measured_at": start + timedelta(days=part / 60), "usage_parts": part % 2345}
        for part in range(6000)
    ]
    first = measurements.record(stocked, edge(8, start, usage_parts=0))
    with stocked.writing() as connection:
        model = dict(connection.execute(stored.select()).mappings().one())
        connection.execute(stored.insert(), [model | row | {"id": first.id + row["id"]} for row in rows])
    found = forecasts.forecast(stocked, "tool", "insert-1", "edge_form_um", limit=16)
    assert (found.readings[0].id, found.readings[-1].usage) == (first.id, 5999 - 2)
    assert len(found.readings) < 1000
    assert found.crossing.expected == pytest.approx(8000, rel=0.1)


def test_a_stale_measurement_keeps_its_value_and_widens_by_the_month(stocked):
    measurements.record(stocked, edge(10, ago(0)))
    sizes = {days: edge_size(stocked, as_of=now() + timedelta(days=days)) for days in (29, 30, 59, 1460)}
    assert (sizes[29].sd, sizes[30], sizes[1460].value) == (1, sizes[59], 10)
    assert sizes[1460].sd == pytest.approx(math.hypot(1, 0.1 * 10 * math.sqrt(4)), rel=0.01)


def test_the_outlook_turns_on_the_day_that_a_dated_check_does(stocked):
    wear(stocked)
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    found = outlooks.outlook(stocked, "worms")
    turn = found.stops_passing
    assert turn.days == pytest.approx(SAFE_PARTS / 20, rel=0.1)
    assert 50 < found.starts_failing.days < 65
    assert 20 * (turn.days - 1) - 1 <= turn.parts < 20 * turn.days
    assert found.source == "tool.errors.edge_form_um"
    days = (turn.days - 1, turn.days)
    dated = [checks.run(stocked, {"setup": "worms"}, as_of=now() + timedelta(days=day)).verdict for day in days]
    assert dated == ["pass", "marginal"]
    assert "still passes" in outlooks.outlook(stocked, "worms", horizon_days=10).why_none


def test_a_setup_stops_passing_at_the_earliest_that_the_forecast_gives(stocked):
    # Both are the 95th percentile: the forecast's of its mixture of courses, the outlook's of sampled parts.
    wear(stocked)
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    earliest = forecasts.forecast(stocked, "tool", "insert-1", "edge_form_um", limit=20).crossing.earliest
    assert outlooks.outlook(stocked, "worms").stops_passing.parts == pytest.approx(earliest - 2000, rel=0.05)


def test_with_no_trend_nothing_is_sampled_and_old_measurements_are_overdue(stocked, monkeypatch):
    measurements.record(stocked, edge(5, ago(400)))
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    monkeypatch.delattr(outlooks, "predict")
    found = outlooks.outlook(stocked, "worms")
    assert (found.points, [(late.quantity, late.age_days) for late in found.overdue]) == ([], [("edge_form_um", 400)])
    monkeypatch.setenv("TWIN_MEASURE_EVERY_DAYS", "500")
    assert outlooks.outlook(stocked, "worms").overdue == []


def test_an_event_ends_a_measurement_until_it_is_retracted(stocked):
    measurements.record(stocked, edge(30, ago(5)))
    event = events.record(stocked, {"tool": "insert-1", "kind": "replacement", "happened_at": ago(2)})
    check = checks.run(stocked, JOB | {"assume": "typical"})
    assert {error.source: error.basis for error in check.errors}["tool.errors.edge_form_um"] == "assumed"
    assert not any(quantity.measurement for quantity in measurements.quantities(stocked, "tool", "insert-1"))
    assert edge_size(stocked, as_of=ago(3)).value == 30
    events.retract(stocked, event.id)
    assert edge_size(stocked).value == 30


@pytest.mark.parametrize("first_part", [0, 2000])
def test_a_new_life_begins_and_wears_as_the_last_did_whether_or_not_the_counter_is_reset(stocked, first_part):
    wear(stocked, last_days_ago=30)
    events.record(stocked, {"tool": "insert-1", "kind": "sharpening", "happened_at": ago(30), "usage_parts": 2000})
    # Of the 30 days since, it is taken to have cut for two of its usual intervals between readings: 20 days.
    assert edge_size(stocked).value == pytest.approx(7, abs=0.6)
    measurements.record(stocked, edge(8, ago(0), usage_parts=first_part + 600))
    found = forecasts.forecast(stocked, "tool", "insert-1", "edge_form_um", limit=12)
    assert (found.earlier_lives, found.per_day) == (1, pytest.approx(20))
    assert found.crossing.earliest < 3400 < found.crossing.latest
    assert [reading.current for reading in found.readings] == [False] * 11 + [True]


def test_sharpenings_shrink_a_hob_until_it_is_replaced(shop):
    entries.register(shop, "tool", HOB | {"errors": {"flank_wear_um": 150, "lead_wave_um": 4}})
    events.record(shop, {"tool": "hob-1", "kind": "sharpening", "ground_back_mm": 0.5})
    events.record(shop, {"tool": "hob-1", "kind": "sharpening"})
    resolved = resolve(shop, HOBBING)
    hob = resolved.job.tool
    assert (hob.ground_back_mm, hob.errors["flank_wear_um"].value, hob.errors["lead_wave_um"].value) == (1.8, 0, 4)
    assert "tool.ground_back_mm" in [note.field for note in resolved.evidence["tool"].notes]
    events.record(shop, {"tool": "hob-1", "kind": "replacement"})
    assert resolve(shop, HOBBING).job.tool.ground_back_mm == 0


def test_a_falling_magnitude_stops_at_zero(shop):
    entries.register(shop, "tool", HOB)
    noise = random.Random(1)
    for day in range(8):
        reading = {"quantity": "lead_wave_um", "value": 2 + day + noise.gauss(0, 0.1), "measured_at": ago(10 * day)}
        measurements.record(shop, {"tool": "hob-1"} | reading)
    assert resolve(shop, HOBBING, as_of=now() + timedelta(days=300)).job.tool.errors["lead_wave_um"].value == 0


def test_an_event_can_name_one_gear(shop):
    machine = entries.register(shop, "machine", {"name": "old", "template": "change-gear-hobber"})
    gear = next(name for name, fields in machine.data["gears"].items() if fields["kind"] == "spur")
    event = events.record(shop, {"machine": "old", "kind": "replacement", "gear": gear})
    assert event.quantities == [f"{gear}_per_turn_um", f"{gear}_per_tooth_um"]
    assert not set(event.quantities) & set(events.record(shop, {"machine": "old", "kind": "repair"}).quantities)


@pytest.mark.parametrize(
    "bad",
    [
        {"kind": "polish"},
        {"quantities": ["edge"]},
        {"gear": "z1"},
        {"ground_back_mm": 1},
        {"happened_at": "2999-01-01"},
    ],
)
def test_a_bad_event_names_its_field(stocked, bad):
    with pytest.raises(InputError) as refusal:
        events.record(stocked, {"tool": "insert-1", "kind": "sharpening"} | bad)
    assert [fault.field for fault in refusal.value.faults] == list(bad)
    assert events.page(stocked).items == []


def test_advice_offers_another_tool_unless_it_is_worn_or_retired(stocked):
    for name, form_um in (("fresh", 3), ("worn", 40), ("gone", 3)):
        entries.register(stocked, "tool", {"name": name, "kind": "threading_tool"})
        measurements.record(stocked, edge(form_um, tool=name))
    entries.retire(stocked, "tool", "gone")
    measurements.record(stocked, edge(30))
    check = checks.run(stocked, JOB)
    assert [advice.changes["tool"] for advice in check.advice if "tool" in advice.changes] == ["fresh"]
    assert checks.replay(stocked, check.id).same


def test_a_dump_carries_events_and_future_checks_once(stocked, tmp_path):
    events.record(stocked, {"tool": "insert-1", "kind": "repair", "note": "Lapped", "usage_parts": 7})
    checks.run(stocked, JOB, as_of=now() + timedelta(days=40))
    content = b"".join(exports.dump(stocked).chunks)
    with open_shop(f"sqlite:///{tmp_path}/copy.db") as copy:
        for extra in (b"", b"\n"):
            imports.store(copy, content + extra, file_name="dump", options={})
        assert b"".join(exports.dump(copy, "events").chunks) == b"".join(exports.dump(stocked, "events").chunks)
        assert len(checks.page(copy).items) == 1
