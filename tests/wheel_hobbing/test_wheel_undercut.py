import math
import random

import numpy as np
import pytest

import twin
from tests.thorough import quick_and_thorough
from tests.wheel_hobbing.wheels import changed, published_job, za_job
from twin.base.problems import InputError
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.processes.registry import parse_job
from twin.processes.wheel_hobbing.shape import flank_points

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ANGLE_RAD = math.radians(20)


def undercut(job):
    return twin.check(job).details["undercut"]


def involute(angle_rad):
    return np.tan(angle_rad) - angle_rad


@pytest.mark.parametrize(
    ("starts", "teeth", "present", "in_mid_plane"),
    [
        (1, 18, True, True),
        (1, 20, True, True),
        (1, 22, False, False),
        (4, 24, True, False),
        (4, 28, True, False),
        (4, 31, False, False),
    ],
)
def test_several_starts_undercut_beyond_the_mid_plane_rule(starts, teeth, present, in_mid_plane):
    # The rule gives 2 × 1.2 / sin² 20° = 20.5 teeth. The others are from a separate solution of Balajti's equations.
    found = undercut(za_job(teeth, starts))
    assert (found["present"], found["in_mid_plane"]) == (present, in_mid_plane)


def test_the_published_drive():
    # Balajti's drive, recomputed separately. The paper's coarse grid has the knots at −20.34 and 49.34 mm.
    result = twin.check(published_job())
    assert result.details["knot_radii_mm"] == pytest.approx([64.635, 78.989], abs=1e-3)
    knots_mm = np.array(result.details["meshing_mm"]["hob"]["knots"])
    assert knots_mm == pytest.approx(np.array([[-20.642, 61.25], [49.877, 61.25]]), abs=1e-3)
    found = result.details["undercut"]
    assert (result.verdict, found["present"], found["in_mid_plane"]) == ("fail", True, False)
    assert found["offset_mm"] == pytest.approx(-23, abs=1)
    assert found["radii_mm"][0] == pytest.approx(236, abs=0.5)
    assert "part.face_width_mm" in {advice.field for advice in result.advice}


def test_only_the_real_blank_counts():
    small = changed(published_job(), "part", throat_diameter_mm=470, outside_diameter_mm=470)
    assert not undercut(small)["present"]
    assert twin.check(small).details["meshing_mm"]["hob"]["limit_line"]


@pytest.mark.parametrize("corner_mm", [0, 0.8])
def test_a_narrow_wheel_is_a_spur_gear(corner_mm):
    # The mid-plane of a ZA drive is a straight rack, whose flank may reach r sin² α below the pitch line.
    job = za_job(16, face_width_mm=0.001, tool={"tip_radius_mm": corner_mm})
    straight = 1.2 - corner_mm / 4 * (1 - math.sin(ANGLE_RAD))
    found = undercut(job)
    assert found["min_profile_shift"] == pytest.approx(straight - 8 * math.sin(ANGLE_RAD) ** 2 + 0.0005, abs=0.001)
    assert found["radius_mm"] == pytest.approx(32 * math.cos(ANGLE_RAD), abs=1e-4)


def test_the_lost_height_is_where_the_corner_crosses_the_involute():
    # Closed forms for a sharp rack: the trochoid of its corner, and the involute.
    pitch_mm, depth_mm = 24, 4.8
    base_mm, root_mm = pitch_mm * math.cos(ANGLE_RAD), pitch_mm - depth_mm
    radius_mm = np.linspace(base_mm, pitch_mm, 200_001)
    flank_rad = math.pi / pitch_mm + involute(np.arccos(base_mm / radius_mm)) - involute(ANGLE_RAD)
    run_mm = np.sqrt(radius_mm**2 - root_mm**2)
    corner_rad = np.arctan(run_mm / root_mm) + (math.pi - depth_mm * math.tan(ANGLE_RAD) - run_mm) / pitch_mm
    found = undercut(za_job(12, face_width_mm=0.001))
    assert found["lost_height_mm"] == pytest.approx(radius_mm[corner_rad > flank_rad].max() - base_mm, abs=1e-4)
    assert found["depth_um"] == pytest.approx(1000 * base_mm * (corner_rad - flank_rad)[0], abs=0.05)


def assert_remedies_are_sharp(job):
    found = undercut(job)
    for name, role, field, step in (
        ("min_profile_shift", "part", "profile_shift", -0.002),
        ("max_face_width_mm", "part", "face_width_mm", 0.02),
        ("max_hob_addendum_factor", "tool", "addendum_factor", 0.002),
    ):
        if found["present"] and found[name] is not None:
            assert not undercut(changed(job, role, **{field: found[name]}))["present"]
            assert undercut(changed(job, role, **{field: found[name] + step}))["present"]
    return found


@pytest.mark.parametrize("seed", quick_and_thorough(range(8), quick=4))
def test_each_remedy_just_avoids_the_undercut(seed):
    chance = random.Random(seed)
    worm = {"flank": ("ZA", "ZN", "ZI", "ZK")[seed % 4], "hand": chance.choice(["right", "left"])}
    job = za_job(chance.randint(14, 19), chance.randint(1, 4), worm=worm, profile_shift=chance.uniform(-0.5, -0.3))
    found = assert_remedies_are_sharp(changed(job, "tool", tip_radius_mm=chance.choice([0, 0.4])))
    assert found["present"]
    assert found["min_profile_shift"] is not None


def test_undercut_off_the_mid_plane_has_all_three_remedies():
    job = za_job(24, 4, tolerance={"limits": {"undercut": 0}})
    assert None not in assert_remedies_are_sharp(job).values()
    fields = {advice.field for advice in twin.check(job).advice}
    assert fields >= {"part.profile_shift", "part.face_width_mm", "tool.addendum_factor"}


def test_a_typed_limit_replaces_the_default():
    assert twin.check(za_job(12)).characteristics["undercut"].verdict == "fail"
    assert twin.check(za_job(12, tolerance={"limits": {"undercut": 1000}})).verdict == "pass"


def test_the_other_hand_is_the_mirror_image():
    right, left = (za_job(24, 4, worm={"hand": hand}) for hand in ("right", "left"))
    assert undercut(left)["offset_mm"] == -undercut(right)["offset_mm"]
    assert flank_points(parse_job(left)) == pytest.approx(flank_points(parse_job(right)) * [1, 1, -1])


def test_the_mid_plane_of_a_za_wheel_is_an_involute():
    x_mm, y_mm, z_mm = flank_points(parse_job(za_job(40, 2))).T
    radius_mm, angle_rad = np.hypot(x_mm, y_mm)[z_mm == 0], np.abs(np.arctan2(y_mm, x_mm))[z_mm == 0]
    roll_rad = involute(np.arccos(80 * math.cos(ANGLE_RAD) / radius_mm))
    assert angle_rad == pytest.approx(math.pi / 80 + roll_rad - involute(ANGLE_RAD), abs=1e-12)
    assert radius_mm.max() == pytest.approx(84)


def test_the_worm_touches_each_flank_point_and_never_enters_it():
    # Turn the wheel's points through the solid right-hand ZA worm, with no envelope theory.
    x_mm, y_mm, z_mm = flank_points(parse_job(za_job(24, 4)), sections=9, points=6).T[:, :, None]
    turn_rad = np.linspace(-1, 1, 8001)
    towards_mm = 68 - x_mm * np.cos(turn_rad) + y_mm * np.sin(turn_rad)
    along_mm = x_mm * np.sin(turn_rad) + y_mm * np.cos(turn_rad) - 48 * turn_rad - 8 * np.arctan2(z_mm, towards_mm)
    radius_mm = np.hypot(towards_mm, z_mm)
    clear_mm = np.maximum(np.abs(along_mm) - math.pi + (radius_mm - 20) * math.tan(ANGLE_RAD), radius_mm - 24.8)
    assert clear_mm.min() > -1e-6
    assert clear_mm.min(axis=1).max() < 2e-3


def test_an_assumed_corner_that_hides_undercut_is_named():
    result = twin.check(za_job(20, tool={"tip_radius_mm": None}))
    assert not result.details["undercut"]["present"]
    assert any("A sharp corner would undercut" in warning for warning in result.warnings)


def test_a_pointed_tooth_fails():
    assert twin.check(za_job(12, profile_shift=1.2)).characteristics["pointed_tip"].verdict == "fail"


def test_a_solver_without_an_answer_says_so(monkeypatch):
    contact = WormWheel.contact

    def broken(wheel, offset_mm, hob_radius_mm):
        found = contact(wheel, offset_mm, hob_radius_mm)
        return found._replace(regularity_mm=np.where(np.abs(offset_mm) > 10, np.nan, found.regularity_mm))

    monkeypatch.setattr(WormWheel, "contact", broken)
    with pytest.raises(InputError, match="could not be solved"):
        twin.check(za_job())


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"profile_shift": 0, "centre_distance_mm": 100}, "part.centre_distance_mm"),
        ({"centre_distance_mm": 200}, "part.centre_distance_mm"),
        ({"throat_diameter_mm": 180}, "part.throat_diameter_mm"),
        ({"throat_diameter_mm": 168, "outside_diameter_mm": 166}, "part.outside_diameter_mm"),
        ({"teeth": 3, "profile_shift": -1}, "part.profile_shift"),
        ({"teeth": 14, "profile_shift": -2.5}, "part.profile_shift"),
        ({"tool": {"addendum_factor": 0.9}}, "tool.addendum_factor"),
        ({"tool": {"addendum_factor": 2.4}}, "tool.addendum_factor"),
        ({"tool": {"tip_radius_mm": 3}}, "tool.tip_radius_mm"),
        ({"machine": {"max_diameter_mm": 170}}, "part.outside_diameter_mm"),
        ({"machine": {"max_face_width_mm": 30}}, "part.face_width_mm"),
        ({"machine": {"max_module_mm": 3}}, "part.worm.axial_module_mm"),
        ({"machine": {"max_hob_diameter_mm": 49}}, "part.worm.reference_diameter_mm"),
    ],
)
def test_a_job_that_cannot_work_names_its_field(fields, field):
    with pytest.raises(InputError) as raised:
        twin.check(za_job(**fields))
    assert [fault.field for fault in raised.value.faults] == [field]
