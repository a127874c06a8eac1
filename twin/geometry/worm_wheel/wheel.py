"""A worm wheel as its hob cuts it. In each plane parallel to the mid-plane, the hob's section is a rack.

The wheel turns about z, the mid-plane is z = 0, and the hob lies along y on the +x side, in the gap that is centred on
+x. Everything is solved for the gap's +y flank on a right-hand drive, in the plane `offset_mm` = z. The other flank is
that one turned half round about x, and the other hand is its mirror image in the mid-plane.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.base.arrays import Floats
from twin.geometry.helicoid import Helicoid
from twin.geometry.hob.tooth import Piece, hob_tooth

Mask = NDArray[np.bool_]

FLANK_SAMPLES = 40
CORNER_SAMPLES = 48
# A section that is square to the pitch line generates at infinity. This keeps that point finite.
LEAST_SLOPE = 1e-12
ROUNDING_RAD = 1e-13


class Contact(NamedTuple):
    """Points of the hob's flank, each at the moment when it touches the wheel."""

    height_mm: Floats
    """Above the pitch line, away from the wheel's axis."""
    slope: Floats
    """The section's rise along the hob's axis for each unit towards the wheel: minus the pressure angle's tangent."""
    along_mm: Floats
    """From the pitch point, along the hob's axis."""
    travel_mm: Floats
    """How far the hob's thread has then moved from the middle."""
    radius_mm: Floats
    """On the wheel."""
    angle_rad: Floats
    """On the wheel, from the middle of the gap."""
    regularity_mm: Floats
    """Zero at a singular point, and negative where the generated curve runs backwards."""

    @property
    def is_shadowed(self) -> Mask:
        """An overhang above the pitch line: the same point has already cut deeper, so its contact is in the air."""
        return (self.slope > 0) & (self.height_mm > 0)


@dataclass(frozen=True)
class WormWheel:
    """A wheel's blank and the hob that cuts it, on axes at right angles."""

    flank: Helicoid
    teeth: int
    centre_distance_mm: float
    hob_tip_radius_mm: float
    """Half the hob's tip diameter."""
    corner_radius_mm: float
    face_width_mm: float
    throat_radius_mm: float
    """The blank's radius in the mid-plane. The throat is an arc about the hob's axis."""
    outside_radius_mm: float
    hand: int = 1
    """+1 for right and −1 for left."""

    @property
    def pitch_radius_mm(self) -> float:
        return self.teeth * self.flank.screw.axial_module_mm / 2

    @property
    def pitch_line_mm(self) -> float:
        """The distance from the hob's axis to the pitch line."""
        return self.centre_distance_mm - self.pitch_radius_mm

    @property
    def profile_shift(self) -> float:
        screw = self.flank.screw
        return (self.pitch_line_mm - screw.reference_radius_mm) / screw.axial_module_mm

    @property
    def root_radius_mm(self) -> float:
        return self.centre_distance_mm - self.hob_tip_radius_mm

    @property
    def throat_arc_mm(self) -> float:
        return self.centre_distance_mm - self.throat_radius_mm

    @property
    def lowest_hob_radius_mm(self) -> float:
        """Nothing nearer the hob's axis can touch the blank."""
        return max(self.throat_arc_mm, self.flank.least_radius_mm * (1 + 1e-6) + 1e-6)

    @cached_property
    def tooth(self) -> list[Piece]:
        """The hob's flank and its corner. Raises `ToothError` where they do not fit."""
        return hob_tooth(self.flank, self.lowest_hob_radius_mm, self.hob_tip_radius_mm, self.corner_radius_mm)

    @property
    def flank_end_mm(self) -> float:
        """The hob's radius at which its corner begins."""
        return self.tooth[0].end

    @property
    def reach_mm(self) -> float:
        """The offset at which the hob's tip leaves a blank of any width."""
        return math.sqrt(self.hob_tip_radius_mm**2 - (self.centre_distance_mm - self.outside_radius_mm) ** 2)

    def offsets_mm(self, count: int) -> Floats:
        """Planes at even steps across as much of the face as the hob cuts."""
        return np.linspace(-1, 1, count) * min(self.face_width_mm / 2, self.reach_mm)

    def hob_radii_mm(self, count: int) -> Floats:
        return np.linspace(self.lowest_hob_radius_mm, self.flank_end_mm, count)

    def blank_radius_mm(self, offset_mm: Floats | float) -> Floats:
        return np.minimum(self.centre_distance_mm - leg_mm(self.throat_arc_mm, offset_mm), self.outside_radius_mm)

    def contact(self, offset_mm: Floats | float, hob_radius_mm: Floats | float) -> Contact:
        """Where and when points of the hob's flank touch the wheel: as their normal passes through the pitch point.

        The arguments broadcast. A radius that does not reach its plane gives a point far outside the blank.
        """
        lead_mm, pitch_mm = self.flank.screw.lead_parameter_mm, self.pitch_radius_mm
        half_thickness_mm, rise, bend_per_mm = self.flank.section(hob_radius_mm)
        towards_mm = leg_mm(hob_radius_mm, offset_mm)
        cos, sin = towards_mm / hob_radius_mm, np.divide(offset_mm, hob_radius_mm)
        twist = lead_mm * sin / hob_radius_mm
        slope = rise * cos - twist
        slope = np.where(np.abs(slope) < LEAST_SLOPE, -LEAST_SLOPE, slope)
        curving_per_mm = bend_per_mm * cos**2 + (rise * sin**2 + 2 * twist * cos) / hob_radius_mm

        height_mm = self.pitch_line_mm - towards_mm
        along_mm, from_axis_mm = height_mm / slope, pitch_mm + height_mm
        travel_mm = along_mm - half_thickness_mm - lead_mm * np.arctan2(offset_mm, towards_mm)
        return Contact(
            height_mm,
            slope,
            along_mm,
            travel_mm,
            np.sqrt(along_mm**2 + from_axis_mm**2),
            np.arctan2(along_mm, from_axis_mm) - travel_mm / pitch_mm,
            from_axis_mm + (along_mm + along_mm**2 * curving_per_mm) / slope,
        )

    def gap_angle_rad(self, offset_mm: Floats | float, radius_mm: Floats) -> Floats:
        """How far round the hob cuts at each radius of the wheel, or −∞ below the root.

        It follows points of the real tooth along their paths, so it never overstates the cut.
        """
        hob_mm, half_thickness_mm = self._outline_mm
        offset_mm, radius_mm = np.asarray(offset_mm)[..., None], np.asarray(radius_mm)[..., None]
        towards_mm = leg_mm(hob_mm, offset_mm)
        place_mm = half_thickness_mm + self.flank.screw.lead_parameter_mm * np.arctan2(offset_mm, towards_mm)
        from_axis_mm = self.centre_distance_mm - towards_mm
        along_mm = leg_mm(radius_mm, from_axis_mm)
        # A point crosses each radius twice, coming in and going out, equally far to either side.
        swing_rad = np.abs(np.arctan2(along_mm, from_axis_mm) - along_mm / self.pitch_radius_mm)
        return np.where(radius_mm >= from_axis_mm, place_mm / self.pitch_radius_mm + swing_rad, -np.inf).max(axis=-1)

    def tooth_thickness_mm(self, offset_mm: Floats | float, radius_mm: Floats) -> Floats:
        """The tooth thickness along a circle. Negative where neighbouring gaps overlap."""
        gap_rad = self.gap_angle_rad(offset_mm, radius_mm) + self.gap_angle_rad(-offset_mm, radius_mm)
        return radius_mm * (math.tau / self.teeth - np.maximum(gap_rad, 0))

    def fillet_interference_mm(self, worm_tip_radius_mm: float) -> float:
        """How deep a sharp worm's tip runs into the fillet, with the flanks in contact.

        Each point of the hob's corner touches the fillet once, so this is how far the tip stands out of that corner.
        """
        if self.flank_end_mm >= worm_tip_radius_mm - 1e-9:
            return 0.0
        corner = self.tooth[1].at(np.linspace(0, 1, 400) ** 2)
        wider_mm = self.flank.section(worm_tip_radius_mm).half_thickness_mm - corner.half_thickness_mm
        across_mm = wider_mm * math.cos(self.flank.screw.lead_angle_rad)
        return float(np.hypot(across_mm, worm_tip_radius_mm - corner.radius_mm).min())

    def is_cut_away(self, offset_mm: Floats | float, contact: Contact) -> Mask:
        """Whether another part of the hob removes the point that this contact generates."""
        return self.gap_angle_rad(offset_mm, contact.radius_mm) > contact.angle_rad + ROUNDING_RAD

    @cached_property
    def _outline_mm(self) -> tuple[Floats, Floats]:
        flank, corner = self.tooth
        # A slight undercut is made where the corner begins, so the points crowd there.
        shares = np.linspace(0, 1, CORNER_SAMPLES if self.corner_radius_mm else 2)[1:] ** 2
        on_flank, on_corner = flank.at(np.linspace(0, 1, FLANK_SAMPLES)), corner.at(shares)
        return (
            np.append(on_flank.radius_mm, on_corner.radius_mm),
            np.append(on_flank.half_thickness_mm, on_corner.half_thickness_mm),
        )


def leg_mm(hypotenuse_mm: Floats | float, other_leg_mm: Floats | float) -> Floats:
    """A right triangle's second leg, √(c² − a²). Zero where there is no such triangle."""
    return np.sqrt(np.maximum(np.square(hypotenuse_mm) - np.square(other_leg_mm), 0))
