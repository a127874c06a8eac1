"""A gear with its mate, and a hob beside a shoulder."""

from math import acos, asin, atan, cos, pi, radians, sin, sqrt, tan

import numpy as np
import pytest

from tests.hobbing.test_shape import ANGLE, failing, shape
from tests.hobbing.tooth.rolling import checked
from twin.processes.hobbing.tooth.shoulder import reach_mm


def thinned(upper_um):
    return {"allowance_um": {"min": upper_um - 40, "max": upper_um}}


@pytest.mark.parametrize(
    ("job", "name", "says"),
    [
        ({"mate": {"teeth": 20, "centre_distance_mm": 89.75}}, "backlash", "jams below a centre distance of 90.000"),
        ({"teeth": 24, "tip_diameter_mm": 75, "mate": {"teeth": 20, "tip_diameter_mm": 63}}, "contact_ratio", "evenly"),
        ({"hob": {"addendum_factor": 1, "tip_radius_mm": 0}, "mate": {"teeth": 20}}, "root_clearance", "no room"),
        ({"mate": {"teeth": 30, "root_diameter_mm": 84}}, "tip_clearance", "mate's root"),
        (
            {"hob": {"addendum_factor": 1.1, "tip_radius_mm": 1.2}, "form_diameter_mm": 117, "mate": {"teeth": 120}},
            "mate_interference",
            "runs into the fillet",
        ),
        ({"shoulder": {"diameter_mm": 130, "distance_mm": 15}}, "shoulder_clearance", "runs into the shoulder"),
    ],
)
def test_a_useless_gear_fails_with_its_reason(job, name, says):
    result = checked(**job)
    assert [each for each, found in result.characteristics.items() if found.verdict == "fail"] == [name]
    assert says in result.reason


def test_backlash_counts_the_thickest_teeth_of_both():
    """At the standard distance it is −(A1 + A2) cos αn; and Δa adds 2 Δa sin αn, to first order."""
    helical = {"helix_angle_deg": 20, "hand": "left", "thickness": thinned(-70)}
    mate = {"teeth": 50} | thinned(-95)
    assert shape(mate=mate, **helical).fixed["backlash"].value == pytest.approx(165 * cos(ANGLE), abs=0.01)
    closer = shape(mate=mate | {"centre_distance_mm": 120 / cos(ANGLE) - 0.3}, **helical).fixed["backlash"]
    assert (closer.value, closer.basis) == (pytest.approx(165 * cos(ANGLE) - 600 * sin(ANGLE), abs=2), "computed")
    bases = [shape(mate={"teeth": 50, "centre_distance_mm": mm}).fixed["backlash"].basis for mm in (119.9, 119)]
    assert bases == ["assumed", "computed"]


def test_contact_ends_at_the_mates_base_circle():
    mate_roll = sqrt(18**2 - (15 * cos(ANGLE)) ** 2)
    ratio = shape(100, mate={"teeth": 10}).details["mesh"]["contact_ratio"]
    assert ratio == pytest.approx(mate_roll / (3 * pi * cos(ANGLE)))


def test_the_clearances_of_a_shifted_pair_are_the_textbooks():
    """c = 0.25 m less the tip shortening (x1 + x2) m − (a − a0) that the pair lacks."""
    cut = shape(20, profile_shift=0.5, mate={"teeth": 30, "profile_shift": 0.4})
    distance = cut.details["mesh"]["centre_distance_mm"]
    working = acos(75 * cos(ANGLE) / distance)
    assert tan(working) - working == pytest.approx(tan(ANGLE) - ANGLE + 2 * tan(ANGLE) * 0.9 / 50)
    for name in ("root_clearance", "tip_clearance"):
        assert cut.fixed[name].value == pytest.approx(0.75 - (2.7 - (distance - 75)), abs=1e-5)


@pytest.mark.parametrize("module", [0.3, 3, 25])
@pytest.mark.parametrize(("teeth", "mate_teeth", "helix_deg"), [(20, 20, 0), (25, 400, 0), (90, 18, 15), (19, 61, 30)])
def test_an_ordinary_pair_runs(module, teeth, mate_teeth, helix_deg):
    hob = {"normal_module_mm": module, "tip_diameter_mm": 20 * module, "tip_radius_mm": 0.3 * module, "flank": "ZA"}
    part = {"normal_module_mm": module, "helix_angle_deg": helix_deg, "hand": "right", "mate": {"teeth": mate_teeth}}
    assert failing(shape(teeth, hob=hob, **part)) == set()


def test_the_hobs_reach_agrees_with_the_closed_form_and_with_points_on_its_surface():
    assert reach_mm(40, 61.5, 0, 28) == pytest.approx(sqrt(6.5 * 73.5))
    around, along = np.meshgrid(np.linspace(0, pi, 1200), np.linspace(-80, 80, 1200))
    for swivel in (radians(3), radians(-28)):
        across = 40 * np.sin(around)
        x, y = 61.5 - 40 * np.cos(around), along * cos(swivel) - across * sin(swivel)
        highest = (along * sin(swivel) + across * cos(swivel))[np.hypot(x, y) <= 28].max()
        assert reach_mm(40, 61.5, swivel, 28) == pytest.approx(highest, abs=0.1)


def test_a_helix_needs_more_room_and_the_advised_hob_is_the_largest_that_clears():
    def room(**more):
        return shape(shoulder={"diameter_mm": 100, "distance_mm": 23}, **more).fixed["shoulder_clearance"]

    spur = room()
    assert 23 - sqrt(8.75 * 71.25) - 3 < spur.value < 23 - sqrt(8.75 * 71.25) - 1
    assert room(helix_angle_deg=10, hand="left").value < spur.value
    (largest,) = spur.advice[0].changes.values()
    assert room(hob={"tip_diameter_mm": largest + 1}).value < 0 <= room(hob={"tip_diameter_mm": largest}).value
    assert failing(shape(shoulder={"diameter_mm": 80, "distance_mm": 0})) == set()


@pytest.mark.parametrize(("helix_deg", "hand"), [(0, "right"), (15, "right"), (30, "left")])
def test_the_hob_overruns_by_tan_beta_b_for_each_unit_of_roll(helix_deg, hand):
    """The path of contact of crossed involute gears leaves the transverse plane at the base helix angle."""
    helix = radians(helix_deg)
    transverse, radius = atan(tan(ANGLE) / cos(helix)), 45 / cos(helix)
    to_tip = sqrt((radius + 3) ** 2 - (radius * cos(transverse)) ** 2) - radius * sin(transverse)
    to_form = 3.75 / sin(transverse)
    overrun = max(to_tip, to_form) * tan(helix) * cos(transverse) + 1
    swivel = (helix if hand == "right" else -helix) - asin(3 / 72.5)
    hob = {"tip_diameter_mm": 80, "addendum_factor": 1.25, "tip_radius_mm": 0}
    cut = shape(hob=hob, helix_angle_deg=helix_deg, hand=hand, shoulder={"diameter_mm": 115, "distance_mm": 60})
    needed = 60 - cut.fixed["shoulder_clearance"].value
    assert needed == pytest.approx(overrun + reach_mm(40, radius + 36.25, swivel, 57.5), abs=0.01)


def test_stub_teeth_are_taken_to_run_with_stub_teeth():
    """AGMA's stub tooth stands 0.8 module high and is cut 1 deep, which leaves a clearance of 0.2."""
    stub = {"hob": {"addendum_factor": 1}, "tip_diameter_mm": 124.8}
    result = checked(mate={"teeth": 45}, **stub)
    assert (result.verdict, result.provisional) == ("pass", True)
    assert result.characteristics["root_clearance"].expected == pytest.approx(0.6)
    assert checked(mate={"teeth": 45, "tip_diameter_mm": 141}, **stub).verdict == "fail"
    only_shortened = checked(mate={"teeth": 45}, tip_diameter_mm=124.8)
    assert only_shortened.characteristics["root_clearance"].expected == pytest.approx(0.75)
