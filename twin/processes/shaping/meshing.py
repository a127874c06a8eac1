"""Where and when the cutter touches each point of the gear.

The table turns about z, mid-face is z = 0, and the cutter meshes on +x. A gap's `side` is +1 for its flank at the
larger polar angle. A ring is seen mirrored, so that this is the right flank there too. Time is the angle by which the
table has turned backwards. The finishing turn begins and ends with a tooth of the cutter in the middle of the first
gap, where the step between its two ends does most harm.
"""

from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, sin, tan, tau

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.units import UM_PER_MM
from twin.geometry.gear import involute
from twin.geometry.pinion_cut import PinionCut


@dataclass(frozen=True)
class Cuts:
    """Points of the flanks, each with an instant of the finishing turn and the cutter's tooth that passes it then."""

    side: Integers
    roll_mm: Floats
    height_mm: Floats
    time_rad: Floats
    tooth: Integers

    def take(self, rows: Integers) -> "Cuts":
        return Cuts(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True)
class Meshing:
    cut: PinionCut
    feed_mm: float

    @cached_property
    def twist_rad_per_mm(self) -> float:
        gear = self.cut.gear
        return gear.sense * tan(gear.helix_angle_rad) / gear.radius_mm

    @property
    def ratio(self) -> float:
        """The cutter's turns in one of the table."""
        return self.cut.gear.teeth / self.cut.cutter.teeth

    @property
    def stroke_rad(self) -> float:
        """The table's turn from one stroke to the next."""
        return self.feed_mm / self.cut.gear.radius_mm

    @cached_property
    def pitch_roll_mm(self) -> float:
        """At the pitch point of the cutting mesh."""
        return self.cut.gear.base_radius_mm * tan(self.cut.working_angle_rad)

    @cached_property
    def centred_roll_mm(self) -> float:
        """Both flanks of a gap are cut here at once, as the gap crosses the line of centres."""
        gear = self.cut.gear
        half_gap_rad = pi / gear.teeth - gear.base_half_angle_rad + gear.sense * involute(self.cut.working_angle_rad)
        return self.pitch_roll_mm - gear.sense * gear.base_radius_mm * half_gap_rad

    def cuts(self, gap: Integers, side: Integers, roll_mm: Floats, height_mm: Floats) -> Cuts:
        """The instants at which these points are generated."""
        gear = self.cut.gear
        time_rad = tau * gap / gear.teeth + self.twist_rad_per_mm * height_mm
        time_rad += side * gear.sense * (roll_mm - self.centred_roll_mm) / gear.base_radius_mm
        turns = np.floor(time_rad / tau).astype(int)
        return Cuts(side, roll_mm, height_mm, time_rad - tau * turns, gap - gear.teeth * turns)

    def at_other_end(self, cuts: Cuts) -> tuple[Cuts, Floats]:
        """The stroke at the far end of the finishing turn that comes nearest to each point, and its miss in time."""
        is_early = cuts.time_rad < pi
        tooth = cuts.tooth + np.where(is_early, 1, -1) * self.cut.gear.teeth
        other = Cuts(cuts.side, cuts.roll_mm, cuts.height_mm, tau * is_early, tooth)
        return other, np.minimum(cuts.time_rad, tau - cuts.time_rad)

    def normal(self, side: Integers) -> Floats:
        """Out of the material, and so long that a displacement's dot product is the deviation on the base tangent."""
        gear, angle_rad = self.cut.gear, self.cut.working_angle_rad
        lean = self.twist_rad_per_mm * gear.base_radius_mm
        return np.array([np.full(side.shape, gear.sense * sin(angle_rad)), -side * cos(angle_rad), side * lean])

    def contact_mm(self, cuts: Cuts) -> Floats:
        gear = self.cut.gear
        outward, sideways, _ = self.normal(cuts.side) * gear.sense * (cuts.roll_mm - self.pitch_roll_mm)
        return np.array([gear.radius_at_roll_mm(self.pitch_roll_mm) + outward, sideways, cuts.height_mm])

    def cutter_roll_mm(self, roll_mm: Floats) -> Floats:
        return self.cut.gear.sense * (self.cut.line_mm - roll_mm)

    def bend_um(self, roll_mm: Floats) -> Floats:
        """A stroke that misses the ideal one by the time τ leaves this times τ².

        With the flanks' radii of curvature L and L0, it is (1 / L ± 1 / L0) L² / 2 outside and inside. Near its base
        circle the cutter's flank curves so sharply that a stroke which misses is taken as cutting nothing.
        """
        least_mm = 0.1 * self.cut.gear.module_mm
        cutter_mm = np.maximum(self.cutter_roll_mm(roll_mm), least_mm)
        return UM_PER_MM * np.maximum(roll_mm, least_mm) * self.cut.line_mm / cutter_mm / 2

    def flat_um(self, roll_mm: float) -> float:
        """The height of a generating flat, whose edge lies half a stroke from its middle."""
        return float(self.bend_um(np.array(roll_mm))) * (self.stroke_rad / 2) ** 2
