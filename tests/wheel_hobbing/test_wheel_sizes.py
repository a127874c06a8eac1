"""A wheel's thickness, its place, its infeed and its fillet, against closed forms and the brute-force cut."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize

import twin
from tests.simulation.wheel_sweep import Sweep
from tests.wheel_hobbing.wheels import za_job
from twin.base.problems import InputError

THIN = {"allowance_um": {"min": -150, "max": -50}}
LIMITS = {"limits": {"profile_total": 32, "runout": 50}}
AXIAL = math.radians(20)


def swept_job(teeth, starts, **changes):
    """With all that the brute-force cut needs."""
    worm = {"axial_pressure_angle_deg": None, "normal_pressure_angle_deg": 20, "hand": "right"}
    blank = {"profile_shift": 0, "throat_diameter_mm": 4 * teeth + 8, "outside_diameter_mm": 4 * teeth + 16}
    return za_job(teeth, starts, worm=worm, **blank | changes)


@pytest.mark.parametrize("errors", [{"centre_distance_error_um": 40}, {"depth_um": -40}])
def test_the_distance_moves_thickness_and_root_as_a_racks_does(errors):
    drawn = {"thickness": THIN, "root_diameter_mm": {"min": 154.2, "max": 154.6}, "tolerance": LIMITS}
    result = twin.check(za_job(41, 2, setup={"errors": errors}, **drawn))
    found = {name: each.expected for name, each in result.characteristics.items()}
    true = twin.check(za_job(41, 2, **drawn)).characteristics["thickness"].expected
    assert found["thickness"] - true == pytest.approx(2 * 40 * math.tan(AXIAL) * math.cos(math.atan(0.2)), abs=0.05)
    assert found["root_diameter"] == pytest.approx(164 - 9.6 + 0.08, abs=1e-3)
    assert (found["centre_distance"], result.verdict) == (pytest.approx(40), "pass")


@pytest.mark.parametrize("thickness", [THIN, None])
@pytest.mark.parametrize("source", ["centre_distance_error_um", "depth_um", "hob_height_um"])
def test_a_wheel_cut_half_a_millimetre_off_fails(source, thickness):
    made = za_job(41, 2, setup={"errors": {source: 500}}, thickness=thickness, tolerance=LIMITS)
    result = twin.check(made | {"assume": "typical"})
    assert (result.verdict, result.provisional) == ("fail", False)


def test_a_swivelled_hob_is_judged_over_the_face():
    result = twin.check(za_job(41, setup={"errors": {"hob_swivel_arcmin": 30}}))
    assert result.characteristics["shaft_angle"].expected == pytest.approx(32_000 * math.radians(0.5), rel=1e-3)
    assert result.verdict == "fail"


def test_a_table_wave_thins_the_teeth_by_its_envelope():
    """By brute force: each point keeps the least of the stock R sin α θ² / 2 and the wave."""
    machine = {"index_wheel_teeth": 90, "errors": {"table_cyclic_arcsec": 12}}
    true, wavy = (
        twin.check(za_job(41, machine=each, thickness=THIN)).characteristics["thickness"].expected
        for each in ({}, machine)
    )
    turn, phase = np.linspace(-0.05, 0.05, 4001)[:, None], np.linspace(0, math.tau, 200, endpoint=False)
    wave_um = 82_000 * math.cos(AXIAL) * math.radians(6 / 3600) * np.cos(90 * turn + phase)
    left_um = (82_000 * math.sin(AXIAL) * turn**2 / 2 + wave_um).min(axis=0).mean()
    assert wavy - true == pytest.approx(2 * left_um / math.cos(AXIAL), rel=0.03)


@pytest.mark.parametrize(("teeth", "starts"), [(40, 1), (41, 4)])
def test_the_ball_just_clears_all_that_the_hob_leaves(teeth, starts):
    made = swept_job(teeth, starts, thickness={"allowance_um": {"min": 0, "max": 0}}, pin_diameter_mm=7)
    size_mm = twin.check(made).details["thickness"]["over_balls_mm"]["max"]
    centre_mm, sweep = (size_mm - 7) / (2 * math.cos(math.pi / (2 * teeth)) if teeth % 2 else 2), Sweep(made)

    def cut_behind_mm(angles):
        down, across = angles
        way = [-math.sin(down), math.cos(down) * math.cos(across), math.cos(down) * math.sin(across)]
        return sweep.deepest_entry_mm(np.array([[centre_mm, 0, 0]]) + 3.5 * np.array([way]))[0]

    assert minimize(cut_behind_mm, [0.35, 0.01], method="Nelder-Mead").fun == pytest.approx(0, abs=2e-4)


def test_a_size_over_balls_gives_the_allowance_back():
    given = twin.check(za_job(41, 2, thickness=THIN)).details["thickness"]
    drawn = {"thickness": {"over_balls_mm": given["over_balls_mm"]}, "pin_diameter_mm": given["pin_diameter_mm"]}
    read_back = twin.check(za_job(41, 2, **drawn)).details["thickness"]["allowance_um"]
    assert read_back == pytest.approx(THIN["allowance_um"], abs=0.1)
    # As on a rack, but for the gap's curvature.
    growth_mm = given["over_balls_mm"]["max"] - given["over_balls_mm"]["min"]
    assert growth_mm == pytest.approx(0.1 / math.tan(AXIAL), rel=0.15)
    with pytest.raises(InputError, match="two balls"):
        twin.check(za_job(thickness={"span_mm": {"min": 50, "max": 51}}))


def test_speeds_a_shared_factor_and_the_rule_of_thumb():
    result = twin.check(za_job(40, 2, setup={"cutting_speed_m_per_min": 30}))
    hob_rpm = 30_000 / (math.pi * 49.6)
    assert result.details["cutting"] == pytest.approx({"hob_rpm": hob_rpm, "work_rpm": hob_rpm / 20})
    said, plain = " ".join(result.warnings), " ".join(twin.check(za_job(40, 1)).warnings)
    assert all(words in said and words not in plain for words in ("share the factor 2", "radial infeed"))
    assert "radial infeed" not in " ".join(twin.check(za_job(40, 2, setup={"infeed": "tangential"})).warnings)


@pytest.mark.parametrize(("addendum", "corner_mm", "verdict"), [(1.0, 1.2, "fail"), (1.2, 1.52, "pass")])
def test_a_large_corner_leaves_a_fillet_that_the_worm_runs_into(addendum, corner_mm, verdict):
    """The worm's tip lies s beyond the corner's tangent point, and so √(ρ² + s²) − ρ outside it."""
    made = swept_job(40, 1, tool={"addendum_factor": addendum, "tip_radius_mm": corner_mm})
    beyond_mm = (corner_mm * (1 - math.sin(AXIAL)) - 4 * (addendum - 1)) / math.cos(AXIAL)
    found = twin.check(made).characteristics["mate_interference"]
    assert found.expected == pytest.approx(1000 * (math.hypot(corner_mm, beyond_mm) - corner_mm), rel=0.02)
    assert found.verdict == verdict
