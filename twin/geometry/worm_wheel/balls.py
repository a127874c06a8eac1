"""A ball in a worm wheel's gap. By the gap's symmetry its centre lies on the x axis."""

import math
from typing import NamedTuple

import numpy as np

from twin.geometry.worm_wheel.wheel import WormWheel

GRID_POINTS = 21
ZOOMS = 5


class SeatedBall(NamedTuple):
    centre_radius_mm: float
    """Zero if the ball falls through."""
    is_on_flank: bool
    """False if it rests on an edge of the tooth, or touches the root."""


def seated_ball(wheel: WormWheel, diameter_mm: float, allowance_mm: float) -> SeatedBall:
    """Sink a ball until it meets the flank: each point (x, y, z) holds its centre at x + √(ρ² − y² − z²) or higher.

    The allowance is in the normal section. The flank is taken as generated, with no undercut.
    """
    ball_mm, screw = diameter_mm / 2, wheel.flank.screw
    narrowing_rad = allowance_mm / (2 * math.cos(screw.lead_angle_rad) * wheel.pitch_radius_mm)
    reach_mm = min(ball_mm, wheel.face_width_mm / 2)
    least = np.array([-reach_mm, wheel.lowest_hob_radius_mm])
    most = np.array([reach_mm, min(wheel.hob_tip_radius_mm, wheel.flank.greatest_radius_mm)])
    best, half_span = (least + most) / 2, (most - least) / 2
    for _ in range(ZOOMS):
        offsets_mm, hob_mm = np.linspace(
            np.maximum(best - half_span, least), np.minimum(best + half_span, most), GRID_POINTS, axis=1
        )
        contact = wheel.contact(offsets_mm[:, None], hob_mm)
        angle_rad = contact.angle_rad - narrowing_rad
        room_mm2 = ball_mm**2 - (contact.radius_mm * np.sin(angle_rad)) ** 2 - offsets_mm[:, None] ** 2
        is_met = (room_mm2 > 0) & (contact.regularity_mm > 0) & (contact.slope < 0) & (np.cos(angle_rad) > 0)
        centres_mm = np.where(is_met, contact.radius_mm * np.cos(angle_rad) + np.sqrt(np.abs(room_mm2)), 0)
        row, column = np.unravel_index(centres_mm.argmax(), centres_mm.shape)
        best, half_span = np.array([offsets_mm[row], hob_mm[column]]), half_span / 5
    centre_mm = float(centres_mm[row, column])
    is_on_flank = (
        0 < min(row, column) <= max(row, column) < GRID_POINTS - 1
        and is_met[row - 1 : row + 2, column - 1 : column + 2].all()
        and contact.radius_mm[row, column] < wheel.blank_radius_mm(best[0])
        and centre_mm - ball_mm > wheel.root_radius_mm
    )
    return SeatedBall(centre_mm, bool(is_on_flank))
