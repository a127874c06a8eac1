"""Ratios are worked by hand, planetary ones by Willis's equation. The interval figures are Son, Mui and Son's."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.chains.rigs import gear, rig
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.examples import template_titles
from twin.machines.trains.interval import interval_bounds
from twin.machines.trains.spectrum import harmonics_of
from twin.machines.trains.train import lay_out, slot_ratio
from twin.machines.trains.waves import train_waves
from twin.processes.registry import parse_asset

SLOT = {"slots": {"box": {"driver_shaft": "B", "driven_shaft": "C"}}, "stock": [48, 45, 60, 60]}
INDEXING = {
    "rack": {"kind": "rack", "module_mm": 2},
    "z17": gear(17, "A"),
    "z72": gear(72, "A"),
    "z24": gear(24, "B"),
    "worm": gear(1, "C", "worm", 3),
    "wheel": gear(96, "work", "worm_wheel", 3),
}
STEPS = [["rack", "z17"], ["z72", "z24"], "box", ["worm", "wheel"]]
SETS = {"box": [48, 45, 60, 60]}


def test_ratio_is_an_exact_fraction_and_the_slot_can_be_solved_for():
    machine = rig(INDEXING, STEPS, change_gears=SLOT)
    train = lay_out(machine, "main", SETS)
    assert train.ratio == Fraction(1, 30)
    assert train.input_mm_per_turn == pytest.approx(34 * math.pi)
    assert slot_ratio(machine, "main", "box", Fraction(1, 30), {}) == Fraction(16, 15)


def test_a_slot_entered_from_its_driven_shaft_is_inverted():
    machine = rig(INDEXING, [["wheel", "worm"], "box", ["z24", "z72"]], change_gears=SLOT)
    assert lay_out(machine, "main", SETS).ratio == 30
    assert slot_ratio(machine, "main", "box", Fraction(30), {}) == Fraction(16, 15)


def test_published_indexing_bound():
    printed_um = [20, 18, 20, 18, 18, 19.6, 19.6875, 19.6875, 12.525, 28.4]
    places = ["rack", "z17", "z72", "z24", "box_a", "box_b", "box_c", "box_d", "worm", "wheel"]
    machine = rig(
        INDEXING, STEPS, change_gears=SLOT, chain={"interval_errors_um": dict(zip(places, printed_um, strict=True))}
    )
    found = interval_bounds(machine, lay_out(machine, "main", SETS), 2, 3.5 * 15 / (2 * math.cos(math.radians(35))))
    assert found["bound_um"] == pytest.approx(20.64095, abs=1e-3)
    assert found["bound_deg"] == pytest.approx(0.0369052, abs=1e-6)


def test_interval_error_is_tooth_error_plus_the_odd_turns_share_of_total_pitch():
    errors = {"change_gear_45_per_turn_um": 32, "change_gear_45_per_tooth_um": 18}
    machine = rig(INDEXING, STEPS, change_gears=SLOT, errors=errors)
    rows = {
        row["place"]: row for row in interval_bounds(machine, lay_out(machine, "main", SETS), 2, 30)["interval_table"]
    }
    assert rows["box_b"]["turns"] == pytest.approx(6.4)
    assert rows["box_b"]["error_um"] == pytest.approx(18 + 0.4 * 32)


def planetary(entry, to_shaft, kind="internal"):
    central = "bevel" if kind == "bevel" else "spur"
    gears = {
        "motor": gear(20, "motor"),
        "input": gear(20, entry),
        "sun": gear(30, "sun", central),
        "planet": gear(21, None, central),
        "ring": gear(30 if kind == "bevel" else 72, "ring", kind),
    }
    stage = {"stage": {"gears": ["sun", "planet", "ring"], "carrier_shaft": "carrier"}}
    return rig(gears, [["motor", "input"], {"through": "stage", "to_shaft": to_shaft}], differentials=stage)


@pytest.mark.parametrize(
    ("entry", "to_shaft", "kind", "ratio"),
    [
        ("sun", "ring", "internal", Fraction(30, 72)),
        ("sun", "carrier", "internal", Fraction(30, 102)),
        ("carrier", "ring", "internal", Fraction(102, 72)),
        ("sun", "ring", "bevel", 1),
        ("carrier", "ring", "bevel", 2),
    ],
)
def test_planetary_ratios(entry, to_shaft, kind, ratio):
    assert lay_out(planetary(entry, to_shaft, kind), "main", {}).ratio == ratio


@pytest.mark.parametrize(
    ("steps", "says"),
    [
        ([["z72", "z24"], ["worm", "wheel"]], "'worm' does not connect"),
        ([["z72", "z244"]], "did you mean 'z24'"),
        ([["z17", "z72"]], "same shaft"),
        ([["z24", "worm"]], "'z24' cannot mesh with 'worm'"),
        ([["z72", "z24"], "bocks"], "'bocks' is no slot"),
        ([["z24", "rack", "z72"]], "can only begin or end"),
    ],
)
def test_a_broken_chain_is_refused_with_the_gears_name(steps, says):
    with pytest.raises(InputError, match=says) as caught:
        rig(INDEXING, steps, change_gears=SLOT)
    assert caught.value.faults[0].field.startswith("chains.main.steps.")


def test_a_measured_chain_replaces_its_gears_errors():
    angle_rad = np.linspace(0, 2 * np.pi, 960, endpoint=False)
    trace = 15 * np.cos(angle_rad + 0.5) + 4 * np.sin(96 * angle_rad)
    machine = rig(INDEXING, STEPS, change_gears=SLOT, chain={"transmission_error": {"trace_arcsec": trace.tolist()}})
    waves = train_waves(machine, [lay_out(machine, "main", SETS)], JobOptions())
    assert [(wave.term.basis, wave.orders["main"]) for wave in waves] == [("measured", 1), ("measured", 96)]
    rebuilt_rad = 0
    for wave in waves:
        phase_rad = math.radians(wave.term.size.phase_deg)
        coefficients = wave.term.size.value * np.array([math.cos(phase_rad), math.sin(phase_rad)])
        rebuilt_rad = rebuilt_rad + wave.influence_rad({"main": angle_rad}) @ coefficients
    assert np.degrees(rebuilt_rad) * 3600 == pytest.approx(trace, abs=1e-6)


def test_what_the_harmonics_leave_of_a_trace_is_reported():
    spike = np.zeros(400)
    spike[7] = 30
    harmonics, rest_arcsec = harmonics_of(spike, 1)
    assert rest_arcsec + sum(harmonic.peak_to_peak_arcsec for harmonic in harmonics) >= 30


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.integers(12, 120), min_size=2, max_size=8))
def test_idlers_leave_the_ratio_alone(teeth):
    gears = {f"g{number}": gear(count) for number, count in enumerate(teeth)}
    assert lay_out(rig(gears, [list(gears)]), "main", {}).ratio == Fraction(teeth[0], teeth[-1])


@pytest.mark.parametrize("name", template_titles())
def test_a_template_is_stored_whole_and_reads_back(name):
    machine = parse_asset("machine", {"template": name, "accuracy_class": "worn"})
    assert "template" not in machine.as_data()
    assert parse_asset("machine", machine.as_data()).as_data() == machine.as_data()
    assert machine.accuracy_class == "worn"
