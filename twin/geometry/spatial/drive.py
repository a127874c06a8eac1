"""A hob and the wheel that it generates, on axes at any angle.

After Balajti, "Determination of Undercutting Avoidance for Designing the Production Technology of Worm Gear Drives with
a Curved Profile". In the fixed frame the hob turns about z, and the wheel's centre is at (offset, centre distance, 0).
A place on the flank is three numbers: the radius in the thread's section at z = 0, the angle from +y about z, and z.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.helicoid import Helicoid, Section

Sign = Literal[1, -1]
HOB_AXIS = np.array([0.0, 0.0, 1.0])


def rotation(axis: int, angle_rad: float | Floats) -> Floats:
    """Right-handed rotation matrices about x, y or z, for `axis` 0, 1 or 2."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.zeros((*np.shape(angle_rad), 3, 3))
    matrix[..., axis, axis] = 1
    matrix[..., first, first] = matrix[..., second, second] = np.cos(angle_rad)
    matrix[..., second, first] = np.sin(angle_rad)
    matrix[..., first, second] = -np.sin(angle_rad)
    return matrix


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i", first, second)


class Contact(NamedTuple):
    """The meshing equation at points of the hob, in the fixed frame, for a hob that turns one radian in unit time."""

    meshing: Floats
    """The outward normal times the relative velocity: zero where the hob touches the wheel's flank."""
    matrix: Floats
    """G, 4 × 3: the flank's two tangents and the relative velocity, above the derivatives of `meshing`."""

    @property
    def folding(self) -> Floats:
        """The test for undercut: zero at a singular point, where G loses rank, and positive beyond it.

        At a contact the velocity lies in the tangent plane, so the rows for x, y and z count as two: one determinant.
        """
        along, around, velocity = np.moveaxis(self.matrix[..., :3, :], -1, 0)
        by_radius, by_angle, by_time = np.moveaxis(self.matrix[..., 3, :], -1, 0)
        e, f, g = _dot(along, along), _dot(along, around), _dot(around, around)
        first, second = _dot(along, velocity), _dot(around, velocity)
        return (by_radius * (g * first - f * second) + by_angle * (e * second - f * first)) / (e * g - f * f) - by_time


@dataclass(frozen=True)
class Drive:
    """A hob's flank and its position against the wheel."""

    flank: Helicoid
    root_radius_mm: float
    tip_radius_mm: float
    teeth: int
    centre_distance_mm: float
    shaft_angle_rad: float = math.pi / 2
    """The sum of the two helix angles, each positive in the hob's hand."""
    offset_mm: float = 0
    tilt_rad: float = 0
    taper_rad: float = 0
    """Half the cone's angle. The radius grows with z."""
    hand: Sign = 1

    @property
    def ratio(self) -> float:
        return self.flank.screw.starts / self.teeth

    @property
    def lead_parameter_mm(self) -> float:
        return self.hand * self.flank.screw.lead_parameter_mm

    @cached_property
    def wheel_centre_mm(self) -> Floats:
        return np.array([self.offset_mm, self.centre_distance_mm, 0.0])

    @cached_property
    def wheel_axes(self) -> Floats:
        """The wheel's frame as three columns, before the wheel has turned. The third is its axis."""
        return rotation(1, -self.hand * self.shaft_angle_rad) @ rotation(0, self.tilt_rad)

    def section(self, radius_mm: Floats) -> Section:
        """The hob's axial section, continued as a parabola past its ends so that a solver may step over them."""
        reserve_mm = 1e-3 * self.flank.screw.axial_module_mm
        within_mm = np.clip(
            radius_mm, self.flank.least_radius_mm + reserve_mm, self.flank.greatest_radius_mm - reserve_mm
        )
        half_mm, slope, bend = self.flank.section(within_mm)
        beyond_mm = radius_mm - within_mm
        return Section(half_mm + beyond_mm * (slope + bend * beyond_mm / 2), slope + bend * beyond_mm, bend)

    def turn_rad(self, side: Sign, places: Floats) -> Floats:
        """How far the hob has turned when its flank passes through these places."""
        advance_mm = places[..., 2] - side * self.section(places[..., 0]).half_thickness_mm
        return places[..., 1] - advance_mm / self.lead_parameter_mm

    def point_mm(self, side: Sign, places: Floats) -> Floats:
        """Places on the flank as points in the fixed frame."""
        radius_mm, angle_rad, z_mm = np.moveaxis(places, -1, 0)
        radius_mm = radius_mm + math.tan(self.taper_rad) * (z_mm - side * self.section(radius_mm).half_thickness_mm)
        return np.stack([-radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad), z_mm], axis=-1)

    def beside_wheel_mm(self, points_mm: Floats) -> Floats:
        """Points of the fixed frame in the wheel's frame that does not turn."""
        return (points_mm - self.wheel_centre_mm) @ self.wheel_axes

    def on_wheel_mm(self, side: Sign, places: Floats) -> Floats:
        """Places on the flank as points in the frame that turns with the wheel."""
        turned_back = rotation(2, self.ratio * self.turn_rad(side, places))
        return np.einsum("...ij,...j", turned_back, self.beside_wheel_mm(self.point_mm(side, places)))

    def contact(self, side: Sign, places: Floats) -> Contact:
        """The meshing equation n · v and its derivatives at these places. `side` is 1 for the flank that faces +z."""
        _, slope, bend = (side * each[..., None] for each in self.section(places[..., 0]))
        angle_rad, point = places[..., 1], self.point_mm(side, places)
        outward = np.stack([-np.sin(angle_rad), np.cos(angle_rad), np.zeros_like(angle_rad)], axis=-1)
        forward = np.cross(HOB_AXIS, outward)
        radius_mm = _dot(point, outward)[..., None]
        lead_mm = self.lead_parameter_mm
        spiral_mm = lead_mm * math.tan(self.taper_rad)

        along = outward + slope * HOB_AXIS
        around = spiral_mm * outward + radius_mm * forward + lead_mm * HOB_AXIS
        twist_mm = slope * spiral_mm - lead_mm
        normal = side * (radius_mm * (HOB_AXIS - slope * outward) + twist_mm * forward)
        normal_by_radius = side * (HOB_AXIS - (slope + radius_mm * bend) * outward + bend * spiral_mm * forward)
        normal_by_turn = np.cross(HOB_AXIS, normal)
        normal_by_angle = normal_by_turn + side * spiral_mm * (HOB_AXIS - slope * outward)

        wheel_spin = -self.ratio * self.wheel_axes[:, 2]
        spin = HOB_AXIS - wheel_spin
        velocity = np.cross(spin, point) + np.cross(wheel_spin, self.wheel_centre_mm)
        normal_cross_spin = np.cross(normal, spin)
        derivatives = (
            _dot(normal_by_radius, velocity) + _dot(normal_cross_spin, along),
            _dot(normal_by_angle, velocity) + _dot(normal_cross_spin, around),
            -_dot(normal_by_turn, velocity) - _dot(normal_cross_spin, radius_mm * forward),
        )
        tangents = np.stack([along, around, -velocity], axis=-1)
        matrix = np.concatenate([tangents, np.stack(derivatives, axis=-1)[..., None, :]], axis=-2)
        return Contact(_dot(normal, velocity), matrix)
