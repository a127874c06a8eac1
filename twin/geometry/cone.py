"""A bevel gear at mid-face, and the crown gear that generates it. Angles in radians.

The profile is that of the gear on the back cone (Tredgold's approximation).
"""

import math
from dataclasses import dataclass
from typing import cast

from twin.geometry.gear import InvoluteGear

# A crown gear's back cone has no end, and this many teeth are as good as a rack.
MOST_BACK_CONE_TEETH = 10_000


def pitch_angle_rad(teeth: int, mate_teeth: int, shaft_angle: float) -> float:
    """The pitch cone's angle: tan δ = sin Σ / (z2 / z1 + cos Σ)."""
    return math.atan2(math.sin(shaft_angle), mate_teeth / teeth + math.cos(shaft_angle))


@dataclass(frozen=True)
class Cone:
    """A spiral bevel gear's sizes at mid-face."""

    teeth: int
    mate_teeth: int
    shaft_angle: float
    normal_module_mm: float
    spiral_angle: float
    normal_pressure_angle: float
    face_width_mm: float
    addendum_mm: float
    mate_addendum_mm: float
    hand: int

    @property
    def pitch_angle(self) -> float:
        return pitch_angle_rad(self.teeth, self.mate_teeth, self.shaft_angle)

    @property
    def mate_pitch_angle(self) -> float:
        return self.shaft_angle - self.pitch_angle

    @property
    def crown_teeth(self) -> float:
        """The tooth count of the generating crown gear: z / sin δ."""
        return self.teeth / math.sin(self.pitch_angle)

    @property
    def roll_ratio(self) -> float:
        """Turns of the work for one of the cradle."""
        return self.crown_teeth / self.teeth

    @property
    def radius_mm(self) -> float:
        """The mean pitch radius: mn z / (2 cos β)."""
        return self.normal_module_mm * self.teeth / (2 * math.cos(self.spiral_angle))

    @property
    def distance_mm(self) -> float:
        """The mean cone distance, from the apex."""
        return self.radius_mm * self.roll_ratio

    @property
    def outer_diameter_mm(self) -> float:
        """The pitch diameter at the heel."""
        return 2 * self.radius_mm + self.face_width_mm * math.sin(self.pitch_angle)

    @property
    def transverse_pressure_angle(self) -> float:
        return math.atan(math.tan(self.normal_pressure_angle) / math.cos(self.spiral_angle))

    @property
    def normal_share(self) -> float:
        """The part of a shift along the pitch circle that shows along the flank's normal: cos β cos αn."""
        return math.cos(self.spiral_angle) * math.cos(self.normal_pressure_angle)

    @property
    def tip_path_mm(self) -> float:
        """The path of contact from the pitch point to the tip."""
        return self._path_mm(self.addendum_mm, self.pitch_angle)

    @property
    def root_path_mm(self) -> float:
        """The path of contact from the pitch point to the mate's tip, or to the base circle if nearer. Negative."""
        mate_path_mm = self._path_mm(self.mate_addendum_mm, self.mate_pitch_angle)
        return -min(mate_path_mm, self.base_path_mm)

    @property
    def base_path_mm(self) -> float:
        """The length of the line of action from the pitch point to the base circle."""
        return self.distance_mm * math.tan(self.pitch_angle) * math.sin(self.transverse_pressure_angle)

    @property
    def mate_reaches_below_base(self) -> bool:
        return self.root_path_mm == -self.base_path_mm

    @property
    def roll_rad_per_mm(self) -> float:
        """The work's roll for each mm along the line of action."""
        return 1 / (self.radius_mm * math.cos(self.transverse_pressure_angle))

    @property
    def profile_roll_rad(self) -> float:
        return (self.tip_path_mm - self.root_path_mm) * self.roll_rad_per_mm

    @property
    def half_gap_rad(self) -> float:
        return math.pi / (2 * self.teeth)

    @property
    def half_depth_mm(self) -> float:
        """Half the working depth."""
        return (self.addendum_mm + self.mate_addendum_mm) / 2

    def back_cone_gear(self) -> InvoluteGear:
        """The helical gear of z / cos δ teeth that the back cone unrolls into. The count is no whole number."""
        teeth = min(self.teeth / abs(math.cos(self.pitch_angle)), MOST_BACK_CONE_TEETH)
        module_mm = self.normal_module_mm
        return InvoluteGear(
            teeth=cast(int, teeth),
            module_mm=module_mm,
            normal_pressure_angle_rad=self.normal_pressure_angle,
            helix_angle_rad=self.hand * self.spiral_angle,
            profile_shift=(self.addendum_mm - self.half_depth_mm) / module_mm,
            tip_radius_mm=teeth * module_mm / (2 * math.cos(self.spiral_angle)) + self.addendum_mm,
            face_width_mm=self.face_width_mm,
        )

    def cutter_offset_mm(self, cutter_radius_mm: float) -> float:
        """The radial setting: the distance from the cradle's axis to the cutter's."""
        along_mm = self.distance_mm - cutter_radius_mm * math.sin(self.spiral_angle)
        return math.hypot(along_mm, cutter_radius_mm * math.cos(self.spiral_angle))

    def cutter_spans_face(self, cutter_radius_mm: float) -> bool:
        """Whether the cutter's circle reaches both the toe and the heel."""
        offset_mm = self.cutter_offset_mm(cutter_radius_mm)
        toe_mm, heel_mm = self._ends_mm
        return abs(offset_mm - cutter_radius_mm) < toe_mm and heel_mm < offset_mm + cutter_radius_mm

    def face_roll_rad(self, cutter_radius_mm: float) -> float:
        """The work's roll while the cut travels from toe to heel along the pitch cone."""
        offset_mm = self.cutter_offset_mm(cutter_radius_mm)
        toe_mm, heel_mm = self._ends_mm
        # The trace turns back where it runs along a cone line, as a Zerol tooth does at mid-face.
        turning_mm = math.sqrt(max(offset_mm**2 - cutter_radius_mm**2, 0))
        angles = [
            math.acos(min(1, max(-1, (at_mm**2 + offset_mm**2 - cutter_radius_mm**2) / (2 * at_mm * offset_mm))))
            for at_mm in (toe_mm, heel_mm, min(max(turning_mm, toe_mm), heel_mm))
        ]
        return (max(angles) - min(angles)) * self.roll_ratio

    def cradle_roll_rad(self, cutter_radius_mm: float) -> float:
        """The cradle's swing that generates the working part of both flanks of a gap."""
        tip_rad = self.half_gap_rad + self.tip_path_mm * self.roll_rad_per_mm
        root_rad = self.half_gap_rad + self.root_path_mm * self.roll_rad_per_mm
        return (2 * max(tip_rad, -root_rad) + self.face_roll_rad(cutter_radius_mm)) / self.roll_ratio

    @property
    def _ends_mm(self) -> tuple[float, float]:
        return self.distance_mm - self.face_width_mm / 2, self.distance_mm + self.face_width_mm / 2

    def _path_mm(self, addendum_mm: float, pitch_angle: float) -> float:
        # √(ra² − rb²) − r sin α on the back cone, in a form that holds for a crown gear too.
        share = addendum_mm / (self.distance_mm * math.tan(pitch_angle))
        sine = math.sin(self.transverse_pressure_angle)
        return addendum_mm * (2 + share) / (math.sqrt(sine**2 + share * (2 + share)) + sine)
