"""One contact between two threads, and the normal force that it can carry."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.geometry import hertz

# A body that is flattened by 0.0001 of its diameter of curvature touches over a half width of 0.02 of that radius.
HALF_WIDTH_PER_RADIUS_AT_CAPACITY = 0.02


@dataclass(frozen=True)
class Strength:
    """Forces are along the normal. Points count from 0."""

    static_n: float
    static_point: int
    permissible_n: float
    permissible_point: int


@dataclass(frozen=True)
class LineContact:
    length_mm: float
    roller_radii_mm: Floats
    partner_radii_mm: Floats
    """Across the line. A concave one is negative."""
    geometry: dict[str, Any] = field(default_factory=dict)
    model = "line"

    @property
    def relative_radii_mm(self) -> Floats:
        return 1 / (1 / self.roller_radii_mm + 1 / self.partner_radii_mm)

    def strength(self, modulus_mpa: float, allowed_mpa: float) -> Strength:
        stress_mpa, half_width_mm = hertz.line_contact(1 / self.length_mm, self.relative_radii_mm, modulus_mpa)
        flattening = half_width_mm / np.minimum(np.abs(self.roller_radii_mm), np.abs(self.partner_radii_mm))
        return Strength(
            float(HALF_WIDTH_PER_RADIUS_AT_CAPACITY / flattening.max()) ** 2,
            int(flattening.argmax()),
            float(allowed_mpa / stress_mpa.max()) ** 2,
            int(stress_mpa.argmax()),
        )

    def under(self, force_n: float, modulus_mpa: float) -> dict[str, Any]:
        stress_mpa, half_width_mm = hertz.line_contact(force_n / self.length_mm, self.relative_radii_mm, modulus_mpa)
        return self.geometry | {
            "length_mm": self.length_mm,
            "roller_radii_mm": self.roller_radii_mm.tolist(),
            "partner_radii_mm": self.partner_radii_mm.tolist(),
            "stress_mpa": stress_mpa.tolist(),
            "half_width_mm": half_width_mm.tolist(),
            "max_contact_stress_mpa": float(stress_mpa.max()),
        }


@dataclass(frozen=True)
class PointContact:
    gap_per_mm: tuple[float, float]
    """The principal curvatures of the gap, the lesser first."""
    sharper_per_mm: tuple[float, float]
    """In those two directions, the curvature of the body that curves more."""
    room_mm: float
    """Along the flank to the nearer crest."""
    radial_share: float
    """The squared cosine between the ellipse's long axis and the way to the crests."""
    geometry: dict[str, Any] = field(default_factory=dict)
    model = "point"

    def strength(self, modulus_mpa: float, allowed_mpa: float) -> Strength:
        long_mm, short_mm, stress_mpa = hertz.point_contact(1, *self.gap_per_mm, modulus_mpa)
        flattening = max(long_mm * self.sharper_per_mm[0], short_mm * self.sharper_per_mm[1])
        return Strength((HALF_WIDTH_PER_RADIUS_AT_CAPACITY / flattening) ** 3, 0, (allowed_mpa / stress_mpa) ** 3, 0)

    def under(self, force_n: float, modulus_mpa: float) -> dict[str, Any]:
        growth = force_n ** (1 / 3)
        long_mm, short_mm, stress_mpa = (growth * one for one in hertz.point_contact(1, *self.gap_per_mm, modulus_mpa))
        reach_mm = (self.radial_share * long_mm**2 + (1 - self.radial_share) * short_mm**2) ** 0.5
        return self.geometry | {
            "gap_curvatures_per_mm": list(self.gap_per_mm),
            "half_axes_mm": [long_mm, short_mm],
            "overhang_mm": max(reach_mm - self.room_mm, 0.0),
            "max_contact_stress_mpa": stress_mpa,
        }


Contact = LineContact | PointContact
