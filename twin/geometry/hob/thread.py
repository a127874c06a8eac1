"""A hob's thread, and the rack that it acts as.

Turning a hob equals shifting it along its axis, and feeding it equals shifting it along the tooth. So the envelope of
both motions touches the thread where its normal is square to the tooth direction: on its outline seen that way.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.helicoid import Helicoid, Screw
from twin.geometry.hob.tooth import AxialPoints, Piece, Ramp, TipFlank, ToothError, hob_tooth, ramp_pieces

NORMAL_SECTION_STEPS = 5


class Outline(NamedTuple):
    """Points of the rack in its normal section, with outward normals of any length. Height is towards the tip."""

    half_width_mm: Floats
    height_mm: Floats
    normal_width: Floats
    normal_height: Floats


@dataclass(frozen=True)
class HobThread:
    """A hob's thread, new or sharpened. `flank` is the new hob's. What depends on the pieces may raise `ToothError`."""

    flank: Helicoid
    addendum_mm: float
    dedendum_mm: float
    """The flank is followed this far below the datum, or as far as its form goes."""
    corner_radius_mm: float
    tip_flank: TipFlank | None = None
    inset_mm: float = 0.0
    """How far sharpening has moved the radially relieved tooth towards the axis. The lead stays."""
    ramps: tuple[Ramp, ...] = ()
    """In order from the tip."""

    @cached_property
    def screw(self) -> Screw:
        """The thread's sizes as sharpened. The hob is swivelled by this lead angle."""
        new = self.flank.screw
        return replace(new, reference_radius_mm=new.reference_radius_mm - self.inset_mm)

    @property
    def tip_radius_mm(self) -> float:
        """Half the tip diameter, as sharpened."""
        return self.screw.reference_radius_mm + self.addendum_mm

    @property
    def has_protuberance(self) -> bool:
        return self.tip_flank is not None and "blend" not in (piece.name for piece in self.pieces)

    @cached_property
    def pieces(self) -> list[Piece]:
        """The pieces of the new hob's tooth, from the root to the tip, as if it had no ramps."""
        datum_mm = self.flank.screw.reference_radius_mm
        lowest_mm = max(datum_mm - self.dedendum_mm, self.flank.least_radius_mm + 1e-6 * datum_mm)
        return hob_tooth(self.flank, lowest_mm, datum_mm + self.addendum_mm, self.corner_radius_mm, self.tip_flank)

    @cached_property
    def ramp_pieces(self) -> list[tuple[Ramp, Piece]]:
        """The ramps that begin within the depth to which the flank is followed."""
        flank, tip_mm = self.pieces[0], self.flank.screw.reference_radius_mm + self.addendum_mm
        reached = [ramp for ramp in self.ramps if tip_mm - ramp.height_mm > flank.start]
        return list(zip(reached, ramp_pieces(self.flank, flank.start, tip_mm, reached), strict=True))

    def axial(self, piece: Piece, share: Floats | float) -> AxialPoints:
        """Points of a piece in the axial section, as sharpened."""
        radius_mm, *rest = piece.at(share)
        return AxialPoints(radius_mm - self.inset_mm, *rest)

    def outline(self, piece: Piece, share: Floats | float) -> Outline:
        """Points of a piece on the thread's outline, seen along the gear's tooth. This is the rack that cuts."""
        radius_mm, half_thickness_mm, radial, axial = self.axial(piece, share)
        lead_mm, lead_rad = self.screw.lead_parameter_mm, self.screw.lead_angle_rad
        backward = lead_mm * axial / radius_mm
        # Screwed on by `turn_rad`, the normal keeps its length about the axis, and must have this part sideways.
        sideways = math.tan(lead_rad) * axial
        upward_squared = radial * radial + backward * backward - sideways * sideways
        if not (upward_squared.min() if upward_squared.ndim else upward_squared) > 0:
            raise ToothError(f"its lead angle, {math.degrees(lead_rad):.1f}°, is too steep for so upright a flank")
        upward = np.sqrt(upward_squared)
        turn_rad = np.arctan2(backward, radial) - np.arctan2(sideways, upward)
        along_axis_mm = half_thickness_mm + lead_mm * turn_rad
        return Outline(
            along_axis_mm * math.cos(lead_rad) - radius_mm * np.sin(turn_rad) * math.sin(lead_rad),
            radius_mm * np.cos(turn_rad) - self.screw.reference_radius_mm,
            axial / math.cos(lead_rad),
            upward,
        )

    def axial_profile_mm(self, points_per_piece: int = 9) -> Floats:
        """The axial section, as rows of half the thickness and the radius, from the root to the tip land."""
        shares = np.linspace(0, 1, points_per_piece)
        pieces = list(self.pieces)
        for _, ramp in self.ramp_pieces:
            pieces[:1] = ramp, replace(pieces[0], start=ramp.end)
        sections = [self.axial(piece, shares) for piece in pieces]
        rows = np.vstack([np.column_stack([found.half_thickness_mm, found.radius_mm]) for found in sections])
        steps_mm = np.hypot(*np.diff(rows, axis=0).T)
        return rows[np.concatenate([[True], steps_mm > 1e-9 * self.screw.axial_module_mm])]

    def normal_profile_mm(self, points_per_piece: int = 9) -> Floats:
        """The section square to the reference helix through the middle of the thread, by Newton's method."""
        half_thickness_mm, radius_mm = self.axial_profile_mm(points_per_piece).T
        lead_mm, lead_rad = self.screw.lead_parameter_mm, self.screw.lead_angle_rad
        run_mm = radius_mm / math.tan(lead_rad)
        turn_rad = np.zeros_like(radius_mm)
        for _ in range(NORMAL_SECTION_STEPS):
            off_plane_mm = half_thickness_mm + lead_mm * turn_rad + run_mm * np.sin(turn_rad)
            turn_rad -= off_plane_mm / (lead_mm + run_mm * np.cos(turn_rad))
        half_width_mm = (half_thickness_mm + lead_mm * turn_rad) / math.cos(lead_rad)
        return np.column_stack([half_width_mm, radius_mm * np.cos(turn_rad)])
