"""Expected values are each form's defining property, finite differences, or a brute-force sweep of the disc."""

import math
from itertools import pairwise

import numpy as np
import pytest

from twin.geometry import helicoid
from twin.geometry.hob.tooth import TipFlank, ToothError, hob_tooth, protuberance

SCREW = helicoid.Screw(reference_radius_mm=20, axial_module_mm=4, starts=3)
ANGLE = math.radians(20)
LEAD = SCREW.lead_angle_rad
RADII_MM = np.linspace(16, 24, 5)
FORMS = {
    "ZA": helicoid.archimedean(SCREW, ANGLE),
    "ZN": helicoid.convolute(SCREW, ANGLE, "thread"),
    "ZI": helicoid.involute(SCREW, ANGLE),
    "ZK": helicoid.disc_ground(SCREW, ANGLE, 150, 4.8),
    "arc": helicoid.circular_arc(SCREW, 25, 29),
}


@pytest.mark.parametrize("form", FORMS)
def test_derivatives_agree_with_finite_differences(form):
    below, at, above = (FORMS[form].section(RADII_MM + step_mm) for step_mm in (-1e-4, 0, 1e-4))
    assert at.slope == pytest.approx((above.half_thickness_mm - below.half_thickness_mm) / 2e-4, abs=1e-7)
    assert at.bend_per_mm == pytest.approx((above.slope - below.slope) / 2e-4, abs=1e-7)
    assert at.half_thickness_mm[2] == pytest.approx(math.pi)


def test_zi_normal_keeps_the_base_lead_angle_to_the_axis():
    slope = FORMS["ZI"].section(RADII_MM).slope
    axial_share = 1 / np.sqrt(1 + slope**2 + (SCREW.lead_parameter_mm / RADII_MM) ** 2)
    assert axial_share == pytest.approx(math.cos(LEAD) * math.cos(ANGLE))


@pytest.mark.parametrize(("straight_in", "sign"), [("thread", 1), ("groove", -1)])
def test_zn_holds_the_straight_line_of_its_normal_section(straight_in, sign):
    height_mm = np.linspace(-4, 4, 9)
    lateral_mm = sign * math.pi * SCREW.normal_module_mm / 4 - height_mm * math.tan(ANGLE)
    x_mm, y_mm, z_mm = 20 + height_mm, -lateral_mm * math.sin(LEAD), lateral_mm * math.cos(LEAD)
    section = helicoid.convolute(SCREW, ANGLE, straight_in).section(np.hypot(x_mm, y_mm))
    assert np.ptp(z_mm - SCREW.lead_parameter_mm * np.arctan2(y_mm, x_mm) - section.half_thickness_mm) < 1e-9


def test_zk_is_what_a_sweep_of_the_whole_disc_leaves():
    disc_mm, angle_rad = np.meshgrid(np.linspace(62, 78, 400), np.linspace(-0.12, 0.12, 600))
    lateral_mm = (disc_mm - 70.2) * math.tan(ANGLE) - math.pi * SCREW.normal_module_mm / 4
    x_mm, across_mm = 90.2 - disc_mm * np.cos(angle_rad), disc_mm * np.sin(angle_rad)
    y_mm = across_mm * math.cos(LEAD) - lateral_mm * math.sin(LEAD)
    z_mm = across_mm * math.sin(LEAD) + lateral_mm * math.cos(LEAD)
    radius_mm = np.hypot(x_mm, y_mm)
    stock_mm = z_mm - 6 * np.arctan2(y_mm, x_mm) - FORMS["ZK"].section(radius_mm.clip(15, 25)).half_thickness_mm
    assert np.ptp([stock_mm[np.abs(radius_mm - ring_mm) < 0.05].min() for ring_mm in RADII_MM]) < 1e-4


def test_points_taken_from_an_arc_give_that_arc():
    radii_mm = np.linspace(15, 25, 21)
    copy = helicoid.through_points(SCREW, radii_mm, FORMS["arc"].section(radii_mm).half_thickness_mm + 7)
    between_mm = RADII_MM + 0.2
    assert copy.section(between_mm)[0] == pytest.approx(FORMS["arc"].section(between_mm)[0], abs=1e-6)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("corner_mm", [0, 0.5])
@pytest.mark.parametrize("tip_flank", [None, TipFlank(1.5, math.radians(32), 1), TipFlank(1.5, math.radians(32))])
def test_tooth_is_continuous_and_smooth_up_to_its_tip(form, corner_mm, tip_flank):
    pieces = hob_tooth(FORMS[form], 16, 24.8, corner_mm, tip_flank)
    for lower, upper in pairwise(pieces):
        end, start = lower.at(1), upper.at(0)
        assert np.array(end[:2]) == pytest.approx(np.array(start[:2]), abs=1e-9)
        assert math.atan2(*end[2:]) == pytest.approx(math.atan2(*start[2:]), abs=1e-9)
    assert pieces[-1].at(1).radius_mm == pytest.approx(24.8)


def test_protuberance_stands_proud_of_the_flank_by_its_amount():
    flank = FORMS["ZA"]
    corner = hob_tooth(flank, 16, 24.8, 0.6, protuberance(flank, 24.8, 0.6, 0.1, math.radians(10)))[-1]
    points = corner.at(np.linspace(0, 1, 2000))
    proud_mm = (points.half_thickness_mm - flank.section(points.radius_mm)[0]) * math.cos(LEAD) * math.cos(ANGLE)
    assert proud_mm.max() == pytest.approx(0.1, abs=1e-6)


def test_pieces_that_do_not_fit_are_refused():
    with pytest.raises(ToothError, match="meet below the tip"):
        hob_tooth(FORMS["ZA"], 16, 24.8, 3)
