import random
from datetime import UTC, datetime, timedelta

import pytest

from tests.services.worm_shop import edge
from twin.base.problems import ConflictError, InputError
from twin.services.records import entries, measurements
from twin.services.shared.paging import every


def counting(shop, as_of=None):
    quantities = {each.name: each for each in measurements.quantities(shop, "tool", "insert-1", as_of=as_of)}
    return quantities["edge_form_um"].measurement


def test_a_measurement_keeps_all_that_was_said(stocked):
    said = {"machine": "lathe-1", "quantity": "spindle_float_um", "value": 3.1, "sd": 0.2, "phase_deg": 90}
    said |= {"usage_hours": 1200.5, "usage_parts": 10**10, "origin": "Dial µ"}
    before = datetime.now(UTC)
    stored = measurements.get(stocked, measurements.record(stocked, said).id)
    assert stored.model_dump(include=set(said)) == said
    assert before <= stored.measured_at <= datetime.now(UTC)


def test_what_counts_agrees_with_a_search_of_a_plain_list(stocked, monkeypatch):
    monkeypatch.setattr("twin.services.shared.paging.LARGEST_LIMIT", 4)
    chance = random.Random(1)
    days = [datetime(2024, 3, day, tzinfo=UTC) for day in range(1, 12)]
    standing = []
    for value in range(25):
        day = chance.choice(days[1:])
        stored = measurements.record(stocked, edge(value, day))
        if chance.random() < 0.3:
            measurements.retract(stocked, stored.id)
        else:
            standing.append((day, value))
    for day in days:
        _, expected = max((each for each in standing if each[0] <= day), default=(None, None))
        assert getattr(counting(stocked, day), "value", None) == expected
    listed = [(each.measured_at, each.value) for each in every(measurements.page, stocked, tool="insert-1")]
    assert listed == sorted(standing, reverse=True)


def test_a_retracted_measurement_stays_on_record_with_its_first_reason(stocked):
    stored = measurements.record(stocked, edge(5))
    measurements.retract(stocked, stored.id, reason="loose probe")
    measurements.retract(stocked, str(stored.id), reason="again")
    assert measurements.page(stocked).items == []
    [kept] = measurements.page(stocked, include_retracted=True).items
    assert (kept.value, kept.retraction_reason) == (5, "loose probe")


def test_lists_filter_by_asset_and_quantity(stocked):
    measurements.record(stocked, edge(1))
    measurements.record(stocked, edge(2, quantity="edge_angle_arcmin"))
    measurements.record(stocked, {"machine": "lathe-1", "quantity": "spindle_float_um", "value": 3})
    assert [each.value for each in measurements.page(stocked, machine="lathe-1").items] == [3]
    assert [each.value for each in measurements.page(stocked, tool="insert-1", quantity="edge_form_um").items] == [1]


def test_bad_measurements_name_their_field_and_store_nothing(stocked):
    on_lathe = {"tool": None, "machine": "lathe-1", "quantity": "spindle_float_um"}
    for change, field in (
        ({"value": float("nan")}, "value"),
        ({"value": True}, "value"),
        ({"sd": -1}, "sd"),
        ({"quantity": "edge_from_um"}, "quantity"),
        ({"quantity": "spindle_float_um"}, "quantity"),
        ({"phase_deg": 10}, "phase_deg"),
        (on_lathe | {"value": -1}, "value"),
        ({"machine": "lathe-1"}, "tool"),
        ({"tool": None}, "machine"),
        ({"tool": "absent"}, "tool"),
        ({"usage_parts": -1}, "usage_parts"),
        ({"measured_at": datetime.now(UTC) + timedelta(hours=25)}, "measured_at"),
        ({"measured_at": "03/04/2024"}, "measured_at"),
    ):
        with pytest.raises(InputError) as refusal:
            measurements.record(stocked, edge(5) | change)
        assert [fault.field for fault in refusal.value.faults] == [field]
    entries.retire(stocked, "tool", "insert-1")
    with pytest.raises(ConflictError, match="retired"):
        measurements.record(stocked, edge(5))
    assert measurements.page(stocked, include_retracted=True).items == []


def test_a_measurement_from_a_clock_that_runs_fast_counts_at_once(stocked):
    measurements.record(stocked, edge(30, datetime.now(UTC) + timedelta(hours=2)))
    assert counting(stocked).value == 30
