"""Sizes, crowning, stock, span and roll test. Expected values are closed forms, named in each test."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import twin
from tests.hobbing.test_errors import ALPHA, ARCSEC, RADIUS_UM, job
from twin.inspection.characteristics import PROFILE_SLOPE
from twin.inspection.flanks import Points
from twin.inspection.traces import Trace
from twin.processes.hobbing.crowning import Plunge
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.registry import parse_job

THICKNESS = {"thickness": {"allowance_um": {"min": -120, "max": -80}}}
HELICAL = {"helix_angle_deg": 25, "hand": "right"}


def checked(*, more_setup=None, more_machine=None, **changes):
    fields = job(**changes)
    fields["setup"] |= more_setup or {}
    fields["machine"] |= more_machine or {}
    return twin.check(fields | {"advise": False})


@pytest.mark.parametrize("helix", [{}, HELICAL])
def test_a_deeper_hob_thins_the_tooth_by_twice_the_depth_times_tan_alpha(helix):
    found = checked(part=THICKNESS | helix, setup={"depth_um": 40}).characteristics["thickness"]
    assert found.expected == pytest.approx(-100 - 80 * math.tan(ALPHA), abs=0.6)
    assert (found.lower_limit, found.limit, found.verdict) == (-120, -80, "fail")


def test_a_normal_depth_error_gives_the_normal_probability_between_two_limits():
    result = checked(part=THICKNESS, setup={"depth_um": {"value": 0, "sd": 20}})
    found, thickness = result.characteristics["thickness"], NormalDist(-100, 40 * math.tan(ALPHA))
    assert result.probability == pytest.approx(thickness.cdf(-80) - thickness.cdf(-120), abs=0.01)
    assert (found.p05, found.p95) == pytest.approx((thickness.inv_cdf(0.05), thickness.inv_cdf(0.95)), abs=0.8)
    assert "expected against −120 µm to −80 µm, mostly from the depth" in result.reason


def test_an_unstated_depth_error_is_assumed_where_a_size_turns_on_it():
    assumed = [[each.field for each in checked(part=part, assume="typical").assumptions] for part in (THICKNESS, {})]
    assert ["setup.errors.depth_um" in fields for fields in assumed] == [True, False]


def test_the_root_follows_the_depth_and_the_hobs_worn_tip():
    drawn = {"root_diameter_mm": {"min": 114.9, "max": 115.1}}
    found = checked(part=drawn, setup={"depth_um": 30}, tool={"flank_wear_um": 100}).characteristics["root_diameter"]
    # d − 2.5 m, less twice the depth, plus twice the wear land times the tangent of the tip clearance.
    assert found.expected == pytest.approx(115 - 0.06 + 0.2 * math.tan(math.radians(10)), abs=0.001)
    assert (found.unit, found.verdict) == ("mm", "pass")
    assert checked(part=drawn, setup={"depth_um": 60}).verdict == "fail"


def test_an_assumed_addendum_leaves_the_root_in_doubt():
    result = checked(part={"root_diameter_mm": {"min": 114.9, "max": 115.1}}, hob={"addendum_factor": None})
    # The root diameter is then uniform over ±0.4 mm, of which the drawing allows a quarter.
    assert (result.probability, result.provisional) == (pytest.approx(0.25, abs=0.01), True)


def test_eccentricity_shows_in_the_roll_test_and_not_in_the_span():
    for teeth in (23, 47, 60):
        found = checked(part={"teeth": teeth}, setup={"blank_eccentricity_um": 30}).characteristics
        assert found["radial_composite_total"].expected == pytest.approx(60, abs=3)
        assert found["span_variation"].expected < 1
        # The normals of a tooth's two flanks lean outwards by α − π / 2z: 4 e sin(α − π / 2z) / cos α.
        thickness_um = 120 * math.sin(ALPHA - math.pi / (2 * teeth)) / math.cos(ALPHA)
        assert found["thickness_variation"].expected == pytest.approx(thickness_um, abs=1)


def test_a_table_wave_shows_in_the_span_by_the_turn_between_its_two_cuts():
    found = checked(machine={"table_error_arcsec": 100}).characteristics
    # The two flanks are cut 2α apart, so an amplitude A gives a range of 4 A sin α.
    amplitude_um = RADIUS_UM * math.cos(ALPHA) * 50 * ARCSEC
    assert found["span_variation"].expected == pytest.approx(4 * amplitude_um * math.sin(ALPHA), rel=0.02)
    assert found["radial_composite_total"].expected < 0.15 * found["total_pitch"].expected


def test_a_limit_on_an_estimated_characteristic_says_so():
    result = checked(part={"tolerance": {"limits": {"radial_composite_total": 40}}})
    assert any("estimated from the runout" in each.text for each in result.assumptions)


# From a two-parameter envelope of an involute worm: module, helix, face, hob, asked; then cut, plunge and twist.
@pytest.mark.parametrize(
    ("module", "helix", "face", "hob", "asked", "figures"),
    [
        (2, 25, 30, 80, 10, (10.14, 26.8, 13.27)),
        (3, 15, 40, 90, 8, (8.05, 22.7, 7.5)),
        (3, 0, 40, 90, 8, (8.04, 23.4, 0)),
    ],
)
def test_crowning_and_its_twist(module, helix, face, hob, asked, figures):
    rack = {"normal_module_mm": module}
    gear = {"teeth": 40, "helix_angle_deg": helix, "hand": "right", "face_width_mm": face}
    crowned = {"modifications": {"crowning_um": {"min": asked - 2, "max": asked + 2}}}
    result = checked(part=rack | gear | crowned, hob=rack | {"tip_diameter_mm": hob})
    found = result.characteristics
    assert found["crowning"].expected == pytest.approx(figures[0], abs=0.3)
    assert (result.details["crowning_plunge_um"], result.details["twist_um"]) == pytest.approx(figures[1:], rel=0.03)
    assert found["helix_total"].expected < 1.5
    assert result.verdict == "pass"


def test_the_crowned_flank_itself_has_the_twist_that_is_reported():
    gear = parse_job(job(part=HELICAL)).part.gear()
    plunge = Plunge(Meshing(gear, 37.5, 2.5, math.asin(1 / 37.5), 1, 12, 1), 10, 10)
    rolls_mm, ones = np.linspace(-5, 6, 12), np.ones(12, dtype=int)
    trace = Trace("profile", Points(slice(None), 1, 1, rolls_mm), -5, 11)
    faces = (plunge.departure_um(FlankPoints(ones, ones, rolls_mm, height_mm * ones)) for height_mm in (-20, 20))
    lower_um, upper_um = trace.figures_um(np.column_stack(list(faces)))[PROFILE_SLOPE]
    assert abs(upper_um - lower_um) == pytest.approx(plunge.twist_um(11))


def test_a_machine_that_cannot_crown_fails_a_crowned_drawing():
    result = checked(part={"modifications": {"crowning_um": {"min": 6, "max": 10}}}, more_machine={"can_crown": False})
    assert (result.verdict, result.characteristics["crowning"].expected) == ("fail", pytest.approx(0, abs=0.3))


@pytest.mark.parametrize(("eccentricity_um", "verdict"), [(60, "pass"), (140, "fail")])
def test_an_eccentricity_takes_its_own_size_off_the_stock(eccentricity_um, verdict):
    found = checked(setup={"blank_eccentricity_um": eccentricity_um}, more_setup={"stock_mm": 0.1}).characteristics
    assert found["stock_left"].expected == pytest.approx(100 - eccentricity_um, abs=1)
    assert found["stock_left"].verdict == verdict


def test_with_stock_the_class_is_left_to_grinding_unless_a_pre_grind_class_is_asked():
    fine = {"tolerance": {"standard": "ISO 1328-1:2013", "class": 4}} | THICKNESS
    hob = {"addendum_factor": 1.4, "protuberance": {"amount_mm": 0.1, "pressure_angle_deg": 10}}
    errors = {"blank_eccentricity_um": 20}
    ground = checked(part=fine, hob=hob, setup=errors, more_setup={"stock_mm": 0.08})
    assert ground.verdict == "pass"
    assert "Left to grinding, and not judged" in ground.reason
    assert [ground.characteristics[name].verdict for name in ("runout", "thickness")] == [None, None]
    held = checked(part=fine, hob=hob, setup=errors, more_setup={"stock_mm": 0.08, "pre_grind_class": 6})
    assert held.characteristics["runout"].verdict == held.verdict == "fail"
