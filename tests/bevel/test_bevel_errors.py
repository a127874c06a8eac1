"""Each source alone, against a closed form or a direct simulation."""

import math

import numpy as np
import pytest

from tests.bevel.bevels import (
    CNC,
    GEARS,
    NORMAL_SHARE,
    PATH_MM,
    PRESSURE,
    RADIUS_MM,
    SPIRAL,
    TIP_PATH_MM,
    TRANSVERSE,
    check,
    expected,
)

UM_PER_ARCSEC = RADIUS_MM * 1000 * math.pi / 648_000
ROLL_RAD = PATH_MM / (RADIUS_MM * math.cos(TRANSVERSE))


def alone(source, size, **changes):
    result = check(machine={"errors": {source: size}}, setup={"change_gears": GEARS}, **changes)
    return {
        name: sum(cause.alone for cause in found.contributions if cause.source.endswith(source))
        for name, found in result.characteristics.items()
    }


def test_a_perfect_machine_leaves_nothing():
    assert set(expected(machine=CNC).values()) == {0}


def test_table_error_is_a_sine_over_the_teeth():
    found = expected(machine=CNC | {"errors": {"table_error_arcsec": 100}})
    assert found["total_pitch"] == pytest.approx(100 * UM_PER_ARCSEC, rel=0.01)
    assert found["single_pitch"] == pytest.approx(100 * UM_PER_ARCSEC * math.sin(math.pi / 15), rel=0.01)


def test_roll_error_shows_in_the_profile_alone():
    found = expected(machine=CNC | {"errors": {"roll_error_arcsec": 100}})
    assert found["profile_total"] == pytest.approx(100 * UM_PER_ARCSEC * NORMAL_SHARE, rel=0.01)
    assert found["total_pitch"] == 0


def test_index_scatter_is_single_pitch():
    found = expected(machine=CNC | {"errors": {"index_scatter_arcsec": 100}})
    assert found["single_pitch"] == pytest.approx(100 * UM_PER_ARCSEC, rel=1e-3)
    assert found["profile_total"] == 0


def test_the_work_wheel_is_copied_in_the_ratio_of_the_radii():
    assert alone("work_wheel_per_turn_um", 100)["total_pitch"] == pytest.approx(100 * RADIUS_MM / 151.2, rel=0.01)


def test_the_worm_advances_with_both_index_and_roll():
    # 6.4 turns for each index: five evenly spaced phases, whose steps are 2 sin(0.4 π) of the amplitude.
    range_um = 100 * RADIUS_MM / 151.2
    found = alone("work_worm_per_turn_um", 100)
    mean_of_largest = math.sin(math.pi / 10) / (math.pi / 10)
    assert found["single_pitch"] == pytest.approx(range_um * math.sin(0.4 * math.pi) * mean_of_largest, rel=0.02)
    assert found["profile_total"] == pytest.approx(range_um * NORMAL_SHARE, rel=0.01)


@pytest.mark.parametrize(
    "source",
    ["clutch_17_per_turn_um", "clutch_rack_per_tooth_um", "change_gear_48_per_turn_um", "sun_30_ix_per_turn_um"],
)
def test_whole_turns_for_each_index_leave_no_pitch_error(source):
    assert alone(source, 10_000)["total_pitch"] == 0


def test_a_worm_that_makes_whole_turns_leaves_no_pitch_error():
    found = expected(machine={"errors": {"work_worm_per_turn_um": 100}}, part={"teeth": 16})
    assert found["total_pitch"] == 0
    assert found["profile_total"] > 15


def test_the_cradle_shows_in_the_profile_alone():
    # Its wheel's pitch radius is 336 mm, and the crown gear's is the cone distance.
    found = alone("cradle_wheel_per_tooth_um", 100)
    assert found["profile_total"] == pytest.approx(100 * RADIUS_MM * math.sqrt(5) / 336 * NORMAL_SHARE, rel=0.015)
    assert found["total_pitch"] == 0


def test_a_ratio_error_changes_the_base_circle():
    # An involute on a base circle that is off by ε leans by ε × the path of contact.
    result = check(setup={"change_gears": GEARS})
    slope_um = (208 / 93 / math.sqrt(5) - 1) * PATH_MM * 1000 * NORMAL_SHARE / math.cos(TRANSVERSE)
    generating = result.details["chains"]["generating"]
    assert result.characteristics["profile_slope"].expected == pytest.approx(slope_um, abs=2e-3)
    assert result.characteristics["profile_form"].expected == 0
    assert generating["ratio_error_profile_um"] == pytest.approx(slope_um)
    assert generating["predicted_um"] == pytest.approx(slope_um, abs=2e-3)
    # Along the face, close to a logarithmic spiral's roll.
    distance_mm = RADIUS_MM * math.sqrt(5)
    roll_rad = math.tan(SPIRAL) * math.log((distance_mm + 12.5) / (distance_mm - 12.5)) * math.sqrt(5)
    assert generating["ratio_error_lengthwise_um"] == pytest.approx(slope_um * roll_rad / ROLL_RAD, rel=0.02)


def test_blade_angle_tilts_the_profile():
    found = expected(machine=CNC, tool={"errors": {"blade_angle_error_arcmin": 10}})
    blade_mm = PATH_MM * math.sin(TRANSVERSE) / math.cos(PRESSURE)
    assert found["profile_slope"] == pytest.approx(blade_mm * 1000 * math.radians(10 / 60), rel=1e-3)
    assert found["total_pitch"] == 0


@pytest.mark.parametrize("hand", ["right", "left"])
def test_mounting_runout_square_to_the_pitch_cone(hand):
    part = {"teeth": 300, "mate_teeth": 400, "mean_normal_module_mm": 1, "hand": hand}
    eccentric = expected(machine=CNC, part=part, setup={"errors": {"blank_eccentricity_um": 50}})
    spindle = expected(machine=CNC | {"errors": {"work_spindle_runout_um": 100}}, part=part)
    tilted = expected(machine=CNC, part=part, setup={"errors": {"blank_face_runout_um": 100}})
    assert eccentric["runout"] == pytest.approx(100 * 0.8, rel=0.01)
    assert spindle == pytest.approx(eccentric, rel=1e-3)
    assert tilted["runout"] == pytest.approx(100 * 0.6, rel=0.015)


def test_a_slender_zerol_pinion_is_eccentric_as_a_spur_gear_is():
    part = {"teeth": 20, "mate_teeth": 400, "spiral_angle_deg": 0}
    found = expected(machine=CNC, part=part, setup={"errors": {"blank_eccentricity_um": 50}})
    assert found["runout"] == pytest.approx(100, rel=0.01)
    assert found["total_pitch"] == pytest.approx(100 / math.cos(PRESSURE), rel=0.01)


@pytest.mark.parametrize(("radial_um", "axial_um"), [(0, 0), (0.5, 0), (3, 0), (0, 6), (2, 4), (500, 0)])
def test_cutter_runout_against_blade_by_blade_cutting(radial_um, axial_um):
    # Straight cuts tangent to the tip's circle of curvature, each set back by its blade's runout.
    blades, turn_rad = 5, math.radians(1.2) * 2
    base_spiral = math.asin(math.sin(SPIRAL) * math.cos(PRESSURE))
    radius_um = 1000 * (RADIUS_MM * math.sqrt(5) / 2 * math.sin(TRANSVERSE) + TIP_PATH_MM) / math.cos(base_spiral)
    passes = np.arange(-blades, 2 * blades + 1) / blades
    set_back_um = (radial_um * math.cos(PRESSURE) + axial_um * math.sin(PRESSURE)) * np.sin(np.pi * passes) ** 2
    apart_rad = (np.linspace(0, 1, 4001)[:, None] - passes) * turn_rad * math.cos(base_spiral)
    ridge_um = ((radius_um + set_back_um) / np.cos(apart_rad) - radius_um).min(axis=1).max()
    tool = {"blades_per_flank": blades, "errors": {"radial_runout_um": radial_um, "axial_runout_um": axial_um}}
    found = expected(machine=CNC, tool=tool, setup={"roll_per_cutter_turn_deg": 1.2})
    assert found["profile_form"] == pytest.approx(ridge_um, rel=0.01)
    assert found["total_pitch"] == found["runout"] == 0
