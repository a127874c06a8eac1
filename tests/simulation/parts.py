"""The nominal gear and the nominal hob. Lengths are in mm and angles in radians.

The gear's axis is z, mid-face is z = 0, and gap 0 is centred on +x there. A gap's `side` is +1 for the flank at the
larger polar angle and −1 for the other. Hands are +1 for right and −1 for left.
"""

from dataclasses import dataclass

import numpy as np

HANDS = {"right": 1, "left": -1}


def involute_rad(base_radius_mm, radius_mm):
    roll_rad = np.sqrt((radius_mm / base_radius_mm) ** 2 - 1)
    return roll_rad - np.arctan(roll_rad)


@dataclass(frozen=True)
class FlankPoints:
    """Points of the nominal flanks, each with the transverse line on which a probe meets it."""

    side: np.ndarray
    radius_mm: np.ndarray
    angle_rad: np.ndarray
    height_mm: np.ndarray
    lean_rad: np.ndarray  # of the probe's line, outwards from the circle's tangent

    def position_mm(self):
        return np.array(
            [self.radius_mm * np.cos(self.angle_rad), self.radius_mm * np.sin(self.angle_rad), self.height_mm]
        )

    def outward(self):
        """Unit vectors along the probes' lines, out of the material."""
        heading_rad = self.angle_rad - self.side * (np.pi / 2 - self.lean_rad)
        return np.array([np.cos(heading_rad), np.sin(heading_rad), np.zeros_like(heading_rad)])


class Gear:
    def __init__(self, part):
        self.teeth = part["teeth"]
        self.module_mm = part["normal_module_mm"]
        self.face_width_mm = part["face_width_mm"]
        self.shift = part.get("profile_shift", 0)
        self.normal_angle_rad = np.radians(part["normal_pressure_angle_deg"])
        self.helix_rad = HANDS[part.get("hand", "right")] * np.radians(part.get("helix_angle_deg", 0))
        self.transverse_angle_rad = np.arctan(np.tan(self.normal_angle_rad) / np.cos(self.helix_rad))
        self.radius_mm = self.teeth * self.module_mm / (2 * np.cos(self.helix_rad))
        self.base_radius_mm = self.radius_mm * np.cos(self.transverse_angle_rad)
        self.tip_radius_mm = self.radius_mm + (1 + self.shift) * self.module_mm
        self.twist_rad_per_mm = np.tan(self.helix_rad) / self.radius_mm

    def pressure_angle_rad(self, radius_mm):
        return np.arccos(self.base_radius_mm / radius_mm)

    def flank_points(self, gap, side, radius_mm, height_mm, along_circle=False):
        """Points to be probed along the base tangent, or along their circle. The arguments broadcast."""
        gap, side, radius_mm, height_mm = map(np.ravel, np.broadcast_arrays(gap, side, radius_mm, height_mm))
        half_gap_rad = (
            (np.pi / 2 - 2 * self.shift * np.tan(self.normal_angle_rad)) / self.teeth
            + involute_rad(self.base_radius_mm, radius_mm)
            - involute_rad(self.base_radius_mm, self.radius_mm)
        )
        angle_rad = 2 * np.pi * gap / self.teeth + side * half_gap_rad + self.twist_rad_per_mm * height_mm
        lean_rad = np.zeros_like(angle_rad) if along_circle else self.pressure_angle_rad(radius_mm)
        return FlankPoints(side, radius_mm, angle_rad, height_mm, lean_rad)


class Hob:
    """An involute worm with a sharp tip. A tooth is centred on angle 0 at axial position 0."""

    def __init__(self, tool):
        self.module_mm = tool["normal_module_mm"]
        self.starts = tool["starts"]
        self.gashes = tool["gashes"]
        self.hand = HANDS[tool.get("hand", "right")]
        self.normal_angle_rad = np.radians(tool["normal_pressure_angle_deg"])
        self.tip_clearance_rad = np.radians(tool.get("tip_clearance_deg", 10))
        self.tip_radius_mm = tool["tip_diameter_mm"] / 2
        self.radius_mm = self.tip_radius_mm - tool["addendum_factor"] * self.module_mm
        self.lead_angle_rad = np.arcsin(self.starts * self.module_mm / (2 * self.radius_mm))
        self.base_lead_angle_rad = np.arccos(np.cos(self.lead_angle_rad) * np.cos(self.normal_angle_rad))
        self.axial_pitch_mm = np.pi * self.module_mm / np.cos(self.lead_angle_rad)
        self.lead_mm_per_rad = self.starts * self.axial_pitch_mm / (2 * np.pi)
        self.base_radius_mm = self.lead_mm_per_rad / np.tan(self.base_lead_angle_rad)
        # The gashes cross the thread at right angles on the reference cylinder.
        self.gash_twist_rad_per_mm = -self.hand * np.tan(self.lead_angle_rad) / self.radius_mm

    def half_thickness_mm(self, radius_mm):
        """Of a tooth, in an axial section."""
        unwound_rad = involute_rad(self.base_radius_mm, radius_mm) - involute_rad(self.base_radius_mm, self.radius_mm)
        return self.axial_pitch_mm / 4 - self.lead_mm_per_rad * unwound_rad
