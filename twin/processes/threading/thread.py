"""The nominal thread of an involute worm."""

import math
from dataclasses import dataclass

from twin.processes.threading.helicoid import RuledHelicoid

# An involute's curvature has no bound at the base circle, so the flank is evaluated from a little above it.
BASE_CLEARANCE_MODULES = 0.1


@dataclass(frozen=True)
class Thread:
    """Angles are in radians. The thread and the groove are equally wide on the reference cylinder."""

    starts: int
    hand: int
    """+1 for right, −1 for left."""
    axial_module_mm: float
    lead_angle: float
    normal_pressure_angle: float
    addendum_mm: float
    dedendum_mm: float

    @property
    def normal_module_mm(self) -> float:
        return self.axial_module_mm * math.cos(self.lead_angle)

    @property
    def axial_pitch_mm(self) -> float:
        return math.pi * self.axial_module_mm

    @property
    def lead_mm(self) -> float:
        return self.starts * self.axial_pitch_mm

    @property
    def lead_parameter_mm(self) -> float:
        return self.lead_mm / math.tau

    @property
    def reference_radius_mm(self) -> float:
        return self.lead_parameter_mm / math.tan(self.lead_angle)

    @property
    def tip_radius_mm(self) -> float:
        return self.reference_radius_mm + self.addendum_mm

    @property
    def root_radius_mm(self) -> float:
        return self.reference_radius_mm - self.dedendum_mm

    @property
    def base_lead_angle(self) -> float:
        return math.acos(math.cos(self.lead_angle) * math.cos(self.normal_pressure_angle))

    @property
    def base_radius_mm(self) -> float:
        return self.lead_parameter_mm / math.tan(self.base_lead_angle)

    @property
    def lowest_radius_mm(self) -> float:
        """Where the evaluated flank begins."""
        room_mm = self.reference_radius_mm - self.base_radius_mm
        clearance_mm = min(BASE_CLEARANCE_MODULES * self.normal_module_mm, room_mm / 2)
        return max(self.root_radius_mm, self.base_radius_mm + clearance_mm)

    @property
    def highest_edge_mm(self) -> float:
        """The farthest from the axis that an edge's plane can be, and still cut the lowest radius at an angle."""
        return self.lowest_radius_mm - (self.lowest_radius_mm - self.base_radius_mm) / 100

    @property
    def flank(self) -> RuledHelicoid:
        return RuledHelicoid(self.base_radius_mm, math.tan(self.base_lead_angle), self.lead_parameter_mm)

    def axial_thickness_mm(self, radius_mm: float) -> float:
        gain_mm = self.flank.axial_mm(radius_mm) - self.flank.axial_mm(self.reference_radius_mm)
        return self.axial_pitch_mm / 2 + 2 * float(gain_mm)
