"""The planar envelope: what a rack of any profile cuts as it rolls on a pinion.

A rack point lies `along` the pitch line and at a `height` above it, away from the pinion's axis. It cuts at the moment
when its normal passes through the pitch point. The point that it leaves is given by its radius and its angle, which is
zero on the ray through `along` = 0 and grows with `along`.
"""

from math import atan2, hypot
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats


class RackProfile(NamedTuple):
    """Points and their normals, of any length and either sense. A sharp corner is one point with a fan of normals."""

    along_mm: Floats
    height_mm: Floats
    normal_along: Floats
    normal_height: Floats
    """Never zero: a face square to the pitch line generates nothing."""


class PolarCurve(NamedTuple):
    radius_mm: Floats
    angle_rad: Floats


def generate(rack: RackProfile, pitch_radius_mm: float) -> PolarCurve:
    """The curve that a rack generates, by the law of gearing: a point for each of the rack's.

    Loops are left in, so the curve includes what the rack later cuts away.
    """
    from_pitch_point_mm = rack.height_mm * rack.normal_along / rack.normal_height
    from_axis_mm = pitch_radius_mm + rack.height_mm
    turn_rad = (from_pitch_point_mm - rack.along_mm) / pitch_radius_mm
    return PolarCurve(
        np.hypot(from_pitch_point_mm, from_axis_mm), np.arctan2(from_pitch_point_mm, from_axis_mm) - turn_rad
    )


def generate_point(
    along_mm: float, height_mm: float, normal_along: float, normal_height: float, pitch_radius_mm: float
) -> tuple[float, float]:
    """`generate` for one point, without the cost of arrays, for use inside a solver."""
    from_pitch_point_mm = height_mm * normal_along / normal_height
    from_axis_mm = pitch_radius_mm + height_mm
    turn_rad = (from_pitch_point_mm - along_mm) / pitch_radius_mm
    return hypot(from_pitch_point_mm, from_axis_mm), atan2(from_pitch_point_mm, from_axis_mm) - turn_rad


def tooth_outline_mm(flank: PolarCurve, teeth: int) -> Floats:
    """A whole tooth from one flank, which is given from the root up: rows of x and y, from gap to gap."""
    half_pitch_rad, root_rad, tip_rad = np.pi / teeth, flank.angle_rad[0], flank.angle_rad[-1]
    angle_rad = np.concatenate([[half_pitch_rad, (half_pitch_rad + root_rad) / 2], flank.angle_rad, [tip_rad / 2, 0]])
    radius_mm = np.concatenate([flank.radius_mm[[0, 0]], flank.radius_mm, flank.radius_mm[[-1, -1]]])
    right = np.column_stack([radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad)])
    whole = np.vstack([right * [-1, 1], right[::-1]])
    steps_mm = np.hypot(*np.diff(whole, axis=0).T)
    return whole[np.concatenate([[True], steps_mm > 1e-9 * radius_mm[-1] * half_pitch_rad])]
