"""Span and pins against the textbook's closed form and against distances to the flank in space."""

from math import cos, pi, radians, sin, tan

import numpy as np
import pytest

from twin.geometry.gear import InvoluteGear, involute
from twin.geometry.thickness import over_pins, pin_diameter_touching_mm, span, span_teeth_touching

GEARS = [
    InvoluteGear(teeth, 2, radians(angle), radians(helix), shift, teeth / cos(radians(helix)) + 2 + 2 * shift, 30)
    for teeth, angle, helix, shift in [(20, 20, 0, 0), (17, 25, 0, 0.4), (24, 20, 25, 0.4), (61, 14.5, -40, -0.3)]
]


def nearest_flank_point(gear, centre_radius):
    """Distance from a point in the middle of a gap to the helicoid, and the roll there, by ever finer grids."""
    roll, height, reach = gear.roll_mm(gear.radius_mm), 0.0, 5.0
    twist = tan(gear.helix_angle_rad) / gear.radius_mm
    for _ in range(8):
        rolls, heights = np.meshgrid(roll + np.linspace(-reach, reach, 41), height + np.linspace(-reach, reach, 41))
        unwound = gear.base_half_angle_rad - rolls / gear.base_radius_mm + twist * heights - pi / gear.teeth
        x = gear.base_radius_mm * np.sin(unwound) + rolls * np.cos(unwound)
        y = gear.base_radius_mm * np.cos(unwound) - rolls * np.sin(unwound)
        distance = np.sqrt(x**2 + (y - centre_radius) ** 2 + heights**2)
        roll, height, reach = rolls.flat[distance.argmin()], heights.flat[distance.argmin()], reach / 5
    return distance.min(), roll


@pytest.mark.parametrize("gear", GEARS)
def test_span_follows_the_closed_form(gear):
    angle = gear.normal_pressure_angle_rad
    unshifted = 2 * cos(angle) * (3.5 * pi + gear.teeth * involute(gear.transverse_pressure_angle_rad))
    measured = span(gear, 4)
    assert measured.size_mm == pytest.approx(unshifted + 4 * gear.profile_shift * sin(angle))
    assert span_teeth_touching(gear, measured.contact_roll_mm) == pytest.approx(4)


@pytest.mark.parametrize("gear", GEARS)
def test_a_ball_just_touches_the_flank(gear):
    seated = over_pins(gear, 3.5)
    distance, roll = nearest_flank_point(gear, seated.centre_radius_mm)
    assert distance == pytest.approx(1.75, abs=1e-8)
    assert seated.contact_roll_mm == pytest.approx(roll, abs=1e-3)
    assert pin_diameter_touching_mm(gear, seated.contact_roll_mm) == pytest.approx(3.5)


@pytest.mark.parametrize("gear", GEARS)
def test_the_size_is_over_the_two_gaps_farthest_apart(gear):
    seated = over_pins(gear, 3.5)
    centres = seated.centre_radius_mm * np.exp(2j * pi * np.arange(gear.teeth) / gear.teeth)
    assert seated.size_mm == pytest.approx(abs(centres - centres[0]).max() + 3.5)


def test_a_thin_pin_falls_through():
    assert over_pins(GEARS[0], 0.5) is None
