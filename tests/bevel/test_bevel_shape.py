"""What makes a bevel gear useless, against closed forms on the back cone."""

import math

import pytest
from scipy.optimize import brentq

import twin
from tests.bevel.bevels import CNC, PRESSURE, SPIRAL, TRANSVERSE, check

PINION = {"mean_normal_module_mm": 3, "face_width_mm": 24, "tolerance": {"standard": "ISO 17485:2006", "class": 8}}


def back_radius_mm(teeth, mate_teeth):
    return 3 * teeth / (2 * math.cos(SPIRAL)) * math.hypot(teeth, mate_teeth) / mate_teeth


@pytest.mark.parametrize("size", [{"outer_transverse_module_mm": 5.08}, {"outer_diametral_pitch": 5}])
def test_an_outer_module_gives_the_heels_diameter(size):
    details = check(machine=CNC, part={"mean_normal_module_mm": None} | size).details
    assert details["outer_pitch_diameter_mm"] == pytest.approx(15 * 5.08)
    with pytest.raises(twin.InputError, match="only one"):
        check(part=size)


def test_a_pointed_pinion_fails():
    result = check(
        machine=CNC, part=PINION | {"teeth": 8, "mate_teeth": 41, "profile_shift": 1, "addendum_factor": 1.2}
    )
    radius_mm = back_radius_mm(8, 41)
    half_rad = 3 * (math.pi / 2 + 2 * math.tan(PRESSURE)) / math.cos(SPIRAL) / (2 * radius_mm)
    angle = brentq(lambda at: math.tan(at) - at - (half_rad + math.tan(TRANSVERSE) - TRANSVERSE), 0, 1.5)
    lacking_mm = radius_mm + 6.6 - radius_mm * math.cos(TRANSVERSE) / math.cos(angle)
    assert result.characteristics["pointed_tip"].expected == pytest.approx(lacking_mm, abs=1e-3)
    assert (result.verdict, result.provisional) == ("fail", False)


def test_undercut_begins_where_the_blades_flank_passes_the_base_circle():
    least = 1.25 - back_radius_mm(8, 41) * math.sin(TRANSVERSE) ** 2 / 3

    def undercut(shift):
        part = {"teeth": 8, "mate_teeth": 41, "profile_shift": shift, "addendum_factor": 1, "clearance_factor": 0.25}
        return check(machine=CNC, part=PINION | part, tool={"tip_radius_mm": 0}).characteristics["undercut"]

    assert undercut(least + 0.01).expected == 0 < undercut(least - 0.05).expected
    assert undercut(0).verdict == "fail"


def test_wrong_generating_gears_fail_under_a_standard_that_has_no_profile():
    part = PINION | {"teeth": 17, "mate_teeth": 38, "profile_shift": 0.3}
    wrong = check(assume="typical", part=part, setup={"change_gears": {"generating": [44, 72]}})
    assert (wrong.verdict, wrong.characteristics["profile_total"].verdict) == ("fail", "fail")
    assert check(assume="typical", part=part).verdict == "pass"


def test_a_short_swing_fails():
    needed_deg = check().details["cradle_roll_deg"]
    assert check(machine={"cradle_swing_deg": needed_deg + 1}).verdict == "pass"
    short = check(machine={"cradle_swing_deg": needed_deg / 2})
    assert (short.verdict, short.provisional) == ("fail", False)
    assert "before the flanks are finished" in short.reason
