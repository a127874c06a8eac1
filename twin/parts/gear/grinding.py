"""What grinding leaves of a tooth that was cut with stock."""

from collections.abc import Sequence
from dataclasses import replace
from math import cos
from typing import NamedTuple

import numpy as np

from twin.base.remarks import Advice
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve
from twin.inspection.characteristics import GRINDING_NOTCH
from twin.parts.gear.tooth import CutTooth
from twin.tolerances.limits import Fixed, Limit


class Ground(NamedTuple):
    tooth: CutTooth
    notch_mm: float
    """The step where the wheel ends, along the flank's normal. Zero where it runs out in an undercut."""


def grind(rough: CutTooth, finished: InvoluteGear) -> Ground:
    """The wheel cuts the finished involute down to where it leaves the metal, or else to where the stock is least."""
    radius_mm, angle_rad = rough.fillet
    proud_rad = angle_rad - finished.half_angles_rad(radius_mm)
    reached = np.flatnonzero(radius_mm >= min(finished.base_radius_mm, radius_mm[-1]))
    in_air = reached[proud_rad[reached] < 0]
    if len(in_air):
        last = in_air[-1]
        form_mm, notch_mm = float(np.interp(0, proud_rad[last : last + 2], radius_mm[last : last + 2])), 0.0
    else:
        last = reached[proud_rad[reached].argmin()]
        form_mm = float(radius_mm[last])
        notch_mm = float(proud_rad[last]) * finished.base_radius_mm * cos(finished.base_helix_angle_rad)
    fillet = PolarCurve(radius_mm[: last + 1], angle_rad[: last + 1])
    return Ground(replace(rough, gear=finished, form_radius_mm=form_mm, fillet=fillet), notch_mm)


def grinding_notch(notch_mm: float, advice: Sequence[Advice]) -> Fixed:
    fault = "The root is not undercut as deep as the stock, so the grinding wheel leaves a step where cracks start."
    limit = Limit(0.0, "the grinding wheel must run out freely")
    return Fixed(GRINDING_NOTCH, UM_PER_MM * notch_mm, limit, advice=advice, fault=fault)
