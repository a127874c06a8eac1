"""The shaping model against shaping by brute force, source by source: within 5 % or 0.3 µm."""

from math import pi

import numpy as np
import pytest

from tests.shaping.jobs import shaping_job
from tests.simulation.shaping import Shaping
from twin.inspection.flanks import Flanks
from twin.inspection.pitch import Runout
from twin.inspection.traces import Trace
from twin.processes.registry import parse_job, predict

WHEELS = {"index_wheel_teeth": 90, "spindle_wheel_teeth": 72}
GEARS = {
    "spur": {"teeth": 31, "cutter_teeth": 25, "shift": 0.2, "cutter_shift": 0.1},
    "helical ring": {"teeth": -53, "cutter_teeth": 24, "shift": -0.3, "helix_deg": 18},
    "left-hand": {"teeth": 23, "cutter_teeth": 38, "module": 3, "helix_deg": -25},
    "ring": {"teeth": -70, "cutter_teeth": 30, "cutter_shift": 0.2},
}
SIZES = {
    "machine.table_error_arcsec": 80,
    "machine.table_cyclic_arcsec": 20,
    "machine.spindle_error_arcsec": 120,
    "machine.spindle_cyclic_arcsec": 25,
    "machine.stroke_tangential_um_per_m": 400,
    "machine.stroke_radial_um_per_m": 600,
    "machine.guide_lead_um_per_100mm": 50,
    "tool.teeth_runout_um": 20,
    "tool.pitch_step_um": 6,
    "tool.pressure_angle_error_arcmin": 6,
    "tool.edge_form_um": 6,
    "tool.flank_wear_um": 250,
    "setup.blank_eccentricity_um": 15,
    "setup.blank_wobble_um_per_m": 400,
    "setup.cutter_eccentricity_um": 10,
    "setup.depth_um": 15,
}
THICK = {"thickness": {"allowance_um": {"min": -30, "max": 30}}}


def labels(gauges, rows):
    """Tooth, side, roll length and height of each row."""
    found = np.zeros((4, rows))
    groups = [each.points for each in gauges if isinstance(each, Trace)]
    groups += [points for each in gauges if isinstance(each, Runout) for points in (each.right, each.left)]
    for points in groups:
        for column, values in zip(found, (points.tooth, points.side, points.roll_mm, points.height_mm), strict=True):
            column[points.rows] = values
    return found


def modelled_um(scatter, name, columns):
    draws = {term.name: np.full((term.rows, columns.shape[1]), term.basis == "computed", "f") for term in scatter.terms}
    return scatter.make(draws | {name: columns.astype("f")})


def assert_agree(gauges, model_um, simulated_um):
    """The two count their phases from different marks, a whole number of quarter turns apart."""
    found, wanted = (Flanks(gauges, um).characteristics_um() for um in (model_um, simulated_um))
    for name, values_um in wanted.items():
        assert np.sort(found[name]) == pytest.approx(np.sort(values_um), rel=0.05, abs=0.3), name


@pytest.mark.parametrize("source", SIZES)
@pytest.mark.parametrize(
    "gear", [pytest.param(name, marks=[pytest.mark.thorough] * (index > 1)) for index, name in enumerate(GEARS)]
)
def test_a_source_leaves_what_the_simulation_cuts(gear, source):
    (role, name), size = source.split("."), SIZES[source]
    job = shaping_job(**GEARS[gear], feed=0.15, machine=WHEELS, part=THICK)
    job[role]["errors"] = {name: size}
    scatter, simulation = predict(parse_job(job)).scatter, Shaping(job)
    term = next(term for term in scatter.terms if term.name == f"{role}.errors.{name}")
    phases, pattern = pi / 2 * np.arange(4 if term.nature == "periodic" else 1), None
    columns = size * np.array([np.cos(phases), np.sin(phases)])[: term.rows]
    if term.nature == "scattered":
        pattern = np.random.default_rng(5).uniform(-size / 2, size / 2, term.rows)
        # The model counts the cutter's teeth in the order in which they cut, and their errors the way it turns.
        columns = np.roll(pattern[::-1], 1)[:, None]
    model_um = modelled_um(scatter, term.name, columns)
    places = labels(scatter.gauges, len(model_um))
    simulated_um = np.column_stack([simulation.deviations_um(*places, {name: size}, each, pattern) for each in phases])
    assert_agree(scatter.gauges, model_um, simulated_um)
    if term.nature != "periodic":
        assert np.sum(model_um * simulated_um) > 0, "a magnitude hides a wrong sign"


@pytest.mark.parametrize("gear", ["helical ring", "left-hand"])
def test_a_guide_of_another_lead_slopes_the_helix_as_in_the_simulation(gear):
    job = shaping_job(**GEARS[gear], feed=0.15)
    simulation = Shaping(job)
    lead_mm = 2 * pi / simulation.cutter.twist
    job["machine"]["guides"] = [{"lead_mm": 1.002 * abs(lead_mm), "hand": "right" if lead_mm > 0 else "left"}]
    scatter = predict(parse_job(job)).scatter
    model_um = modelled_um(scatter, "guide_mismatch", np.ones((1, 1)))
    simulated_um = simulation.deviations_um(*labels(scatter.gauges, len(model_um)), {})
    assert np.ptp(simulated_um) > 10
    assert model_um[:, 0] == pytest.approx(simulated_um, rel=0.05, abs=0.3)


@pytest.mark.parametrize("gear", GEARS)
def test_the_flats_of_a_coarse_feed_are_as_high_as_in_the_simulation(gear):
    job = shaping_job(**GEARS[gear], feed=0.9)
    scatter, simulation = predict(parse_job(job)).scatter, Shaping(job)
    flanks = Flanks(scatter.gauges, modelled_um(scatter, "generating_flats", np.ones((1, 1))))
    highest_um = {"profile": 0, "helix": 0}
    for trace in flanks.gauges_of(Trace):
        points = trace.points
        roll_mm, height_mm = (np.linspace(np.min(mm), np.max(mm), 500) for mm in (points.roll_mm, points.height_mm))
        traced_um = simulation.deviations_um(points.tooth, points.side, roll_mm, height_mm, {})
        highest_um[trace.kind] = max(highest_um[trace.kind], np.ptp(traced_um))
    found_um = flanks.characteristics_um()
    assert highest_um["profile"] > 0.6
    for kind, wanted_um in highest_um.items():
        assert found_um[f"{kind}_total"][0] == pytest.approx(wanted_um, rel=0.05, abs=0.3), kind
