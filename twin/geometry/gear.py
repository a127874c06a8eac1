"""An involute gear, spur or helical, external or internal.

"Roll" is the roll length: the length of the base tangent to a point, in the transverse section.
A ring's tip lies inside its root. As in ISO 21771, a positive profile shift thickens its teeth too.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import asin, atan, cos, hypot, pi, sin, sqrt, tan

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import find_root


def involute(angle_rad: float) -> float:
    """The involute function: inv α = tan α − α."""
    return tan(angle_rad) - angle_rad


def inverse_involute(value: float) -> float:
    """The pressure angle in radians whose involute function is `value`, which must not be negative."""
    return atan(find_root(lambda tangent: tangent - atan(tangent) - value, 0, value + 2))


@dataclass(frozen=True)
class InvoluteGear:
    """The sizes of a gear's ideal teeth, with no fillet and no allowance."""

    teeth: int
    module_mm: float
    """In the normal section."""
    normal_pressure_angle_rad: float
    helix_angle_rad: float
    """Positive for a right hand."""
    profile_shift: float
    tip_radius_mm: float
    face_width_mm: float
    internal: bool = False

    @property
    def sense(self) -> int:
        """+1 where the tips point away from the axis, and −1 in a ring."""
        return -1 if self.internal else 1

    @cached_property
    def radius_mm(self) -> float:
        """The reference radius: z mn / (2 cos β)."""
        return self.teeth * self.module_mm / (2 * cos(self.helix_angle_rad))

    @cached_property
    def transverse_pressure_angle_rad(self) -> float:
        return atan(tan(self.normal_pressure_angle_rad) / cos(self.helix_angle_rad))

    @cached_property
    def base_radius_mm(self) -> float:
        return self.radius_mm * cos(self.transverse_pressure_angle_rad)

    @property
    def base_helix_angle_rad(self) -> float:
        return asin(sin(self.helix_angle_rad) * cos(self.normal_pressure_angle_rad))

    @property
    def transverse_thickness_mm(self) -> float:
        """The tooth thickness along the reference circle: mn (π / 2 + 2 x tan αn) / cos β."""
        normal_mm = self.module_mm * (pi / 2 + 2 * self.profile_shift * tan(self.normal_pressure_angle_rad))
        return normal_mm / cos(self.helix_angle_rad)

    @property
    def datum_radius_mm(self) -> float:
        """The radius of the circle that touches the shifted rack's datum line: r ± x mn."""
        return self.radius_mm + self.sense * self.profile_shift * self.module_mm

    @cached_property
    def base_half_angle_rad(self) -> float:
        """Half the angle that a tooth takes up on the base circle: st / d ± inv αt."""
        half_angle_rad = self.transverse_thickness_mm / (2 * self.radius_mm)
        return half_angle_rad + self.sense * involute(self.transverse_pressure_angle_rad)

    @cached_property
    def pointed_radius_mm(self) -> float:
        """The radius at which a tooth's two involutes meet."""
        return self.base_radius_mm / cos(inverse_involute(max(self.sense * self.base_half_angle_rad, 0)))

    @property
    def top_radius_mm(self) -> float:
        """The radius at which the tooth ends: the tip, or short of it if it comes to a point."""
        if self.internal:
            return (
                max(self.tip_radius_mm, self.pointed_radius_mm) if self.base_half_angle_rad < 0 else self.tip_radius_mm
            )
        return min(self.tip_radius_mm, self.pointed_radius_mm)

    @property
    def thickness_per_base_tangent(self) -> float:
        """What extra material along the base tangent adds to the normal thickness on the reference circle."""
        return cos(self.helix_angle_rad) / cos(self.transverse_pressure_angle_rad)

    def with_allowance(self, allowance_mm: float) -> "InvoluteGear":
        """The gear with teeth that much thicker in the normal section: x grows by A / (2 mn tan αn)."""
        shift = allowance_mm / (2 * self.module_mm * tan(self.normal_pressure_angle_rad))
        return replace(self, profile_shift=self.profile_shift + shift)

    def with_stock(self, stock_mm: float) -> "InvoluteGear":
        """The gear with that much more metal on each flank, along its normal: x grows by q / (mn sin αn)."""
        return self.with_allowance(2 * stock_mm / cos(self.normal_pressure_angle_rad))

    def in_rack(self, module_mm: float, normal_pressure_angle_rad: float) -> "InvoluteGear":
        """The gear that another rack generates with the same lead, and the same thickness on this reference circle.

        The lead keeps sin β / mn. The flanks are the same involutes if the base pitches, π mn cos αn, are equal.
        """
        if (module_mm, normal_pressure_angle_rad) == (self.module_mm, self.normal_pressure_angle_rad):
            return self
        other = replace(
            self,
            module_mm=module_mm,
            normal_pressure_angle_rad=normal_pressure_angle_rad,
            helix_angle_rad=asin(sin(self.helix_angle_rad) * module_mm / self.module_mm),
            profile_shift=0.0,
        )
        lacking_rad = self.half_angle_rad(self.radius_mm) - other.half_angle_rad(self.radius_mm)
        return replace(other, profile_shift=lacking_rad * self.teeth / (2 * tan(normal_pressure_angle_rad)))

    def roll_mm(self, radius_mm: float) -> float:
        """The roll length at a radius: √(r² − rb²). Zero on and inside the base circle."""
        return sqrt(max(radius_mm**2 - self.base_radius_mm**2, 0))

    def radius_at_roll_mm(self, roll_mm: float) -> float:
        return hypot(self.base_radius_mm, roll_mm)

    def rack_contact_roll_mm(self, depth_mm: float) -> float:
        """The roll length that a rack's flank cuts with its point `depth_mm` inside the datum line.

        On an external gear that is r sin αt + (x mn − depth) / sin αt, which is negative past the involute's start.
        """
        sine = sin(self.transverse_pressure_angle_rad)
        return self.radius_mm * sine + (self.profile_shift * self.module_mm - depth_mm) / sine

    def half_angle_rad(self, radius_mm: float) -> float:
        """Half the angle that a tooth takes up at a radius."""
        roll_angle = self.roll_mm(radius_mm) / self.base_radius_mm
        return self.base_half_angle_rad - self.sense * roll_angle + self.sense * atan(roll_angle)

    def half_angles_rad(self, radius_mm: Floats) -> Floats:
        """`half_angle_rad` at many radii."""
        roll_angle = np.sqrt(np.maximum(np.square(radius_mm / self.base_radius_mm) - 1, 0))
        return self.base_half_angle_rad - self.sense * roll_angle + self.sense * np.arctan(roll_angle)

    def normal_thickness_mm(self, radius_mm: float) -> float:
        """The tooth thickness at a radius, square to the helix there. Zero above a pointed tip."""
        helix_angle = atan(tan(self.helix_angle_rad) * radius_mm / self.radius_mm)
        return max(2 * radius_mm * self.half_angle_rad(radius_mm) * cos(helix_angle), 0.0)
