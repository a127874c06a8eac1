"""The flanks of worms and hobs, each given by its axial section.

A helicoid here is the flank that faces +z on a right-hand thread: z = w(r) + p θ, with the thread centred on z = 0 at
θ = 0. The other flank and the other hand are its mirror images.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from twin.base.arrays import Floats

DISC_POINTS = 41
DISC_DEGREE = 16


class Section(NamedTuple):
    """Half the thread's axial thickness, and its first and second derivatives by radius."""

    half_thickness_mm: Floats
    slope: Floats
    bend_per_mm: Floats


@dataclass(frozen=True)
class Screw:
    """The sizes that all flank forms share. Thread and groove are equally wide on the reference cylinder."""

    reference_radius_mm: float
    axial_module_mm: float
    starts: int

    @cached_property
    def lead_parameter_mm(self) -> float:
        """The axial advance for each radian, p = lead / 2π."""
        return self.starts * self.axial_module_mm / 2

    @cached_property
    def lead_angle_rad(self) -> float:
        return math.atan2(self.lead_parameter_mm, self.reference_radius_mm)

    @property
    def axial_pitch_mm(self) -> float:
        return math.pi * self.axial_module_mm

    @property
    def normal_module_mm(self) -> float:
        return self.axial_module_mm * math.cos(self.lead_angle_rad)


@dataclass(frozen=True)
class Helicoid:
    """A flank: the surface that an axial section sweeps in a screw motion."""

    screw: Screw
    section: Callable[[Floats | float], Section]
    least_radius_mm: float
    greatest_radius_mm: float
    """The section exists between these two radii."""
    edge: "StraightEdge | None" = None
    """The line that sweeps it, where there is one."""

    @property
    def normal_pressure_angle_rad(self) -> float:
        """The normal pressure angle on the reference cylinder: tan αn = tan αx cos γ."""
        slope = float(self.section(self.screw.reference_radius_mm).slope)
        return math.atan(-slope * math.cos(self.screw.lead_angle_rad))

    def wire_centre(self, contact_radius_mm: float, wire_radius_mm: float) -> tuple[float, float]:
        """The centre of a wire or ball that touches at this radius: its own radius, and its z in the axial section.

        The flank's normal is (−w′, −p / r, 1) in the radial, tangential and axial directions.
        """
        half_thickness_mm, slope, _ = map(float, self.section(contact_radius_mm))
        lead_mm = self.screw.lead_parameter_mm
        axial_mm = wire_radius_mm / math.hypot(slope, lead_mm / contact_radius_mm, 1)
        radial_mm, behind_mm = contact_radius_mm - axial_mm * slope, axial_mm * lead_mm / contact_radius_mm
        place_mm = half_thickness_mm + axial_mm + lead_mm * math.atan2(behind_mm, radial_mm)
        return math.hypot(radial_mm, behind_mm), place_mm


@dataclass(frozen=True)
class StraightEdge:
    """A straight cutting edge in a screw motion. It lies in a plane parallel to the axis."""

    offset_mm: float | Floats
    """From the axis to that plane: zero for ZA, the base radius for ZI, and negative for ZN."""
    slope: float
    """Axial fall for each unit of reach."""
    lead_parameter_mm: float

    def reach_mm(self, radius_mm: float | Floats) -> Floats:
        """The distance along the edge from its point nearest the axis to this radius, seen along the axis."""
        return np.sqrt(radius_mm * radius_mm - self.offset_mm * self.offset_mm)

    def angle_ahead_rad(self, radius_mm: float | Floats) -> Floats:
        """The angle about the axis from the direction of reach to the edge's point at this radius."""
        return np.arcsin(self.offset_mm / radius_mm)

    def axial_mm(self, radius_mm: float | Floats) -> Floats:
        """The swept flank's axial section in the direction of reach, with the point nearest the axis as zero."""
        return -self.slope * self.reach_mm(radius_mm) - self.lead_parameter_mm * self.angle_ahead_rad(radius_mm)


def archimedean(screw: Screw, normal_pressure_angle_rad: float) -> Helicoid:
    """The flank form ZA, which is straight in the axial section."""
    return _ruled(screw, 0, math.tan(normal_pressure_angle_rad) / math.cos(screw.lead_angle_rad))


def involute(screw: Screw, normal_pressure_angle_rad: float) -> Helicoid:
    """The flank form ZI, swept by a tangent of the base helix. The base lead angle has cos γb = cos γ cos αn."""
    base_slope = math.tan(math.acos(math.cos(screw.lead_angle_rad) * math.cos(normal_pressure_angle_rad)))
    return _ruled(screw, screw.lead_parameter_mm / base_slope, base_slope)


def convolute(screw: Screw, normal_pressure_angle_rad: float, straight_in: Literal["thread", "groove"]) -> Helicoid:
    """The flank form ZN: straight in the normal section through the middle of the thread (a hob) or the groove."""
    tangent, lead_rad = math.tan(normal_pressure_angle_rad), screw.lead_angle_rad
    half_width_mm = math.pi * screw.normal_module_mm / (4 if straight_in == "thread" else -4)
    run = math.hypot(1, tangent * math.sin(lead_rad))
    offset_mm = -(screw.reference_radius_mm * tangent + half_width_mm) * math.sin(lead_rad) / run
    return _ruled(screw, offset_mm, tangent * math.cos(lead_rad) / run)


def disc_ground(
    screw: Screw, normal_pressure_angle_rad: float, disc_diameter_mm: float, groove_depth_mm: float
) -> Helicoid:
    """The flank form ZK: the envelope of a conical disc that is tilted by the lead angle.

    The disc cuts `groove_depth_mm` below the datum. The section is a Chebyshev fit to the line of contact.
    """
    sin, cos = math.sin(normal_pressure_angle_rad), math.cos(normal_pressure_angle_rad)
    lead_rad, lead_mm = screw.lead_angle_rad, screw.lead_parameter_mm
    datum_mm = disc_diameter_mm / 2 - groove_depth_mm
    centres_mm = screw.reference_radius_mm + datum_mm
    deepest_mm = min(1.2 * groove_depth_mm + screw.normal_module_mm / 2, 0.6 * screw.reference_radius_mm)
    highest_mm = min(2.6 * screw.normal_module_mm, 0.8 * datum_mm)
    nodes = (1 - np.cos(np.linspace(0, np.pi, DISC_POINTS))) / 2
    disc_mm = datum_mm + deepest_mm - nodes * (deepest_mm + highest_mm)
    lateral_mm = (disc_mm - datum_mm) * sin / cos - math.pi * screw.normal_module_mm / 4

    # The disc touches where its normal is square to the screw motion: a cos φ + b sin φ = c.
    along_cosine = -math.sin(lead_rad) * (disc_mm * cos + lateral_mm * sin)
    along_sine = sin * (centres_mm * math.cos(lead_rad) + lead_mm * math.sin(lead_rad))
    constant = cos * (lead_mm * math.cos(lead_rad) - centres_mm * math.sin(lead_rad))
    reach = np.hypot(along_cosine, along_sine)
    angle_rad = np.arcsin(np.clip(constant / reach, -1, 1)) - np.arctan2(along_cosine, along_sine)

    x_mm, tangential_mm = centres_mm - disc_mm * np.cos(angle_rad), disc_mm * np.sin(angle_rad)
    y_mm = tangential_mm * math.cos(lead_rad) - lateral_mm * math.sin(lead_rad)
    z_mm = tangential_mm * math.sin(lead_rad) + lateral_mm * math.cos(lead_rad)
    radius_mm = np.hypot(x_mm, y_mm)
    curve = np.polynomial.Chebyshev.fit(radius_mm, z_mm - lead_mm * np.arctan2(y_mm, x_mm), DISC_DEGREE)
    return _through_reference(screw, (curve, curve.deriv(), curve.deriv(2)), radius_mm.min(), radius_mm.max())


def circular_arc(screw: Screw, arc_radius_mm: float, arc_centre_mm: float) -> Helicoid:
    """A flank whose axial section is a concave arc, with its centre `arc_centre_mm` from the axis."""

    def run_mm(radius_mm: Floats | float) -> Floats:
        return np.sqrt(arc_radius_mm**2 - np.square(arc_centre_mm - radius_mm))

    derivatives = (
        lambda radius_mm: -run_mm(radius_mm),
        lambda radius_mm: (radius_mm - arc_centre_mm) / run_mm(radius_mm),
        lambda radius_mm: arc_radius_mm**2 / run_mm(radius_mm) ** 3,
    )
    return _through_reference(screw, derivatives, max(arc_centre_mm - arc_radius_mm, 0), arc_centre_mm + arc_radius_mm)


def through_points(screw: Screw, radii_mm: Sequence[float], half_thicknesses_mm: Sequence[float]) -> Helicoid:
    """A flank whose axial section is a cubic spline through points in ascending radius. Only their shape counts."""
    from scipy.interpolate import CubicSpline  # slow to import, and few checks need it

    curve = CubicSpline(radii_mm, half_thicknesses_mm)
    return _through_reference(screw, (curve, curve.derivative(), curve.derivative(2)), radii_mm[0], radii_mm[-1])


def _ruled(screw: Screw, offset_mm: float, slope: float) -> Helicoid:
    """The helicoid that a straight edge sweeps."""
    edge = StraightEdge(offset_mm, slope, screw.lead_parameter_mm)
    twist_mm2 = screw.lead_parameter_mm * offset_mm

    lift_mm = screw.axial_pitch_mm / 4 - float(edge.axial_mm(screw.reference_radius_mm))

    def section(radius_mm: Floats | float) -> Section:
        reach_mm, twist_mm = edge.reach_mm(radius_mm), twist_mm2 / radius_mm
        rise = (twist_mm - slope * radius_mm) / reach_mm
        bend_per_mm = (-slope - twist_mm / radius_mm - rise * radius_mm / reach_mm) / reach_mm
        axial_mm = -slope * reach_mm - edge.lead_parameter_mm * edge.angle_ahead_rad(radius_mm)
        return Section(axial_mm + lift_mm, rise, bend_per_mm)

    return Helicoid(screw, section, abs(float(offset_mm)), math.inf, edge)


def _through_reference(
    screw: Screw, derivatives: Sequence[Callable[..., Floats]], least_radius_mm: float, greatest_radius_mm: float
) -> Helicoid:
    """A helicoid from a section and its two derivatives, moved to be half a pitch thick at the reference radius."""
    shape, slope, bend = derivatives
    lift_mm = screw.axial_pitch_mm / 4 - float(shape(screw.reference_radius_mm))

    def section(radius_mm: Floats | float) -> Section:
        return Section(shape(radius_mm) + lift_mm, slope(radius_mm), bend(radius_mm))

    return Helicoid(screw, section, float(least_radius_mm), float(greatest_radius_mm))
