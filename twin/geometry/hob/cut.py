"""The transverse section of the tooth that a real hob cuts. Angles count from the middle of the tooth."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve, RackProfile, generate, tooth_outline_mm
from twin.geometry.hob.thread import HobThread
from twin.geometry.hob.tooth import Piece, ToothError
from twin.geometry.rack_cut import RackCut
from twin.geometry.solving import find_root
from twin.geometry.trimming import GeneratedCurve

SHIFT_NOISE = 1e-9
RAMP_SHARES = np.linspace(1, 0, 200)
BEND_SHARES = np.linspace(0.002, 1, 33)[:, None] + [-1e-4, 0, 1e-4]


@dataclass(frozen=True)
class HobCut:
    """The tooth that a hob cuts on a gear: its involute, its fillet and any undercut.

    The root must lie above the axis. Any figure may raise `ConvergenceError` or `ToothError`.
    """

    gear: InvoluteGear
    hob: HobThread

    @property
    def root_radius_mm(self) -> float:
        return self.gear.datum_radius_mm - self.hob.addendum_mm

    @property
    def flat_rack(self) -> RackCut:
        """The textbook's rack in place of the hob: straight flanks, the same addendum and corner, no tip flank."""
        return RackCut(self.gear, self.hob.addendum_mm, self.hob.corner_radius_mm)

    def with_corner(self, radius_mm: float) -> "HobCut":
        return HobCut(self.gear, replace(self.hob, corner_radius_mm=radius_mm))

    @cached_property
    def curve(self) -> GeneratedCurve:
        """The envelope with its loops, a piece for each of the hob's."""
        return GeneratedCurve(
            lambda index, share: generate(self._rack(self.hob.pieces[index], share), self._rolling_radius_mm),
            len(self.hob.pieces),
        )

    @property
    def is_undercut(self) -> bool:
        """Whether the hob cuts away something that it generated."""
        return self.undercut_radius_mm is not None

    @cached_property
    def undercut_radius_mm(self) -> float | None:
        """The radius up to which the tooth is undercut, or None without undercut."""
        first, *others = self.curve.stretches
        if others:
            return self.curve.point(first.end)[0]
        too_slight_to_see = self.gear.profile_shift < self.min_profile_shift - SHIFT_NOISE
        return self.form_radius_mm if too_slight_to_see or first.start >= 1 else None

    @property
    def cusp_radius_mm(self) -> float | None:
        """The radius at which the envelope turns back, or None. For a true involute it is the base radius."""
        if self.gear.profile_shift >= self.min_profile_shift - SHIFT_NOISE:
            return None
        return self.curve.cusp_radius_mm or self.curve.point(1)[0]

    @cached_property
    def min_profile_shift(self) -> float:
        """The least profile shift that avoids undercut. A protuberance is meant to undercut, and is left out."""
        flanks = 1 if self.hob.has_protuberance else len(self.hob.pieces) - 1
        needed_mm = max(self._shift_needed_mm(index) for index in range(flanks))
        return self.gear.profile_shift + needed_mm / self.gear.module_mm

    @cached_property
    def form_radius_mm(self) -> float:
        """The root form radius, where the involute that the hob's main flank cuts begins."""
        return self.curve.point(self._form_place)[0]

    @property
    def form_roll_mm(self) -> float:
        return self.gear.roll_mm(self.form_radius_mm)

    @property
    def idle_flank_height_mm(self) -> float:
        """The height of the hob's tooth, from its tip, that generates no surviving involute."""
        return self.hob.tip_radius_mm - float(self.hob.axial(self.hob.pieces[0], self._form_place).radius_mm)

    @cached_property
    def hob_form_mm(self) -> float:
        """The hob's form error: the range of its outline about a straight rack, within a module of the datum."""
        gear, module_mm = self.gear, self.hob.screw.normal_module_mm
        angle_rad = math.acos(min(gear.module_mm * math.cos(gear.normal_pressure_angle_rad) / module_mm, 1))
        half_width_mm, height_mm, _, _ = self.hob.outline(self.hob.pieces[0], np.linspace(0, 1, 121))
        along_normal_mm = half_width_mm * math.cos(angle_rad) + height_mm * math.sin(angle_rad)
        return float(np.ptp(np.interp(np.linspace(-1, 1, 121) * gear.module_mm, height_mm, along_normal_mm)))

    def profile_error_mm(self, roll_mm: Floats) -> Floats:
        """Extra material that the main flank leaves on the true involute, along the base tangent."""
        gear = self.gear
        places, radius_mm, angle_rad = (values[self.curve.branches[0]] for values in self.curve.samples)
        roll_rad = np.sqrt(np.maximum(np.square(radius_mm / gear.base_radius_mm) - 1, 0))
        extra_rad = angle_rad - gear.base_half_angle_rad + roll_rad - np.arctan(roll_rad)
        on_flank = np.flatnonzero(places <= 1)[::-1]
        return gear.base_radius_mm * np.interp(roll_mm / gear.base_radius_mm, roll_rad[on_flank], extra_rad[on_flank])

    def ramped_angle_rad(self, radius_mm: Floats, *, chamfer: bool) -> Floats:
        """The angle up to which the chamfering ramps, or else the relieving ones, cut. Half a turn where none does."""
        least_rad = np.full(radius_mm.shape, math.pi)
        for ramp, piece in self.hob.ramp_pieces:
            if ramp.is_chamfer == chamfer:
                cut = generate(self._rack(piece, RAMP_SHARES), self._rolling_radius_mm)
                # The departure from the involute is nearly straight, so it is what gets interpolated.
                extra_rad = cut.angle_rad - self.gear.half_angles_rad(cut.radius_mm)
                first = cut.radius_mm.argmin()
                extra_rad = np.interp(radius_mm, cut.radius_mm[first:], extra_rad[first:], left=np.inf)
                least_rad = np.minimum(least_rad, self.gear.half_angles_rad(radius_mm) + extra_rad)
        return least_rad

    def fillet(self, points: int) -> PolarCurve:
        """The fillet from the root circle up to the form radius, with a point on every joint and edge."""
        spans = [
            (index, max(start, index, self._form_place), min(end, index + 1))
            for start, end in reversed(self.curve.stretches)
            for index in reversed(range(self.curve.pieces))
        ]
        return self.curve.evenly([span for span in spans if span[2] > span[1]], points)

    def flank(self, points: int = 200) -> PolarCurve:
        """The flank from the root circle to the top, half of the points on the fillet. Some involute must remain."""
        shares = np.linspace(self._form_place, self._top_place, points - points // 2 + 1)[1:]
        radius_mm, angle_rad = self.curve.generate(0, shares)
        for chamfer in (False, True) if self.hob.ramps else ():
            angle_rad = np.minimum(angle_rad, self.ramped_angle_rad(radius_mm, chamfer=chamfer).clip(0))
        return PolarCurve(*np.concatenate([self.fillet(points // 2), [radius_mm, angle_rad]], axis=1))

    def outline_mm(self, flank_points: int = 48) -> Floats:
        """One tooth on the y axis, as rows of x and y from the middle of one gap to that of the next."""
        return tooth_outline_mm(self.flank(flank_points), self.gear.teeth)

    @property
    def has_involute(self) -> bool:
        radius_mm, angle_rad = self.curve.point(self._form_place)
        return self._form_place > 0 and radius_mm < self.gear.tip_radius_mm and angle_rad > 0

    @cached_property
    def rolling_helix_angle_rad(self) -> float:
        """The helix angle on the cylinder where the gear's normal pitch is the hob's.

        That is the reference cylinder, until the hob is sharpened.
        """
        sine = math.sin(self.gear.helix_angle_rad) * self.hob.screw.normal_module_mm / self.gear.module_mm
        return math.asin(sine)

    @cached_property
    def _rolling_radius_mm(self) -> float:
        return self.gear.teeth * self.hob.screw.normal_module_mm / (2 * math.cos(self.rolling_helix_angle_rad))

    def _rack(self, piece: Piece, share: Floats) -> RackProfile:
        """One piece of the hob's outline, as a rack in the gear's transverse section."""
        half_width_mm, height_mm, normal_width, normal_height = self.hob.outline(piece, share)
        radius_mm, cos_helix = self._rolling_radius_mm, math.cos(self.rolling_helix_angle_rad)
        return RackProfile(
            math.pi * radius_mm / self.gear.teeth - half_width_mm / cos_helix,
            (self.gear.datum_radius_mm - radius_mm) - height_mm,
            normal_width * cos_helix,
            normal_height,
        )

    def _shift_needed_mm(self, index: int) -> float:
        """How far the hob must be drawn back for this piece to leave no cusp.

        A rack point at height h, whose normal has the cotangent q, cuts at a radius R with R² = (r + h)² + h² q².
        The cusp is where dR/dh vanishes: r + (1 + q²) h + q q' h² = 0.
        """
        _, height_mm, normal_along, normal_height = self._rack(self.hob.pieces[index], BEND_SHARES)
        cotangent, radius_mm = normal_along / normal_height, self._rolling_radius_mm
        rise_mm = np.minimum(height_mm[:, 2] - height_mm[:, 0], -1e-14)
        bend_per_mm = cotangent[:, 1] * (cotangent[:, 2] - cotangent[:, 0]) / rise_mm
        linear = 1 + cotangent[:, 1] ** 2
        discriminant = linear**2 - 4 * radius_mm * bend_per_mm
        cusp_mm = np.where(discriminant >= 0, -2 * radius_mm / (linear + np.sqrt(np.abs(discriminant))), -radius_mm)
        return float((cusp_mm - height_mm[:, 1]).max())

    @property
    def _form_place(self) -> float:
        """The place on the curve where the surviving involute begins."""
        start, end = self.curve.stretches[0]
        return min(end, 1.0) if start < 1 else 0.0

    @cached_property
    def _top_place(self) -> float:
        """The place on the curve where the tooth ends: at the tip, or at its point."""
        tip_mm = self.gear.tip_radius_mm
        places, radius_mm, angle_rad = self.curve.samples
        first_inside = int(np.argmax((radius_mm < tip_mm) & (angle_rad > 0)))
        if first_inside == 0:
            raise ToothError("its flank form ends before it has cut the gear's tip")

        def outside_mm(place: float) -> float:
            at_radius_mm, at_angle_rad = self.curve.point(place)
            return max(at_radius_mm - tip_mm, -at_angle_rad * tip_mm)

        return find_root(outside_mm, places[max(first_inside - 2, 0)], places[first_inside + 1], tolerance=1e-11)
