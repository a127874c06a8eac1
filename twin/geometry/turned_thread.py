"""The nominal thread of a worm that a straight edge turns, and the edge that comes nearest to a curved flank."""

import math
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.helicoid import Helicoid, Screw, StraightEdge

# An involute's curvature has no bound at the base circle, so the flank is evaluated from a little above it.
BASE_CLEARANCE_MODULES = 0.1
FITTED_POINTS = 41
OFFSETS_TRIED = 41
# Of the lowest radius. Farther from the axis, an edge would meet the root at too flat an angle.
FARTHEST_OFFSET_SHARE = 0.9


@dataclass(frozen=True)
class Thread(Screw):
    """The sizes of a worm's thread, with the edge that sweeps its flank."""

    form: str
    flank: StraightEdge
    hand: int
    """+1 for right, −1 for left."""
    addendum_mm: float
    dedendum_mm: float
    design: Helicoid | None = None
    """The flank that is drawn, where no straight edge sweeps it."""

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
        drawn_from_mm = self.design.least_radius_mm * (1 + 1e-9) if self.design else 0
        return max(self.root_radius_mm, self.base_radius_mm + clearance_mm, drawn_from_mm)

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

        ZA and ZN have one tool, which is high on both sides. The other forms have an edge above the axis and one below.
        """
        return side * self.hand if self.form in ("ZA", "ZN") else 1

    def beyond_design_mm(self, radius_mm: Floats) -> Floats:
        """The extra material that the edge leaves on the design flank, along the axis. None at the reference radius."""
        if self.design is None:
            return np.zeros_like(radius_mm)
        lift_mm = self.axial_pitch_mm / 4 - self.flank.axial_mm(self.reference_radius_mm)
        return self.flank.axial_mm(radius_mm) + lift_mm - self.design.section(radius_mm).half_thickness_mm


def nearest_edge(design: Helicoid, root_radius_mm: float, tip_radius_mm: float) -> StraightEdge:
    """The straight edge whose swept flank is nearest a curved one, by least squares in the axial section.

    The section is linear in the edge's slope, so only the offset is searched. No edge sweeps a more convex section than
    that of the involute, whose offset is the lead parameter over the slope.
    """
    lowest_mm, lead_mm = max(root_radius_mm, design.least_radius_mm * (1 + 1e-9)), design.screw.lead_parameter_mm
    radii_mm = np.linspace(lowest_mm, tip_radius_mm, FITTED_POINTS)[:, None]
    drawn_mm = design.section(radii_mm).half_thickness_mm
    base_lead_rad = math.acos(math.cos(design.screw.lead_angle_rad) * math.cos(design.normal_pressure_angle_rad))
    farthest_mm = FARTHEST_OFFSET_SHARE * lowest_mm
    offsets_mm = np.array([-farthest_mm, min(farthest_mm, lead_mm / math.tan(base_lead_rad))])
    for _ in range(3):
        offsets_mm = np.linspace(offsets_mm[0], offsets_mm[-1], OFFSETS_TRIED)
        level = StraightEdge(offsets_mm, 0, lead_mm)
        reach_mm, fall_mm = (
            mm - mm.mean(axis=0) for mm in (level.reach_mm(radii_mm), level.axial_mm(radii_mm) - drawn_mm)
        )
        slopes = (reach_mm * fall_mm).sum(axis=0) / (reach_mm**2).sum(axis=0)
        best = int(((fall_mm - slopes * reach_mm) ** 2).sum(axis=0).argmin())
        edge = StraightEdge(float(offsets_mm[best]), float(slopes[best]), lead_mm)
        offsets_mm = offsets_mm[max(best - 1, 0) : best + 2]
    return edge
