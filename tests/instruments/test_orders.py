import pytest

from twin.base.problems import InputError
from twin.machines.orders import match_orders
from twin.machines.trains.specs import Harmonic
from twin.processes.registry import parse_asset

# The table has 96 teeth on a one-start worm. With 24/48, the drive turns 192 times a table turn, and the hob 48 times.
HOBBER = parse_asset("machine", {"template": "plain-hobber"})
MOUNTED = {"index": [24, 48]}


def causes(order, change_gears=MOUNTED, **trace):
    found = match_orders(HOBBER, "index", [Harmonic(order=order, peak_to_peak_arcsec=1)], change_gears, **trace)
    return {(*cause.gears, cause.kind, cause.multiple) for cause in found.orders[0].causes}, " ".join(found.notes)


def test_orders_follow_from_the_tooth_counts():
    assert causes(1) == ({("index_wheel", "turn", 1)}, "")
    assert causes(2)[0] == {("index_wheel", "turn", 2)}
    assert causes(48)[0] == {("hob_gear", "turn", 1)}
    assert causes(48 * 80)[0] == {("hob_gear", "hob_pinion", "mesh", 1)}
    assert {("index_worm", "turn", 1), ("index_worm", "index_wheel", "mesh", 1)} <= causes(96)[0]
    assert causes(7)[0] == set()


def test_a_longer_trace_tells_closer_orders_apart():
    assert causes(48.25)[0]
    assert not causes(48.25, trace_turns=4)[0]


def test_gears_behind_an_unknown_slot_are_not_guessed():
    found, notes = causes(24, None)
    assert not found
    assert "index change gears must be known" in notes
    assert "hob_gear, hob_pinion" in notes
    assert ("index_worm", "turn", 1) in causes(96, None)[0]


def test_a_coarse_trace_is_said_to_miss_fast_orders():
    assert "up to 4608" in causes(1, highest_order=180)[1]


def test_unknown_chains_and_slots_are_named():
    with pytest.raises(InputError, match="did you mean 'index'"):
        match_orders(HOBBER, "indx", [])
    with pytest.raises(InputError, match="no such change-gear slot"):
        match_orders(HOBBER, "index", [], {"other": [20, 30]})
