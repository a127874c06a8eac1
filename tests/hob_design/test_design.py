from math import asin, cos, degrees, radians, sqrt

import numpy as np
import pytest

from tests.geometry.test_interference import rolled_clearance_mm
from tests.hob_design.pump import pump_job
from tests.thorough import quick_and_thorough
from twin import check
from twin.processes.hobbing.shape import cut_shape
from twin.processes.registry import parse_job
from twin.studies.hob_design.design import design_hob

TWIN = pump_job()["part"]["mate"]


def design(**changes):
    return design_hob(parse_job(pump_job(**changes)))


def at(answer, angle_deg):
    return next(each for each in answer.trials if each.auxiliary_flank["pressure_angle_deg"] == angle_deg)


@pytest.fixture(scope="module")
def pump():
    return design()


def test_the_pump_gear_has_the_papers_height_and_side_clearances(pump):
    assert pump.height_mm == pytest.approx(1.272, abs=0.001)
    assert pump.plain.side_clearance_deg == pytest.approx(3.5, abs=0.05)
    assert at(pump, 38).side_clearance_deg == pytest.approx(6.2, abs=0.05)
    assert (at(pump, 24).obstacles, at(pump, 25).obstacles, at(pump, 40).obstacles) == (
        ["undercut"],
        [],
        ["interference"],
    )


def test_the_least_angle_is_that_at_which_a_rack_of_this_depth_stops_undercutting(pump):
    depth_mm = 15 - 24.7 / 2 - 0.05 * (1 - np.sin(radians(25)))
    assert pump.angles.least_deg == pytest.approx(degrees(asin(sqrt(depth_mm / 15))), abs=0.15)


def test_the_contact_ratio_is_the_textbooks(pump):
    base_mm = 15 * cos(radians(20))
    path_mm = 2 * sqrt(19.05**2 - base_mm**2) - sqrt(pump.centre_distance_mm**2 - 4 * base_mm**2)
    assert pump.recommended.contact_ratio == pytest.approx(path_mm / (3 * np.pi * cos(radians(20))))


@pytest.mark.parametrize(
    ("distance_mm", "angle_deg"),
    [(31.762, 27), (32, 42), *(pytest.param(each, 38, marks=pytest.mark.thorough) for each in (31.762, 32))],
)
def test_a_stated_flank_has_the_clearance_of_the_rolled_outlines(distance_mm, angle_deg):
    flank = {"height_mm": 1.272, "pressure_angle_deg": angle_deg, "blend_radius_mm": 0.3}
    job = parse_job(pump_job(tool={"auxiliary_flank": flank}, mate=TWIN | {"centre_distance_mm": distance_mm}))
    cut, stated = cut_shape(job).cut, design_hob(job).stated
    rolled_um = 1000 * rolled_clearance_mm(cut.fillet(900), cut.gear, cut.gear, distance_mm)
    assert stated.mate_clearance_um == pytest.approx(rolled_um, abs=0.5)
    assert ("interference" in stated.obstacles) == (rolled_um < 0)


def test_the_gap_runs_from_tip_to_tip_through_the_root_and_never_overhangs_radially(pump):
    radii_mm = np.hypot(*np.transpose(pump.gap_outline_mm))
    assert (radii_mm[0], radii_mm.min(), radii_mm[-1]) == pytest.approx((19.05, 12.35, 19.05), abs=1e-4)
    assert np.diff(radii_mm[len(radii_mm) // 2 :]).min() > -2e-5


@pytest.mark.parametrize("seed", quick_and_thorough(range(8), quick=4))
def test_the_recommended_hob_passes_the_check_that_the_plain_one_does_not(seed):
    random = np.random.default_rng(seed)
    teeth, module_mm = int(random.integers(10, 15)), float(random.choice([0.5, 2, 6]))
    shift = 1.1 - teeth / 17.1 - random.uniform(0.03, 0.15)
    tool = {"normal_module_mm": module_mm, "tip_diameter_mm": 25 * module_mm, "tip_radius_mm": 0.1 * module_mm}
    tool |= {"flank": str(random.choice(["ZI", "ZA", "ZN"])), "addendum_factor": 1.3}
    part = {"teeth": teeth, "normal_module_mm": module_mm, "profile_shift": shift, "tip_diameter_mm": None}
    part |= {"helix_angle_deg": 12 * (seed % 2), "hand": "left", "mate": {"teeth": teeth + 1, "profile_shift": 0.2}}
    assert check(pump_job(tool=tool, **part)).details["undercut"]["present"]
    flank = design(tool=tool, **part).recommended.auxiliary_flank
    result = check(pump_job(tool=tool | {"auxiliary_flank": flank}, **part))
    assert not result.details["undercut"]["present"]
    assert result.characteristics["form_diameter"].verdict == "pass"


def test_a_low_form_diameter_lowers_the_flank_towards_the_cusp(pump):
    answer = design(form_diameter_mm=28.22)
    cusp_height_mm = 15 - 24.7 / 2 - 15 * np.sin(radians(20)) ** 2
    assert cusp_height_mm < answer.height_mm < cusp_height_mm + 0.03
    assert answer.recommended.form_diameter_mm <= 28.22
    assert "idle height" in answer.warnings[0]


def test_a_bowed_hob_gets_a_flank_above_its_own_cusp():
    tool = {"flank": "ZN", "starts": 3, "tip_diameter_mm": 45, "tip_radius_mm": 0.3, "addendum_factor": 1.25}
    part = {"teeth": 15, "profile_shift": 0.11, "tip_diameter_mm": None, "mate": {"teeth": 16, "profile_shift": 0.2}}
    answer = design(tool=tool, **part)
    assert "idle height" in answer.warnings[0]
    result = check(pump_job(tool=tool | {"auxiliary_flank": answer.recommended.auxiliary_flank}, **part))
    assert not result.details["undercut"]["present"]


def test_without_a_mate_an_equal_gear_is_taken_and_named(pump):
    answer = design(mate=None)
    assert answer.angles == pump.angles
    assert "part.mate" in [each.field for each in answer.assumptions]


def test_a_mate_that_needs_the_undercut_leaves_no_design():
    answer = design(profile_shift=0, tip_diameter_mm=None, mate={"teeth": 60})
    assert (answer.outcome, answer.recommended) == ("none_works", None)
    assert "needs the room" in answer.reason


def test_a_gear_with_enough_teeth_needs_nothing():
    assert design(teeth=30, tip_diameter_mm=None, mate=None).outcome == "not_needed"


def test_a_stated_flank_is_tried_even_on_a_gear_that_needs_none():
    flank = {"height_mm": 2, "pressure_angle_deg": 35}
    answer = design(tool={"auxiliary_flank": flank}, teeth=30, profile_shift=0, tip_diameter_mm=None, mate=None)
    assert answer.outcome == "not_needed"
    assert "interference" in answer.stated.obstacles
