"""The transverse section of a tooth that a straight rack with rounded corners cuts: fillet, undercut and involute.

Angles about the gear's axis count from the middle of the tooth. A point of the rack's corner is named by its slope, the
angle of its normal to the pitch plane in the normal section: the pressure angle at the flank, a right angle at the tip.
"""

from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, sin, tan

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve, RackProfile, generate, generate_point, tooth_outline_mm
from twin.geometry.solving import find_root

# Roll angles by which the rack's flank passes the involute's start.
ROUNDING_NOISE_RAD = 1e-12
# The loop's width falls with the cube of this angle, so below it a solver would be looking at rounding errors.
SMALLEST_SOLVED_LOOP_RAD = 1e-4


def largest_corner_radius_mm(module_mm: float, pressure_angle_rad: float, addendum_mm: float) -> float:
    """The radius at which a rack tooth's two corners meet. Negative if the flanks cross below its tip."""
    half_land_mm = pi * module_mm / 4 - addendum_mm * tan(pressure_angle_rad)
    return half_land_mm * cos(pressure_angle_rad) / (1 - sin(pressure_angle_rad))


@dataclass(frozen=True)
class RackCut:
    """The tooth that a rack cuts on a gear.

    The root must lie above the axis. What depends on the undercut may raise `ConvergenceError`.
    """

    gear: InvoluteGear
    addendum_mm: float
    corner_radius_mm: float

    @property
    def root_radius_mm(self) -> float:
        return self.gear.datum_radius_mm - self.addendum_mm

    @property
    def flank_end_roll_mm(self) -> float:
        """The roll length that the last straight point of the rack's flank cuts. Negative with undercut."""
        rounded_mm = self.corner_radius_mm * (1 - sin(self.gear.normal_pressure_angle_rad))
        return self.gear.rack_contact_roll_mm(self.addendum_mm - rounded_mm)

    @property
    def is_undercut(self) -> bool:
        return self.flank_end_roll_mm < -ROUNDING_NOISE_RAD * self.gear.base_radius_mm

    @property
    def min_profile_shift(self) -> float:
        """The least shift without undercut: (ha0 − ρ (1 − sin αn) − r sin² αt) / mn, with the corner radius ρ."""
        spare_mm = self.flank_end_roll_mm * sin(self.gear.transverse_pressure_angle_rad)
        return self.gear.profile_shift - spare_mm / self.gear.module_mm

    @property
    def form_roll_mm(self) -> float:
        """The roll length at which the true involute starts."""
        return self._junction[1]

    @property
    def form_radius_mm(self) -> float:
        return self.gear.radius_at_roll_mm(self.form_roll_mm)

    def fillet(self, points: int) -> PolarCurve:
        """The fillet, from the root circle up to the involute."""
        slope = np.linspace(pi / 2, self._junction[0], points)
        cosine, sine = np.cos(slope), np.sin(slope)
        along_mm, height_mm, cos_helix = self._corner_centre
        corner = RackProfile(
            (along_mm - self.corner_radius_mm * cosine) / cos_helix,
            height_mm - self.corner_radius_mm * sine,
            cosine * cos_helix,
            sine,
        )
        return generate(corner, self.gear.radius_mm)

    def flank(self, points: int = 200) -> PolarCurve:
        """The flank from the root circle to the top, half of the points on the fillet. Some involute must remain."""
        gear, fillet = self.gear, self.fillet(points // 2)
        roll_mm = np.linspace(self.form_roll_mm, gear.roll_mm(gear.top_radius_mm), points - points // 2 + 1)[1:]
        roll_angle = roll_mm / gear.base_radius_mm
        return PolarCurve(
            np.concatenate([fillet.radius_mm, np.hypot(gear.base_radius_mm, roll_mm)]),
            np.concatenate([fillet.angle_rad, gear.base_half_angle_rad - roll_angle + np.arctan(roll_angle)]),
        )

    def outline_mm(self, flank_points: int = 48) -> Floats:
        """One tooth on the y axis, as rows of x and y from the middle of one gap to that of the next."""
        return tooth_outline_mm(self.flank(flank_points), self.gear.teeth)

    @cached_property
    def _corner_centre(self) -> tuple[float, float, float]:
        """The corner's centre in the normal section, and cos β, which makes the corner a transverse ellipse."""
        gear, angle = self.gear, self.gear.normal_pressure_angle_rad
        depth_mm = self.addendum_mm - self.corner_radius_mm
        along_mm = pi * gear.module_mm / 4 + depth_mm * tan(angle) + self.corner_radius_mm / cos(angle)
        return along_mm, gear.profile_shift * gear.module_mm - depth_mm, cos(gear.helix_angle_rad)

    def _fillet_point(self, slope_rad: float) -> tuple[float, float]:
        cosine, sine = cos(slope_rad), sin(slope_rad)
        along_mm, height_mm, cos_helix = self._corner_centre
        return generate_point(
            (along_mm - self.corner_radius_mm * cosine) / cos_helix,
            height_mm - self.corner_radius_mm * sine,
            cosine * cos_helix,
            sine,
            self.gear.radius_mm,
        )

    @cached_property
    def _junction(self) -> tuple[float, float]:
        """The corner's slope and the involute's roll where the fillet meets the involute."""
        gear, flank_slope = self.gear, self.gear.normal_pressure_angle_rad
        if not self.is_undercut:
            return flank_slope, max(self.flank_end_roll_mm, 0.0)
        if -self.flank_end_roll_mm < SMALLEST_SOLVED_LOOP_RAD * gear.base_radius_mm:
            return flank_slope, -self.flank_end_roll_mm / 2  # the limit for a vanishing loop

        def outside_involute_rad(slope_rad: float) -> float:
            radius_mm, angle_rad = self._fillet_point(slope_rad)
            return angle_rad - gear.half_angle_rad(radius_mm)

        # The fillet starts in the gap, on the involute's second branch, and is inside the tooth at the base circle.
        base_slope = find_root(lambda slope: self._fillet_point(slope)[0] - gear.base_radius_mm, flank_slope, pi / 2)
        crossing_slope = find_root(outside_involute_rad, flank_slope, base_slope)
        return crossing_slope, gear.roll_mm(self._fillet_point(crossing_slope)[0])
