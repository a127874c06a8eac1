"""Pitch and runout from the position of each flank (ISO 1328-1). The teeth run along the first axis."""

import math

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.traces import spread


def single_pitch_um(positions_um: Floats) -> Floats:
    steps_um = np.diff(positions_um, axis=0)
    closing_um = np.abs(positions_um[0] - positions_um[-1])
    return np.maximum(np.maximum(steps_um.max(axis=0), -steps_um.min(axis=0)), closing_um)


def total_pitch_um(positions_um: Floats) -> Floats:
    return spread(positions_um)


def runout_um(one_flank_um: Floats, other_flank_um: Floats, contact_angle_rad: float) -> Floats:
    """Of a ball in each gap, from the extra material on the gap's two flanks along their normals.

    `contact_angle_rad` is half the angle between the two flanks where the ball touches them.
    """
    return spread(one_flank_um + other_flank_um) / (2 * math.sin(contact_angle_rad))
