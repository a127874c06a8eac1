"""One side of a hob's tooth in the axial section: main flank, any tip flank, and the roundings between them.

The tip is shaped in the axial section shrunk by cos γ, which is the normal section to first order. A point's profile
angle is that of its normal there to the hob's axis: the pressure angle on the flank, a right angle on the tip.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.helicoid import Helicoid
from twin.geometry.solving import ConvergenceError, find_root


class ToothError(ValueError):
    """The pieces asked for do not fit on the tooth."""


class AxialPoints(NamedTuple):
    """Points of the axial section with their outward normals, which need not be of unit length."""

    radius_mm: Floats
    half_thickness_mm: Floats
    normal_radial: Floats
    normal_axial: Floats


@dataclass(frozen=True)
class Piece:
    """A smooth piece of the tooth's profile. `shape` takes a radius, or an arc's angle, from `start` to `end`."""

    name: str
    """ramp, flank, blend, tip_flank or corner."""
    shape: Callable[[Floats], AxialPoints]
    start: float
    end: float

    def at(self, share: Floats | float) -> AxialPoints:
        """Points at shares from 0, at the end nearer the root, to 1.

        A sharp corner is a point with a fan of normals.
        """
        return self.shape(np.add(self.start, share * (self.end - self.start)))


@dataclass(frozen=True)
class TipFlank:
    """A straight flank that leaves the main one `height_mm` below the tip.

    One with a larger pressure angle is an auxiliary flank, and is rounded into the main one. One with a smaller angle
    is a protuberance, and meets the main flank in a hollow corner.
    """

    height_mm: float
    pressure_angle_rad: float
    blend_radius_mm: float = 0.0


@dataclass(frozen=True)
class Ramp:
    """A thickening of the tooth towards its root, which relieves or chamfers the gear's tip."""

    height_mm: float
    """From the tip down to where it begins."""
    added_slope: float
    """Half the normal thickness that it adds for each unit of depth: the rise in the pressure angle's tangent."""
    is_chamfer: bool


def ramp_pieces(flank: Helicoid, lowest_radius_mm: float, tip_radius_mm: float, ramps: Sequence[Ramp]) -> list[Piece]:
    """A piece for each ramp, from `lowest_radius_mm` up to its beginning. Each stands on the ones before it."""
    cos_lead = math.cos(flank.screw.lead_angle_rad)

    def piece(count: int) -> Piece:
        slope = sum(ramp.added_slope for ramp in ramps[:count]) / cos_lead
        at_axis_mm = sum(ramp.added_slope * (tip_radius_mm - ramp.height_mm) for ramp in ramps[:count]) / cos_lead

        def shape(radius_mm: Floats) -> AxialPoints:
            _, half_thickness_mm, radial, axial = _on_flank(flank, radius_mm)
            return AxialPoints(radius_mm, half_thickness_mm + at_axis_mm - slope * radius_mm, radial + slope, axial)

        return Piece("ramp", shape, lowest_radius_mm, tip_radius_mm - ramps[count - 1].height_mm)

    return [piece(count + 1) for count in range(len(ramps))]


def hob_tooth(
    flank: Helicoid,
    lowest_radius_mm: float,
    tip_radius_mm: float,
    corner_radius_mm: float,
    tip_flank: TipFlank | None = None,
) -> list[Piece]:
    """The pieces of a tooth from `lowest_radius_mm` up to the tip land. `tip_radius_mm` is half the tip diameter."""
    if lowest_radius_mm <= flank.least_radius_mm or tip_radius_mm > flank.greatest_radius_mm:
        raise ToothError(f"its flank form ends inside the radii {lowest_radius_mm:.3f} to {tip_radius_mm:.3f} mm")
    cos_lead = math.cos(flank.screw.lead_angle_rad)
    pieces = [Piece("flank", lambda radius_mm: _on_flank(flank, radius_mm), lowest_radius_mm, tip_radius_mm)]
    if tip_flank is not None:
        junction_mm = tip_radius_mm - tip_flank.height_mm
        if not lowest_radius_mm < junction_mm < tip_radius_mm:
            raise ToothError("its tip flank must begin between the root and the tip")
        junction = (junction_mm, float(flank.section(junction_mm).half_thickness_mm) * cos_lead)
        profile_angle_rad = tip_flank.pressure_angle_rad
        pieces, first_mm = [replace(pieces[0], end=junction_mm)], junction_mm
        if profile_angle_rad > _in_normal_section(pieces[0].at(1), cos_lead)[2]:
            pieces = _rounded(pieces[0], "blend", junction, profile_angle_rad, tip_flank.blend_radius_mm, cos_lead)
            first_mm = float(pieces[-1].at(1).radius_mm)
        if first_mm >= tip_radius_mm:
            raise ToothError("its blend leaves no tip flank")
        pieces.append(Piece("tip_flank", _line(junction, profile_angle_rad, cos_lead), first_mm, tip_radius_mm))
    pieces[-1:] = _rounded(pieces[-1], "corner", (tip_radius_mm, 0), math.pi / 2, corner_radius_mm, cos_lead)
    if pieces[-1].at(1).half_thickness_mm < -1e-3 * flank.screw.axial_module_mm:
        raise ToothError("its two sides meet below the tip")
    return pieces


def protuberance(
    flank: Helicoid, tip_radius_mm: float, corner_radius_mm: float, amount_mm: float, pressure_angle_rad: float
) -> TipFlank:
    """The tip flank whose corner stands `amount_mm` proud of the main flank, along that flank's normal."""
    cos_lead = math.cos(flank.screw.lead_angle_rad)
    centre_radius_mm = tip_radius_mm - corner_radius_mm
    _, width_mm, profile_angle_rad = _in_normal_section(_on_flank(flank, np.asarray(centre_radius_mm)), cos_lead)
    centre_width_mm = width_mm + (amount_mm - corner_radius_mm) / math.cos(profile_angle_rad)

    def beyond_tip_flank_mm(radius_mm: float) -> float:
        across_mm = float(flank.section(radius_mm).half_thickness_mm) * cos_lead - centre_width_mm
        along_normal_mm = (radius_mm - centre_radius_mm) * math.sin(pressure_angle_rad)
        return along_normal_mm + across_mm * math.cos(pressure_angle_rad) - corner_radius_mm

    try:
        junction_mm = find_root(beyond_tip_flank_mm, flank.screw.reference_radius_mm, tip_radius_mm)
    except ConvergenceError:
        raise ToothError("its protuberance does not return to the flank above the datum line") from None
    return TipFlank(tip_radius_mm - junction_mm, pressure_angle_rad)


def full_corner_radius_mm(flank: Helicoid, tip_radius_mm: float) -> float:
    """The rounding at which the two corners of a tooth with no tip flank meet. The tooth must not be pointed."""
    cos_lead = math.cos(flank.screw.lead_angle_rad)

    def rounding_and_land_mm(radius_mm: float) -> tuple[float, float]:
        _, width_mm, profile_angle_rad = _in_normal_section(_on_flank(flank, np.asarray(radius_mm)), cos_lead)
        rounding_mm = (tip_radius_mm - radius_mm) / (1 - math.sin(profile_angle_rad))
        return rounding_mm, width_mm - rounding_mm * math.cos(profile_angle_rad)

    lowest_mm = max(tip_radius_mm - flank.screw.axial_module_mm, flank.least_radius_mm * (1 + 1e-6))
    touching_mm = find_root(lambda radius_mm: rounding_and_land_mm(radius_mm)[1], lowest_mm, tip_radius_mm)
    return rounding_and_land_mm(touching_mm)[0]


def _on_flank(flank: Helicoid, radius_mm: Floats) -> AxialPoints:
    half_thickness_mm, slope, _ = flank.section(radius_mm)
    return AxialPoints(radius_mm, half_thickness_mm, -slope, slope**0)


def _in_normal_section(point: AxialPoints, cos_lead: float) -> tuple[float, float, float]:
    """A point's radius, half width and profile angle in the section shrunk by cos γ."""
    profile_angle_rad = math.atan2(point.normal_radial * cos_lead, point.normal_axial)
    return float(point.radius_mm), float(point.half_thickness_mm) * cos_lead, profile_angle_rad


def _line(through: tuple[float, float], profile_angle_rad: float, cos_lead: float) -> Callable[[Floats], AxialPoints]:
    """A straight piece's shape, which passes `through` a radius and half width."""

    def shape(radius_mm: Floats) -> AxialPoints:
        width_mm = through[1] - (radius_mm - through[0]) * math.tan(profile_angle_rad)
        ones = np.ones_like(width_mm)
        return AxialPoints(
            radius_mm,
            width_mm / cos_lead,
            math.sin(profile_angle_rad) * ones,
            math.cos(profile_angle_rad) * cos_lead * ones,
        )

    return shape


def _rounded(
    piece: Piece, name: str, through: tuple[float, float], profile_angle_rad: float, rounding_mm: float, cos_lead: float
) -> list[Piece]:
    """The piece cut short, and an arc from it to the line that passes `through` a radius and half width."""

    def centre(radius_mm: float) -> tuple[float, float, float]:
        _, width_mm, own_angle_rad = _in_normal_section(piece.shape(np.asarray(radius_mm)), cos_lead)
        inwards_mm = rounding_mm * math.sin(own_angle_rad), rounding_mm * math.cos(own_angle_rad)
        return radius_mm - inwards_mm[0], width_mm - inwards_mm[1], own_angle_rad

    def beyond_line_mm(radius_mm: float) -> float:
        at_radius_mm, at_width_mm, _ = centre(radius_mm)
        radial_mm, axial_mm = at_radius_mm - through[0], at_width_mm - through[1]
        return radial_mm * math.sin(profile_angle_rad) + axial_mm * math.cos(profile_angle_rad) + rounding_mm

    try:
        end_mm = find_root(beyond_line_mm, piece.start, piece.end) if rounding_mm > 1e-9 else piece.end
    except ConvergenceError:
        raise ToothError(
            f"a {name} radius of {rounding_mm:g} mm does not fit on its {piece.name.replace('_', ' ')}"
        ) from None
    centre_radius_mm, centre_width_mm, first_angle_rad = centre(end_mm)

    def arc(angle_rad: Floats) -> AxialPoints:
        sin, cos = np.sin(angle_rad), np.cos(angle_rad)
        return AxialPoints(
            centre_radius_mm + rounding_mm * sin, (centre_width_mm + rounding_mm * cos) / cos_lead, sin, cos * cos_lead
        )

    return [replace(piece, end=end_mm), Piece(name, arc, first_angle_rad, profile_angle_rad)]
