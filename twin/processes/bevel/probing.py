"""Where a virtual bevel gear is probed, what each error leaves there, and what a checker makes of it.

Deviations are extra material along the flank's normal, at mid-face. The rows are both pitch points of every gap,
then the profiles of four gaps, then one row for the height of the cutter's flats.
"""

import math

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.geometry.cone import Cone
from twin.inspection.pitch import runout_um, single_pitch_um, total_pitch_um
from twin.inspection.printout import FLANKS, FlankTrace, Printout, printout_of, tooth_of
from twin.inspection.traces import evaluate_traces, trapezoid_weights

TRACED_GAPS = 4
PROFILE_POINTS = 40
GOLDEN = (math.sqrt(5) - 1) / 2


class BevelChecker:
    def __init__(self, cone: Cone) -> None:
        self.cone = cone
        # Uneven steps, so that no gear's wave can hide between the points.
        steps = 0.5 + np.arange(PROFILE_POINTS - 1) ** 2 * GOLDEN % 1
        self.positions = np.append(0, np.cumsum(steps)) / steps.sum()
        self._weights = trapezoid_weights(self.positions)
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

    def inspect(self, deviations_um: Floats) -> dict[str, Floats]:
        cone, parts = self.cone, deviations_um.shape[1]
        pitch_points_um = deviations_um[: 2 * cone.teeth].reshape(cone.teeth, 2, parts)
        profiles_um = deviations_um[2 * cone.teeth : -1].reshape(PROFILE_POINTS, -1, parts)
        flats_um = np.abs(deviations_um[-1])
        profile = evaluate_traces(profiles_um, self.positions, self._weights)
        return {
            "single_pitch": single_pitch_um(pitch_points_um).max(axis=0) / cone.normal_share,
            "total_pitch": total_pitch_um(pitch_points_um).max(axis=0) / cone.normal_share,
            "runout": runout_um(pitch_points_um[:, 0], pitch_points_um[:, 1], self._ball_contact_angle()),
            "profile_total": profile.total_um.max(axis=0) + flats_um,
            "profile_form": profile.form_um.max(axis=0) + flats_um,
            "profile_slope": np.abs(profile.slope_um).max(axis=0),
        }

    def printout(self, deviations_um: Floats) -> Printout:
        """Of one part."""
        teeth, flats_um = self.cone.teeth, abs(float(deviations_um[-1]))
        right_um, left_um = deviations_um[: 2 * teeth].reshape(teeth, 2).T
        profiles_um = deviations_um[2 * teeth : -1].reshape(PROFILE_POINTS, -1).T
        profiles = [
            FlankTrace(tooth_of(gap, side, teeth), FLANKS[side], self.positions, self._weights, trace_um, flats_um)
            for gap, side, trace_um in zip(self.gap[2 * teeth :], self.side[2 * teeth :], profiles_um, strict=False)
        ]
        return printout_of(
            right_um,
            left_um,
            arc_per_normal=1 / self.cone.normal_share,
            ball_angle_rad=self._ball_contact_angle(),
            traces={"profile": profiles},
        )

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
