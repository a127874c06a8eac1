"""The ramps towards a hob's root, which relieve or chamfer the gear's tips."""

from math import radians, sqrt, tan

import numpy as np

from twin.base.problems import InputError
from twin.geometry.hob.tooth import Ramp
from twin.machines.hob.specs import Hob

# In a flank of points, a sharper bend than this begins a chamfer. A relief bends by a degree or two.
CHAMFER_BEND_DEG = 5
LEAST_ADDED_SLOPE = 0.01


def split_ramps(hob: Hob, addendum_mm: float) -> tuple[Hob, tuple[Ramp, ...]]:
    """The hob with any chamfer taken out of its points, and all its ramps in order from the tip."""
    ramps, slope = [], tan(radians(hob.normal_pressure_angle_deg))
    for name in ("relief_ramp", "semi_topping"):
        if stated := getattr(hob, name):
            if stated.height_mm <= addendum_mm:
                raise InputError(
                    f"tool.{name}.height_mm",
                    f"counts from the hob's tip, so it must be more than the addendum of {addendum_mm:.3f} mm",
                )
            steeper = tan(radians(stated.pressure_angle_deg))
            ramps.append(Ramp(stated.height_mm, steeper - slope, name == "semi_topping"))
            slope = steeper
    if hob.axial_profile_mm:
        hob, drawn = _split_points(hob, hob.tip_diameter_mm / 2 - addendum_mm)
        ramps += drawn
    return hob, tuple(sorted(ramps, key=lambda ramp: ramp.height_mm))


def _split_points(hob: Hob, datum_mm: float) -> tuple[Hob, list[Ramp]]:
    """A spline would swing about a chamfer's corner, so the flank runs straight on there and ramps take over."""
    radius_mm, half_mm = np.array(hob.axial_profile_mm).T
    slopes = -np.diff(half_mm) / np.diff(radius_mm)
    bends = np.flatnonzero((-np.diff(np.arctan(slopes)) > radians(CHAMFER_BEND_DEG)) & (radius_mm[1:-1] < datum_mm))
    if not len(bends):
        return hob, []
    corner = bends[-1] + 1
    cos_lead = sqrt(max(1 - (hob.starts * hob.module_mm / (2 * datum_mm)) ** 2, 0))
    ramps, slope = [], slopes[corner]
    for inner in reversed(range(corner)):
        if slopes[inner] > slope + LEAST_ADDED_SLOPE:
            height_mm = hob.tip_diameter_mm / 2 - radius_mm[inner + 1]
            ramps.append(Ramp(float(height_mm), float(slopes[inner] - slope) * cos_lead, is_chamfer=True))
            slope = slopes[inner]
    half_mm[:corner] = half_mm[corner] + slopes[corner] * (radius_mm[corner] - radius_mm[:corner])
    points = list(zip(radius_mm.tolist(), half_mm.tolist(), strict=True))
    return hob.model_copy(update={"axial_profile_mm": points}), ramps
