"""The outline of a tooth and of a whole gear, from one flank that is given from the root to the tip."""

from math import pi, tau

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.curves import DENSE_POINTS, Curve, mirrored
from twin.geometry.generating import PolarCurve


def tooth_curves(flank: PolarCurve, teeth: int) -> list[Curve]:
    return [Curve("tooth", _tooth_mm(flank, teeth))]


def gear_curves(flank: PolarCurve, teeth: int) -> list[Curve]:
    tooth = _tooth_mm(flank, teeth)[:-1] @ np.array([1, 1j])
    whole = np.outer(np.exp(-1j * tau * np.arange(teeth) / teeth), tooth).ravel()
    return [Curve("gear", np.column_stack([whole.real, whole.imag]), closed=True)]


def _tooth_mm(flank: PolarCurve, teeth: int) -> Floats:
    """From the middle of one gap to that of the next, with the lands as true arcs."""
    (radius_mm, angle_rad), count = flank, DENSE_POINTS // 10
    root_rad = np.linspace(max(pi / teeth, angle_rad[0]), angle_rad[0], count)
    angle_rad = np.concatenate([root_rad, angle_rad, np.linspace(angle_rad[-1], 0, count)])
    radius_mm, angle_rad = np.pad(radius_mm, count, mode="edge"), np.minimum(angle_rad, pi / teeth)
    return mirrored(np.column_stack([radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad)]))
