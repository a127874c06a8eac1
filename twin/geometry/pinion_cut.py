"""The tooth that a pinion cutter generates on an external gear or in a ring, in the transverse section.

The cutter meshes with the gear without backlash. Index 0 is the cutter's, and αw is the working pressure angle.
"""

from dataclasses import dataclass
from functools import cached_property
from math import acos, asin, pi

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear, involute
from twin.geometry.generating import PolarCurve
from twin.geometry.mesh import base_radii_mm, line_of_action_mm
from twin.geometry.solving import find_root

CORNER_POINTS = 9


@dataclass(frozen=True)
class PinionCut:
    """It serves for a mating pinion too, whose corners are sharp."""

    gear: InvoluteGear
    cutter: InvoluteGear
    corner_radius_mm: float
    centre_distance_mm: float

    @cached_property
    def working_angle_rad(self) -> float:
        return acos(base_radii_mm(self.gear, self.cutter) / self.centre_distance_mm)

    @cached_property
    def line_mm(self) -> float:
        """a sin αw: the gear's roll length that the cutter's base circle would cut."""
        return line_of_action_mm(self.gear, self.cutter, self.centre_distance_mm)

    @property
    def root_radius_mm(self) -> float:
        return self.centre_distance_mm - self.gear.sense * self.cutter.tip_radius_mm

    @property
    def reach_roll_mm(self) -> float:
        """The roll length that the end of the cutter's involute cuts. It is negative where that undercuts."""
        return self.line_mm - self.gear.sense * (self.cutter.roll_mm(self._corner_centre_mm) + self.corner_radius_mm)

    @property
    def is_undercut(self) -> bool:
        return self.reach_roll_mm < 0

    @cached_property
    def form_radius_mm(self) -> float:
        """Where the true involute starts."""
        return float(self._generated(np.array(self._last_lean_rad)).radius_mm)

    @property
    def generated_top_radius_mm(self) -> float:
        """Where the involute ends: at the top, or where the cutter's own involute gives out on its base circle."""
        gear, last_mm = self.gear, self.gear.radius_at_roll_mm(self.line_mm)
        return max(gear.top_radius_mm, last_mm) if gear.internal else min(gear.top_radius_mm, last_mm)

    def fillet(self, points: int) -> PolarCurve:
        """From the root circle to the form circle. Angles count from the middle of the tooth."""
        return self._generated(self._last_lean_rad * np.sin(np.linspace(0, pi / 2, points)))

    def flank(self, points: int) -> PolarCurve:
        """From the root to the top."""
        gear, fillet = self.gear, self.fillet(points // 2)
        rolls_mm = np.linspace(gear.roll_mm(self.form_radius_mm), gear.roll_mm(gear.top_radius_mm), points // 2)[1:]
        radius_mm = np.hypot(gear.base_radius_mm, rolls_mm)
        return PolarCurve(*np.hstack([fillet, (radius_mm, gear.half_angles_rad(radius_mm))]))

    @property
    def trochoid_overlap_mm(self) -> float:
        """How much of a ring's tip, along its circle, the cutter's corner takes as it rolls out of the gap.

        None is taken while θ0 z0 / z + inv αw − inv αa ≥ θ, where θ0 and θ are the angles from the line of centres,
        about either axis, at which the two tip circles cross.
        """
        ring_mm, distance_mm = self.gear.top_radius_mm, self.centre_distance_mm
        radius_mm, lag_rad = self._corner
        own_rad = np.arccos(
            np.clip((ring_mm**2 - radius_mm**2 - distance_mm**2) / (2 * distance_mm * radius_mm), -1, 1)
        )
        ring_rad = np.arccos(np.clip((distance_mm**2 + ring_mm**2 - radius_mm**2) / (2 * distance_mm * ring_mm), -1, 1))
        return self._overlap_mm(own_rad + lag_rad, ring_rad)

    @property
    def trimming_mm(self) -> float:
        """The same as the cutter is fed in radially, where its corner's path and the ring's tip are farthest apart.

        That is at sin² θ0 = (1 − q²) / (1 − (z0 / z)²) and sin θ = q⁻¹ (z0 / z) sin θ0, with q = cos αa0 / cos αa.
        """
        ring_mm, ratio = self.gear.top_radius_mm, self.cutter.teeth / self.gear.teeth
        radius_mm, lag_rad = self._corner
        sine = np.sqrt(np.clip((1 - (ratio * ring_mm / radius_mm) ** 2) / (1 - ratio**2), 0, 1))
        return self._overlap_mm(np.arcsin(sine) + lag_rad, np.arcsin(np.minimum(sine * radius_mm / ring_mm, 1)))

    def _overlap_mm(self, cutter_rad: Floats, ring_rad: Floats) -> float:
        gear, working = self.gear, involute(self.working_angle_rad)
        tip_involute = gear.half_angle_rad(gear.top_radius_mm) - gear.base_half_angle_rad
        room_rad = (cutter_rad - working) * self.cutter.teeth / gear.teeth + working - tip_involute - ring_rad
        return max(-float(room_rad.min()), 0.0) * gear.top_radius_mm

    @property
    def _corner_centre_mm(self) -> float:
        return self.cutter.tip_radius_mm - self.corner_radius_mm

    @property
    def _flank_lean_rad(self) -> float:
        """The angle between the flank's normal and the radius through the corner's centre."""
        return asin(self.cutter.base_radius_mm / self._corner_centre_mm)

    @property
    def _corner(self) -> tuple[Floats, Floats]:
        """The radii of points of the corner, and their angles behind the start of the cutter's involute."""
        centre_mm, corner_mm = self._corner_centre_mm, self.corner_radius_mm
        point = centre_mm + corner_mm * np.exp(1j * np.linspace(0, self._flank_lean_rad, CORNER_POINTS))
        half_angle_rad = corner_half_angle_rad(self.cutter, corner_mm) + np.angle(point)
        return np.abs(point), self.cutter.base_half_angle_rad - half_angle_rad

    def _generated(self, lean_rad: Floats) -> PolarCurve:
        """What the corner cuts with the normal that leans so far from its radius, which must pass the pitch point."""
        gear, cutter, centre_mm = self.gear, self.cutter, self._corner_centre_mm
        rolling = self.centre_distance_mm / base_radii_mm(gear, cutter)
        own_pitch_mm = rolling * cutter.base_radius_mm
        normal_rad = np.arcsin(centre_mm * np.sin(lean_rad) / own_pitch_mm)
        along_mm = centre_mm * np.cos(lean_rad) - own_pitch_mm * np.cos(normal_rad) + self.corner_radius_mm
        x_mm = rolling * gear.base_radius_mm - gear.sense * along_mm * np.cos(normal_rad)
        y_mm = along_mm * np.sin(normal_rad)
        cutter_rad = normal_rad - lean_rad - corner_half_angle_rad(cutter, self.corner_radius_mm)
        in_gap_rad = np.arctan2(y_mm, x_mm) - cutter_rad * cutter.teeth / gear.teeth
        return PolarCurve(np.hypot(x_mm, y_mm), pi / gear.teeth - in_gap_rad)

    @cached_property
    def _last_lean_rad(self) -> float:
        """Where the fillet ends: at the end of the corner, or where an undercut crosses the involute."""
        last_rad, gear = self._flank_lean_rad, self.gear
        if not self.is_undercut:
            return last_rad

        def lean_at(radius_mm: float) -> float:
            return find_root(lambda lean: float(self._generated(np.array(lean)).radius_mm) - radius_mm, 0, last_rad)

        def proud_rad(lean_rad: float) -> float:
            radius_mm, angle_rad = self._generated(np.array(lean_rad))
            return float(angle_rad) - gear.half_angle_rad(float(radius_mm))

        if -self.reach_roll_mm < 1e-6 * gear.base_radius_mm:
            return last_rad
        lowest_rad = lean_at(gear.base_radius_mm)
        if proud_rad(lowest_rad) < 0 < proud_rad(last_rad):
            return find_root(proud_rad, lowest_rad, last_rad)
        # A slight undercut is lost in rounding. It ends at half the roll length by which the cutter overreaches.
        return lean_at(gear.radius_at_roll_mm(self.reach_roll_mm / 2))


def corner_half_angle_rad(cutter: InvoluteGear, corner_radius_mm: float) -> float:
    """From the middle of a cutter's tooth to the centre of its corner. Negative where the corner does not fit."""
    return cutter.half_angle_rad(cutter.tip_radius_mm - corner_radius_mm) - corner_radius_mm / cutter.base_radius_mm


def largest_corner_radius_mm(cutter: InvoluteGear) -> float:
    """That of a fully round tip. The tooth must not be pointed."""
    to_base_mm = (cutter.tip_radius_mm - cutter.base_radius_mm) * (1 - 1e-9)
    if corner_half_angle_rad(cutter, to_base_mm) >= 0:
        return to_base_mm
    return find_root(lambda radius_mm: corner_half_angle_rad(cutter, radius_mm), 0, to_base_mm)
