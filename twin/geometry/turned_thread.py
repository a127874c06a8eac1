"""The nominal thread of a worm that a straight edge can turn."""

import math
from dataclasses import dataclass

from twin.base.arrays import Floats
from twin.geometry.helicoid import Screw, StraightEdge

# An involute's curvature has no bound at the base circle, so the flank is evaluated from a little above it.
BASE_CLEARANCE_MODULES = 0.1


@dataclass(frozen=True)
class Thread(Screw):
    """The sizes of a ZI, ZA or ZN worm's thread, with the edge that sweeps its flank."""

    form: str
    """ZI, ZA or ZN."""
    flank: StraightEdge
    hand: int
    """+1 for right, −1 for left."""
    addendum_mm: float
    dedendum_mm: float

    @property
    def lead_mm(self) -> float:
        return self.starts * self.axial_pitch_mm

    @property
    def tip_radius_mm(self) -> float:
        return self.reference_radius_mm + self.addendum_mm

    @property
    def root_radius_mm(self) -> float:
        return self.reference_radius_mm - self.dedendum_mm

    @property
    def edge_angle_rad(self) -> float:
        """The edge's angle to the direction of infeed. For ZI it is the base lead angle."""
        return math.atan(self.flank.slope)

    @property
    def base_radius_mm(self) -> float:
        """The radius of the cylinder that the edge touches."""
        return abs(float(self.flank.offset_mm))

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

    def sideways_slope(self, radius_mm: float | Floats) -> Floats:
        """The flank normal's component across the edge's plane.

        Its components along the infeed and along the axis are the edge's slope and 1.
        """
        edge = self.flank
        return (edge.slope * edge.offset_mm - edge.lead_parameter_mm) / edge.reach_mm(radius_mm)

    def height_sign(self, side: int) -> int:
        """The sign with which an error in centre height acts on a flank.

        ZI has an edge above the axis and one below. The other forms have one tool, which is high on both sides.
        """
        return 1 if self.form == "ZI" else side * self.hand
