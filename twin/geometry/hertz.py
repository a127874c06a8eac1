"""Hertz's elastic contact, along a line and at a point. Forces are in N, lengths in mm and stresses in MPa."""

import math
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import find_root


class Patch(NamedTuple):
    long_half_axis_mm: float
    short_half_axis_mm: float
    peak_stress_mpa: float


def line_contact(
    force_n_per_mm: float, relative_radius_mm: Floats, contact_modulus_mpa: float
) -> tuple[Floats, Floats]:
    """The peak stress and the half width."""
    stress_mpa = np.sqrt(force_n_per_mm * contact_modulus_mpa / (np.pi * relative_radius_mm))
    return stress_mpa, 2 * relative_radius_mm * stress_mpa / contact_modulus_mpa


def point_contact(force_n: float, least_per_mm: float, greatest_per_mm: float, contact_modulus_mpa: float) -> Patch:
    """For the two principal curvatures of the gap. The ellipse is long where the gap curves least.

    The elliptic integrals are in Carlson's form, which stays exact as the ellipse becomes a circle.
    """
    from scipy.special import elliprd

    def excess(log_squared_aspect: float) -> float:
        squared_aspect = math.exp(log_squared_aspect)
        ratio = elliprd(0, 1, squared_aspect) / elliprd(0, squared_aspect, 1)
        return math.log(ratio * least_per_mm / greatest_per_mm)

    squared_aspect = math.exp(find_root(excess, -80, 1e-6))
    long_mm = (force_n * float(elliprd(0, squared_aspect, 1)) / (math.pi * contact_modulus_mpa * least_per_mm)) ** (
        1 / 3
    )
    short_mm = long_mm * math.sqrt(squared_aspect)
    return Patch(long_mm, short_mm, 1.5 * force_n / (math.pi * long_mm * short_mm))
