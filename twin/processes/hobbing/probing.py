"""The virtual gear checker: which points it probes, and the characteristics that it reads from them."""

import math
from collections.abc import Collection

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.inspection.pitch import runout_um, single_pitch_um, total_pitch_um
from twin.inspection.printout import FLANKS, FlankTrace, Printout, printout_of, tooth_of
from twin.processes.hobbing.envelope import Readings, short_buffer
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.hobbing.tracing import Tracing, helix_tracing, profile_tracing

GROUPS = ("pitch", "profile", "helix")
TEETH_TRACED = 3


class Gauge:
    """Reads a tracing: first the highest point of each step, then the two ends, then the other points."""

    def __init__(self, tracing: Tracing) -> None:
        counted = np.flatnonzero(tracing.weights)
        self.tracing, self.steps = tracing, len(tracing.steps)
        self.point = np.concatenate([tracing.steps, np.roll(counted, 1)])
        self.is_step = np.arange(len(self.point)) < self.steps
        self.positions = (tracing.positions[self.point] + tracing.positions[self.point + self.is_step]) / 2
        self.weights = np.where(self.is_step, 0, tracing.weights[self.point])
        from_middle = self.positions - self.weights @ self.positions / self.weights.sum()
        self._from_middle = from_middle.astype(np.float32)[:, None]
        self._leverage = (self.weights * from_middle / (self.weights @ from_middle**2)).astype(np.float32)

    def figures_um(self, readings_um: Floats) -> tuple[Floats, Floats, Floats]:
        """Total, form and slope of one trace, as `evaluate_traces` gives them, but from half the work."""
        highs, lows = slice(self.steps + 2), slice(self.steps, None)
        slope_um = self._leverage[lows] @ readings_um[lows]
        with short_buffer():
            about_line_um = self._from_middle * -slope_um
        about_line_um += readings_um
        total_um, form_um = (um[highs].max(axis=0) - um[lows].min(axis=0) for um in (readings_um, about_line_um))
        return total_um, form_um, slope_um

    def drawn(self, tooth: int, flank: str, readings_um: Floats) -> FlankTrace:
        """Of one part, with only those steps that hold a crest."""
        at_points_um = np.zeros(len(self.tracing.positions) + 1)
        at_points_um[self.point[self.steps :]] = readings_um[self.steps :]
        kept = ~self.is_step | (readings_um > np.maximum(at_points_um[self.point], at_points_um[self.point + 1]))
        return FlankTrace(tooth, flank, self.positions[kept], self.weights[kept], readings_um[kept])


class Checker:
    def __init__(
        self,
        meshing: Meshing,
        profile_start_roll_mm: float,
        highest_table_order: float,
        *,
        turns_differ: bool = False,
        dense: bool = False,
    ) -> None:
        """`turns_differ` where errors change from one work turn to the next, which takes more points along a helix.

        `dense` fills each trace with enough points to draw it.
        """
        gear = meshing.gear
        reference_roll_mm = gear.roll_mm(gear.radius_mm)
        lowest_mm = profile_start_roll_mm - reference_roll_mm
        highest_mm = gear.roll_mm(gear.tip_radius_mm) - reference_roll_mm
        # A large profile shift can leave the reference circle off the flank.
        pitch_roll_mm = 0.0 if lowest_mm <= 0 <= highest_mm else (lowest_mm + highest_mm) / 2
        self.pitch_points = 2 * gear.teeth
        self.arc_per_tangent = math.hypot(1, (reference_roll_mm + pitch_roll_mm) / gear.base_radius_mm)
        turn_rad = float(meshing.half_gap_turn_rad(np.array(pitch_roll_mm)))
        self._ball_angle_rad = min(gear.transverse_pressure_angle_rad + turn_rad, math.pi / 2)

        teeth = [round(number * gear.teeth / TEETH_TRACED) for number in range(TEETH_TRACED)]
        # Tooth k stands between the gaps k and k + 1.
        self._flanks = [(tooth + (side < 0), side) for tooth in teeth for side in (1, -1)]
        profile = profile_tracing(meshing, lowest_mm, highest_mm, dense)
        helix = helix_tracing(meshing, pitch_roll_mm, highest_table_order, turns_differ, dense)
        self._gauges = {"profile": Gauge(profile), "helix": Gauge(helix)}

        # A pitch point counts as a line of one point.
        traced = len(self._flanks)
        lengths = np.repeat([1, len(profile.positions), len(helix.positions)], [self.pitch_points, traced, traced])
        self.line_of_point = np.repeat(np.arange(len(lengths)), lengths)
        firsts = np.cumsum(lengths) - lengths
        pitch_flanks = np.column_stack([np.tile(np.arange(gear.teeth), 2), np.repeat([1, -1], gear.teeth)])
        gap, side = np.vstack([pitch_flanks, self._flanks, self._flanks]).T[:, self.line_of_point]
        roll_mm, height_mm = np.full(len(gap), pitch_roll_mm), np.zeros(len(gap))
        first_helix = int(firsts[-traced])
        roll_mm[self.pitch_points : first_helix] = np.tile(
            lowest_mm + profile.positions * (highest_mm - lowest_mm), traced
        )
        height_mm[first_helix:] = np.tile((helix.positions - 0.5) * gear.face_width_mm, traced)
        self.points = FlankPoints(gap, side, roll_mm, height_mm)
        self.first_helix_rows = first_helix + np.flatnonzero(helix.weights)

        self._readings: dict[str, tuple[Integers, Integers]] = {
            "pitch": (firsts[: self.pitch_points], np.zeros(self.pitch_points, dtype=int))
        }
        for (name, gauge), first in zip(self._gauges.items(), firsts[self.pitch_points :].reshape(2, -1), strict=True):
            self._readings[name] = (first[:, None] + gauge.point).ravel(), np.tile(gauge.is_step, traced).astype(int)

    def readings_for(self, characteristics: Collection[str]) -> tuple[Readings, list[str]]:
        """What these need, and the groups that those readings form: pitch, profile or helix."""
        wanted = {
            name.partition("_")[0] if name.startswith(tuple(self._gauges)) else "pitch" for name in characteristics
        }
        groups = [group for group in GROUPS if group in wanted]
        point, step = np.hstack([self._readings[group] for group in groups])
        return Readings(point, point + step), groups

    def inspect(self, readings_um: Floats, groups: Collection[str] = GROUPS) -> dict[str, Floats]:
        """`readings_um` holds the readings of `groups` only."""
        figures = dict[str, Floats]()
        for name, lines_um in self._split(readings_um, groups).items():
            if name == "pitch":
                figures |= {
                    "single_pitch": self.arc_per_tangent * np.maximum(*map(single_pitch_um, lines_um)),
                    "total_pitch": self.arc_per_tangent * np.maximum(*map(total_pitch_um, lines_um)),
                    "runout": runout_um(lines_um[0], lines_um[1], self._ball_angle_rad),
                }
            else:
                total_um, form_um, slope_um = np.abs(list(map(self._gauges[name].figures_um, lines_um))).max(axis=0)
                figures |= {f"{name}_total": total_um, f"{name}_form": form_um, f"{name}_slope": slope_um}
        return figures

    def printout(self, readings_um: Floats) -> Printout:
        """Of one part."""
        lines_um = self._split(readings_um, GROUPS)
        right_um, left_um = lines_um["pitch"]
        drawn = {
            name: [
                gauge.drawn(tooth_of(gap, side, len(right_um)), FLANKS[side], line_um)
                for (gap, side), line_um in zip(self._flanks, lines_um[name], strict=True)
            ]
            for name, gauge in self._gauges.items()
        }
        return printout_of(
            right_um, left_um, arc_per_normal=self.arc_per_tangent, ball_angle_rad=self._ball_angle_rad, traces=drawn
        )

    def _split(self, readings_um: Floats, groups: Collection[str]) -> dict[str, Floats]:
        """By group, with the flanks along a new first axis."""
        row, lines_um = 0, dict[str, Floats]()
        for name in groups:
            end, flanks = row + len(self._readings[name][0]), 2 if name == "pitch" else len(self._flanks)
            lines_um[name] = readings_um[row:end].reshape(flanks, -1, *readings_um.shape[1:])
            row = end
        return lines_um
