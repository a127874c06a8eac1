"""A worm's thickness, its inch sizes and its curved flanks, against closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import twin
from tests.threading.worms import job
from twin.base.problems import InputError

THIN = {"allowance_um": {"min": -150, "max": -50}}
LIMITS = {"limits": {"profile_total": 27}}
LEAD, PRESSURE = math.radians(4), math.radians(20)


def over_wires_mm(starts, lead_rad, wire_mm, allowance_mm):
    """A ZI worm of module 5 is a helical gear: inv αM = s / d + inv αt + D / (z mn cos αn) − π / z."""
    transverse = math.atan(math.tan(PRESSURE) / math.sin(lead_rad))
    spare = (allowance_mm + wire_mm / math.cos(PRESSURE)) / (5 * starts) - math.pi / (2 * starts)
    angle = brentq(lambda at: math.tan(at) - at - (math.tan(transverse) - transverse + spare), 0, 1.57)
    return 5 * starts / math.sin(lead_rad) * math.cos(transverse) / math.cos(angle) + wire_mm


@pytest.mark.parametrize(("starts", "lead_deg"), [(1, 4), (2, 11), (4, 21)])
def test_the_size_over_three_wires_is_that_of_a_helical_gear(starts, lead_deg):
    part = {"starts": starts, "lead_angle_deg": lead_deg, "pin_diameter_mm": 8.5}
    wanted_mm = {
        end: over_wires_mm(starts, math.radians(lead_deg), 8.5, um / 1000) for end, um in THIN["allowance_um"].items()
    }
    assert twin.check(job(thickness=THIN, **part)).details["thickness"]["over_pins_mm"] == pytest.approx(
        wanted_mm, abs=1e-4
    )
    read_back = twin.check(job(thickness={"over_pins_mm": wanted_mm}, **part)).details["thickness"]
    assert read_back["allowance_um"] == pytest.approx(THIN["allowance_um"], abs=0.01)


def test_depth_and_wear_move_the_thickness_and_the_root():
    drawn = {"flank": "ZA", "thickness": THIN, "root_diameter_mm": {"min": 59, "max": 59.3}, "tolerance": LIMITS}
    result = twin.check(job({"depth_um": 100, "edge_wear_um": 10}, **drawn))
    thickness_um = -100 - 2 * 100 * math.tan(PRESSURE) + 2 * 10 / math.cos(PRESSURE)
    assert result.characteristics["thickness"].expected == pytest.approx(thickness_um, abs=0.2)
    root_mm = 5 / math.sin(LEAD) - 12.5 - 0.18
    assert result.characteristics["root_diameter"].expected == pytest.approx(root_mm, abs=1e-3)
    assert (result.verdict, twin.check(job(**drawn)).verdict) == ("fail", "pass")


def test_a_root_diameter_stands_for_the_dedendum():
    result = twin.check(job(dedendum_factor=None, root_diameter_mm={"min": 59.9, "max": 60.1}))
    assert result.details["worm"]["root_diameter_mm"] == pytest.approx(60)


@pytest.mark.parametrize(
    ("part", "field"),
    [
        ({"thickness": {"span_mm": {"min": 20, "max": 21}}}, "part.thickness.span_mm"),
        ({"thickness": {"over_pins_mm": {"min": 82, "max": 83}}}, "part.pin_diameter_mm"),
        ({"thickness": {"over_pins_mm": {"min": 8, "max": 9}}, "pin_diameter_mm": 8.5}, "part.thickness.over_pins_mm"),
        ({"threads_per_inch": 4}, "part.threads_per_inch"),
    ],
)
def test_a_size_that_has_no_meaning_is_refused(part, field):
    with pytest.raises(InputError) as refusal:
        twin.check(job(**part))
    assert refusal.value.faults[0].field == field


@pytest.mark.parametrize(
    ("size", "pitch_mm"), [({"axial_diametral_pitch": 16}, math.pi * 25.4 / 16), ({"threads_per_inch": 4}, 6.35)]
)
def test_inch_sizes_give_the_axial_pitch(size, pitch_mm):
    made = job(normal_module_mm=None, lead_angle_deg=None, reference_diameter_mm=20, starts=2, **size)
    worm = twin.check(made).details["worm"]
    assert worm["axial_pitch_mm"] == pytest.approx(pitch_mm)
    assert worm["lead_angle_deg"] == pytest.approx(math.degrees(math.atan(2 * pitch_mm / (20 * math.pi))))


def test_a_zk_worm_is_turned_by_the_nearest_edge():
    """The edge that is reported, swept by hand, against the disc's own envelope found by brute force."""
    result = twin.check(job(flank="ZK", starts=3, lead_angle_deg=16, disc_diameter_mm=100, tolerance=LIMITS))
    worm, lead = result.details["worm"], math.radians(16)
    middle, screw = worm["reference_diameter_mm"] / 2, worm["lead_mm"] / math.tau
    radii = np.linspace(middle - 6.25, middle + 5, 41)[:, None]
    # On each circle about the worm's axis, the disc's cone cuts farthest at one of these angles.
    angles, z = np.linspace(-0.4, 0.4, 4001), 0
    x, y = radii * np.cos(angles), radii * np.sin(angles)
    for _ in range(30):
        from_disc_axis = np.hypot(middle + 43.75 - x, y * math.cos(lead) + z * math.sin(lead))
        z = ((from_disc_axis - 43.75) * math.tan(PRESSURE) - 5 * math.pi / 4 + y * math.sin(lead)) / math.cos(lead)
    ground = (z - screw * angles).min(axis=1)
    offset, slope = worm["edge_offset_mm"], math.tan(math.radians(worm["edge_angle_deg"]))
    turned = (-slope * np.sqrt(radii**2 - offset**2) - screw * np.arcsin(offset / radii))[:, 0]
    departure_um = 1000 * np.ptp(turned - ground) * math.cos(lead) * math.cos(PRESSURE)
    assert departure_um > 1
    for name in ("flank_form", "profile_total"):
        assert result.characteristics[name].expected == pytest.approx(departure_um, rel=0.1)


def test_a_hollow_flank_fails_even_with_no_limit_on_the_profile():
    """No edge can follow the arc's sagitta, about 12² / (8 × 25) = 0.7 mm."""
    arc = {"flank": "arc", "normal_pressure_angle_deg": None, "arc_radius_mm": 25, "arc_centre_mm": 45}
    result = twin.check(job(**arc, tolerance={"limits": {"lead": 50}}))
    assert (result.verdict, result.provisional) == ("fail", False)
    assert "No straight edge" in result.reason


def test_a_base_cylinder_high_in_the_working_depth_fails():
    result = twin.check(job(starts=5, lead_angle_deg=35, normal_pressure_angle_deg=14.5))
    transverse = math.atan(math.tan(math.radians(14.5)) / math.sin(math.radians(35)))
    base_mm = 25 / math.sin(math.radians(35)) * math.cos(transverse)
    assert result.characteristics["form_diameter"].expected == pytest.approx(base_mm, abs=1e-3)
    assert result.verdict == "fail"
