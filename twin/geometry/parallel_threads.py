"""Where two threads on parallel axes touch, and how they curve there.

Near the contact each flank is a height z over the plane square to the axes. The first lies below, about the origin; the
second lies above, about (`centre_mm`, 0), which is negative for a nut round the first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats


class NoContactError(ValueError):
    """The two leads differ by more than the flank's slope can make up."""


@dataclass(frozen=True)
class Touching:
    """The contact of two threads: points of the first flank's axial section, each turned to where it can touch."""

    radius_mm: Floats
    slope: Floats
    lead_parameter_mm: float
    """Signed by hand, as is the other's."""
    other_lead_parameter_mm: float
    centre_mm: float

    @cached_property
    def angle_rad(self) -> Floats:
        """The angle of each point from the line of centres. Raises `NoContactError`."""
        # Both screw motions must lie in the tangent plane, which fixes that plane's slope across the line of centres.
        across = (self.lead_parameter_mm - self.other_lead_parameter_mm) / self.centre_mm
        around = self.lead_parameter_mm / self.radius_mm
        steepest = np.hypot(self.slope, around)
        if np.any(abs(across) >= steepest):
            raise NoContactError
        return np.arctan2(around, -self.slope) - np.arcsin(across / steepest)

    @cached_property
    def place_mm(self) -> Floats:
        """The points in plan view, as x + iy."""
        return self.radius_mm * np.exp(1j * self.angle_rad)

    @cached_property
    def gradient(self) -> Floats:
        """The gradient of the common tangent plane, as ∂z/∂x + i ∂z/∂y."""
        return (self.slope + 1j * self.lead_parameter_mm / self.radius_mm) * np.exp(1j * self.angle_rad)

    @property
    def other_radius_mm(self) -> Floats:
        return np.abs(self.place_mm - self.centre_mm)

    @property
    def other_slope(self) -> Floats:
        """The slope that the second flank's axial section must have at each point."""
        return np.real(self.gradient * np.conj(self.place_mm - self.centre_mm)) / self.other_radius_mm

    def height_mm(self, section_mm: Floats) -> Floats:
        return section_mm + self.lead_parameter_mm * self.angle_rad

    def other_section_mm(self, section_mm: Floats) -> Floats:
        """The second flank's axial section, but for a constant."""
        other_angle_rad = np.angle((self.place_mm - self.centre_mm) / -self.centre_mm)
        return self.height_mm(section_mm) - self.other_lead_parameter_mm * other_angle_rad

    def curvatures_per_mm(self, bend_per_mm: Floats, other_bend_per_mm: Floats) -> tuple[Floats, Floats]:
        """Each flank's curvature tensor in one orthonormal basis of the tangent plane. Convex is positive.

        The bends are the second derivatives of the two axial sections.
        """
        gradient = np.stack([self.gradient.real, self.gradient.imag], axis=-1)
        stretch = np.sqrt(1 + np.abs(self.gradient) ** 2)[..., None, None]
        # The plan view of a unit step in the tangent plane: shortened along the gradient only.
        plan = np.eye(2) - gradient[..., :, None] * gradient[..., None, :] / (stretch * (1 + stretch))
        first = _hessian(self.place_mm, self.slope, bend_per_mm, self.lead_parameter_mm)
        second = _hessian(
            self.place_mm - self.centre_mm, self.other_slope, other_bend_per_mm, self.other_lead_parameter_mm
        )
        return -plan @ first @ plan / stretch, plan @ second @ plan / stretch


def _hessian(place_mm: Floats, slope: Floats, bend_per_mm: Floats, lead_parameter_mm: float) -> Floats:
    """The second derivatives by x and y of a helicoid z = w(r) + p θ."""
    radius_mm, angle_rad = np.abs(place_mm), np.angle(place_mm)
    twist_per_mm = -lead_parameter_mm / radius_mm**2
    polar = np.moveaxis(np.array([[bend_per_mm, twist_per_mm], [twist_per_mm, slope / radius_mm]]), -1, 0)
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    turn = np.moveaxis(np.array([[cos, -sin], [sin, cos]]), -1, 0)
    return turn @ polar @ turn.swapaxes(-1, -2)
