"""Hertz's elastic contact, along a line and at a point. Forces are in N, lengths in mm and stresses in MPa."""

import math
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import find_root


class Patch(NamedTuple):
    """The ellipse of a point contact, and the stress at its centre."""

    long_half_axis_mm: float
    short_half_axis_mm: float
    peak_stress_mpa: float


def line_contact(
    force_n_per_mm: float, relative_radius_mm: Floats, contact_modulus_mpa: float
) -> tuple[Floats, Floats]:
    """The peak stress and the half width of a line contact.

    With the force per length F, the relative radius R and the contact modulus E*, they are p = √(F E* / (π R)) and b =
    2 R p / E*.
    """
    stress_mpa = np.sqrt(force_n_per_mm * contact_modulus_mpa / (np.pi * relative_radius_mm))
    return stress_mpa, 2 * relative_radius_mm * stress_mpa / contact_modulus_mpa


def point_contact(force_n: float, least_per_mm: float, greatest_per_mm: float, contact_modulus_mpa: float) -> Patch:
    """The ellipse of a point contact, from the gap's principal curvatures k1 ≤ k2.

    The half axes a ≥ b follow from k2 / k1 = RD(0, 1, κ) / RD(0, κ, 1) and a³ = F RD(0, κ, 1) / (π E* k1), where κ = (b
    / a)². The peak stress is 3 F / (2 π a b). RD is Carlson's elliptic integral, which stays exact as the ellipse
    becomes a circle.
    """
    from scipy.special import elliprd  # slow to import, and few checks need it

    def excess(log_squared_aspect: float) -> float:
        squared_aspect = math.exp(log_squared_aspect)
        ratio = elliprd(0, 1, squared_aspect) / elliprd(0, squared_aspect, 1)
        return math.log(ratio * least_per_mm / greatest_per_mm)

    squared_aspect = math.exp(find_root(excess, -80, 1e-6))
    integral = float(elliprd(0, squared_aspect, 1))
    long_mm = (force_n * integral / (math.pi * contact_modulus_mpa * least_per_mm)) ** (1 / 3)
    short_mm = long_mm * math.sqrt(squared_aspect)
    return Patch(long_mm, short_mm, 1.5 * force_n / (math.pi * long_mm * short_mm))
