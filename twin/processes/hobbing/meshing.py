"""Where and when the hob touches each point of the gear.

The table turns about z, mid-face is z = 0, and the hob stands on +x. A gap's `side` is +1 for its flank at the larger
polar angle and −1 for the other. A point's `roll_mm` is its roll length less that of the reference circle.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.geometry.gear import InvoluteGear


@dataclass(frozen=True)
class FlankPoints:
    gap: Integers
    side: Integers
    roll_mm: Floats
    height_mm: Floats

    def take(self, rows: Integers) -> "FlankPoints":
        return FlankPoints(self.gap[rows], self.side[rows], self.roll_mm[rows], self.height_mm[rows])


@dataclass(frozen=True)
class Meshing:
    gear: InvoluteGear
    hob_radius_mm: float
    """At the datum line."""
    hob_addendum_mm: float
    hob_lead_angle_rad: float
    """Positive for a right hand."""
    starts: int
    gashes: int
    feed_mm: float

    @cached_property
    def twist_rad_per_mm(self) -> float:
        return math.tan(self.gear.helix_angle_rad) / self.gear.radius_mm

    @cached_property
    def shift_mm(self) -> float:
        return self.gear.profile_shift * self.gear.module_mm

    @cached_property
    def centres_mm(self) -> float:
        return self.gear.radius_mm + self.shift_mm + self.hob_radius_mm

    @cached_property
    def swivel_rad(self) -> float:
        return self.hob_lead_angle_rad - self.gear.helix_angle_rad

    @cached_property
    def edge_step_rad(self) -> float:
        """The table's turn from one cutting edge to the next."""
        return 2 * math.pi * self.starts / (self.gear.teeth * self.gashes)

    @cached_property
    def helix_edges_per_feed(self) -> float:
        """How far the differential turns the hob against the table in one feed."""
        return self.twist_rad_per_mm * self.feed_mm / self.edge_step_rad

    @cached_property
    def starts_in_turn(self) -> int:
        """How many starts take turns in one gap."""
        return self.starts // math.gcd(self.gear.teeth, self.starts)

    @cached_property
    def gashes_at_origin(self) -> float:
        """`gashes_passed` at the ideal cut of the first pitch point."""
        origin = FlankPoints(np.array([0]), np.array([1]), np.zeros(1), np.zeros(1))
        return float(self.gashes_passed(origin, self.table_rad(origin), self.slide_mm(origin))[0])

    @cached_property
    def axial_share(self) -> float:
        """Of a displacement along the hob's axis, the part along the flank's normal."""
        return math.cos(self.hob_lead_angle_rad) * math.cos(self.gear.normal_pressure_angle_rad)

    @cached_property
    def transverse_per_normal(self) -> float:
        return 1 / math.cos(self.gear.base_helix_angle_rad)

    def half_gap_turn_rad(self, roll_mm: Floats) -> Floats:
        """How far the gap's centre line is from the line of centres while a point is cut."""
        gear = self.gear
        half_gap_rad = math.pi / gear.teeth - gear.transverse_thickness_mm / (2 * gear.radius_mm)
        return half_gap_rad + roll_mm / gear.base_radius_mm

    def table_rad(self, points: FlankPoints) -> Floats:
        gap_rad = 2 * np.pi * points.gap / self.gear.teeth + self.twist_rad_per_mm * points.height_mm
        return -gap_rad - points.side * self.half_gap_turn_rad(points.roll_mm)

    def normal(self, side: Integers) -> Floats:
        """Out of the material, and so long that a displacement's dot product is the deviation on the base tangent."""
        angle_rad = self.gear.transverse_pressure_angle_rad
        lean = math.tan(self.gear.base_helix_angle_rad)
        return np.array([np.full(side.shape, math.sin(angle_rad)), -side * math.cos(angle_rad), side * lean])

    def contact_mm(self, points: FlankPoints) -> Floats:
        outward, sideways, _ = self.normal(points.side) * points.roll_mm
        return np.array([self.gear.radius_mm + outward, sideways, points.height_mm])

    def hob_height_mm(self, roll_mm: Floats) -> Floats:
        """Of the contact, from the hob's datum line towards its tip."""
        return self.shift_mm - roll_mm * math.sin(self.gear.transverse_pressure_angle_rad)

    def slide_mm(self, points: FlankPoints) -> Floats:
        """The height of the hob's centre at which it touches each point."""
        along_spindle_mm, along_normal_mm = self._from_hob_datum_mm(points)
        rise_mm = along_spindle_mm * math.sin(self.swivel_rad) + along_normal_mm * self.normal(points.side)[2]
        return points.height_mm - rise_mm

    def on_hob_mm(self, points: FlankPoints, table_rad: Floats, slide_mm: Floats) -> tuple[Floats, Floats, Floats]:
        """Where the points are at some instant, from the hob's centre: towards the work, across, and along its axis."""
        x_mm, y_mm, z_mm = self.contact_mm(points)
        turned_rad = table_rad - self.table_rad(points)
        turned_rad -= math.tau * np.rint(turned_rad / math.tau)
        cos, sin = np.cos(turned_rad), np.sin(turned_rad)
        x_mm, y_mm, z_mm = cos * x_mm - sin * y_mm, sin * x_mm + cos * y_mm, z_mm - slide_mm
        _, level, rise = self._spindle()
        return self.centres_mm - x_mm, level * z_mm - rise * y_mm, level * y_mm + rise * z_mm

    def touching(
        self, side: Integers, on_hob_mm: tuple[Floats, Floats, Floats], slide_mm: Floats
    ) -> tuple[Floats, Floats]:
        """Points of the hob as the machine sees them, and the normals of their cuts, scaled as `normal` is."""
        inward_mm, across_mm, along_mm = on_hob_mm
        radius_mm = np.hypot(inward_mm, across_mm)
        radial, sideways, axial = self.hob_normal(side, radius_mm)
        inward = (radial * inward_mm - sideways * across_mm) / radius_mm
        across = (radial * across_mm + sideways * inward_mm) / radius_mm
        _, level, rise = self._spindle()
        y_mm, z_mm = level * along_mm - rise * across_mm, rise * along_mm + level * across_mm
        normal = np.array([-inward, level * axial - rise * across, rise * axial + level * across])
        return np.array([self.centres_mm - inward_mm, y_mm, slide_mm + z_mm]), self.transverse_per_normal * normal

    def hob_normal(self, side: Integers, radius_mm: Floats) -> tuple[Floats, Floats, Floats]:
        """Into the hob's tooth: away from its axis, round it, and along it."""
        axial = -side * self.axial_share
        sideways = -axial * math.tan(self.hob_lead_angle_rad) * self.hob_radius_mm / radius_mm
        return -np.sqrt(np.maximum(1 - axial**2 - sideways**2, 0)), sideways, axial

    def gashes_passed(self, points: FlankPoints, table_rad: Floats, slide_mm: Floats) -> Floats:
        """At a point, counted from its gap's crossing of the line of centres. Gashes run square to the thread."""
        inward_mm, across_mm, along_mm = self.on_hob_mm(points, table_rad, slide_mm)
        rack_rad = table_rad + math.tau * points.gap / self.gear.teeth + self.twist_rad_per_mm * slide_mm
        round_hob_rad = np.arctan2(across_mm, inward_mm)
        round_hob_rad += along_mm * math.tan(self.hob_lead_angle_rad) / self.hob_radius_mm
        gashes_per_rad = math.copysign(self.gashes / math.tau, self.hob_lead_angle_rad)
        return rack_rad / self.edge_step_rad + gashes_per_rad * round_hob_rad

    def feed_phase(self, points: FlankPoints) -> Floats:
        """The work turn, as a real number, in which the hob would be level with each point."""
        return self.slide_mm(points) / self.feed_mm - self.table_rad(points) / (2 * np.pi)

    def clearance(self, points: FlankPoints) -> tuple[Floats, Floats, Floats]:
        """A, λ and B of a cut that misses the ideal one by a table turn τ and a slide travel Z.

        It leaves A (τ − λ Z)² / 2 + B Z² / 2 along the normal, in mm: the flank curves away from the rack's plane
        as the table turns, and the hob curves away from that plane along the tooth.
        """
        gear = self.gear
        normal = self.normal(points.side)
        roll_length_mm = np.maximum(gear.roll_mm(gear.radius_mm) + points.roll_mm, 1e-3 * gear.module_mm)
        flank_mm = roll_length_mm / self.transverse_per_normal
        # On an involute worm the flank is straight one way, and curved as its transverse involute the other way.
        base_lead_sine = math.sqrt(1 - self.axial_share**2)
        roll_per_radius = math.sin(gear.normal_pressure_angle_rad) / base_lead_sine
        hob_roll_mm = self.hob_radius_mm * roll_per_radius + self.hob_height_mm(points.roll_mm) / roll_per_radius
        hob_per_mm = base_lead_sine / np.maximum(hob_roll_mm, 0.1 * gear.module_mm)

        across = np.cross(self._spindle(), normal, axisb=0, axisc=0)
        across /= np.linalg.norm(across, axis=0)
        x_mm, y_mm, _ = self.contact_mm(points)
        per_turn_mm = x_mm * across[1] - y_mm * across[0]
        per_travel = self.twist_rad_per_mm * per_turn_mm + across[2]
        turn_mm = flank_mm + hob_per_mm * per_turn_mm**2
        coupling_rad_per_mm = (flank_mm * self.twist_rad_per_mm + hob_per_mm * per_turn_mm * per_travel) / turn_mm
        return turn_mm, coupling_rad_per_mm, flank_mm * hob_per_mm * across[2] ** 2 / turn_mm

    @property
    def slide_curvature_per_mm(self) -> float:
        """B of `clearance`, in the middle of a flank."""
        middle = FlankPoints(np.zeros(1, dtype=int), np.ones(1, dtype=int), np.zeros(1), np.zeros(1))
        return float(self.clearance(middle)[2][0])

    def _spindle(self) -> Floats:
        return np.array([0, math.cos(self.swivel_rad), math.sin(self.swivel_rad)])

    def _from_hob_datum_mm(self, points: FlankPoints) -> tuple[Floats, Floats]:
        """The way from the hob's datum point to the contact: along the spindle, and then along the normal."""
        angle_rad = self.gear.transverse_pressure_angle_rad
        along_spindle_mm = -points.side * self.shift_mm / (math.tan(angle_rad) * math.cos(self.swivel_rad))
        return along_spindle_mm, points.roll_mm - self.shift_mm / math.sin(angle_rad)
