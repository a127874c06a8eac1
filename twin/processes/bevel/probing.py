"""The points at which a virtual bevel gear is probed, and what each error leaves there.

Deviations are extra material along the flank's normal, at mid-face. The rows are both pitch points of every gap,
then the profiles of four gaps, then one row for the height of the cutter's flats.
"""

import math
from itertools import product

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.geometry.cone import Cone
from twin.inspection.flanks import LEFT, RIGHT, Gauge, Points, tooth_of
from twin.inspection.pitch import pitch_gauges
from twin.inspection.traces import Trace, trapezoid_weights

TRACED_GAPS = 4
PROFILE_POINTS = 40
GOLDEN = (math.sqrt(5) - 1) / 2


class Probing:
    def __init__(self, cone: Cone) -> None:
        self.cone = cone
        # Uneven steps, so that no gear's wave can hide between the points.
        steps = 0.5 + np.arange(PROFILE_POINTS - 1) ** 2 * GOLDEN % 1
        self.positions = np.append(0, np.cumsum(steps)) / steps.sum()
        paths_mm = cone.root_path_mm + self.positions * (cone.tip_path_mm - cone.root_path_mm)
        traced = np.arange(TRACED_GAPS) * cone.teeth // TRACED_GAPS
        grids = (
            np.meshgrid([0.0], np.arange(cone.teeth), [1, -1], indexing="ij"),
            np.meshgrid(paths_mm, traced, [1, -1], indexing="ij"),
        )
        self.path_mm, self.gap, self.side = (np.append(*pair) for pair in zip(*grids, strict=True))
        self.index_rad = math.tau * self.gap / cone.teeth
        # From the middle of the roll. The two flanks of a gap are generated in opposite senses.
        self.roll_rad = -self.side * (cone.half_gap_rad + self.path_mm * cone.roll_rad_per_mm)
        self.gauges = self._gauges(traced, paths_mm)

    def turned_um(self, work_error_rad: Floats) -> Floats:
        """For errors of the work's angle, a row for each point."""
        return self.side[:, None] * self.cone.radius_mm * self.cone.normal_share * UM_PER_MM * work_error_rad

    def work_wave(self, order: float) -> Floats:
        """The two columns of a wave that turns with the work."""
        angle_rad = order * (self.index_rad + self.roll_rad)
        return np.column_stack([np.cos(angle_rad), -np.sin(angle_rad)])

    def eccentricity_um(self) -> Floats:
        """For 1 µm. What is moved towards the cutter is cut away."""
        radial, tangential, _ = self._normal()
        outward = self.work_wave(1)
        sideways = np.column_stack([-outward[:, 1], outward[:, 0]])
        return -(radial[:, None] * outward + tangential[:, None] * sideways)

    def face_runout_um(self) -> Floats:
        """For a full swing of 1 µm."""
        return -self._normal()[2][:, None] * self.work_wave(1) / 2

    def blade_angle_um(self) -> Floats:
        """For 1 arcmin. A blade that leans further takes more off the tip."""
        height_mm = self.path_mm * math.sin(self.cone.transverse_pressure_angle)
        return -height_mm[:, None] / math.cos(self.cone.normal_pressure_angle) * RAD_PER_ARCMIN * UM_PER_MM

    def _gauges(self, traced_gaps: Integers, paths_mm: Floats) -> list[Gauge]:
        cone, marks_row = self.cone, len(self.side)
        teeth, middle_mm, rolls_mm = cone.teeth, cone.face_width_mm / 2, cone.base_path_mm + paths_mm
        right, left = (
            Points(
                slice(row, 2 * teeth, 2), tooth_of(np.arange(teeth), side, teeth), side, cone.base_path_mm, middle_mm
            )
            for row, side in enumerate((RIGHT, LEFT))
        )
        gauges = pitch_gauges(right, left, 1 / cone.normal_share, self._ball_contact_angle())
        weights = trapezoid_weights(self.positions)
        for row, (gap, side) in enumerate(product(traced_gaps.tolist(), (RIGHT, LEFT)), start=2 * teeth):
            points = Points(
                slice(row, marks_row, 2 * TRACED_GAPS), tooth_of(gap, side, teeth), side, rolls_mm, middle_mm
            )
            gauges.append(Trace("profile", points, rolls_mm[0], np.ptp(rolls_mm), weights, marks_row=marks_row))
        return gauges

    def _normal(self) -> tuple[Floats, Floats, Floats]:
        """The flank's outward normal where it is being cut: radial, tangential and axial."""
        cone = self.cone
        off_cone = math.sin(cone.normal_pressure_angle)
        along_cone = self.side * cone.hand * math.cos(cone.normal_pressure_angle) * math.sin(cone.spiral_angle)
        sine, cosine = math.sin(cone.pitch_angle), math.cos(cone.pitch_angle)
        return (
            off_cone * cosine + along_cone * sine,
            -self.side * cone.normal_share,
            along_cone * cosine - off_cone * sine,
        )

    def _ball_contact_angle(self) -> float:
        """For a ball that touches both pitch points and moves square to the pitch cone."""
        cone = self.cone
        opening_rad = cone.half_gap_rad * math.cos(cone.pitch_angle)
        lift = math.sin(cone.normal_pressure_angle) * math.cos(opening_rad) + cone.normal_share * math.sin(opening_rad)
        return math.asin(lift)
