"""The points at which a virtual hobbed gear is probed, and the gauges that read them."""

import math
from collections.abc import Collection
from itertools import chain
from typing import Literal

import numpy as np

from twin.base.arrays import Integers
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import (
    CROWNING,
    RADIAL_COMPOSITE_TOOTH,
    RADIAL_COMPOSITE_TOTAL,
    SPAN_VARIATION,
    STOCK_LEFT,
    THICKNESS_VARIATION,
    Characteristic,
)
from twin.inspection.composite import DoubleFlank, SpanVariation, ThicknessVariation
from twin.inspection.flanks import Gauge, Points, tooth_of
from twin.inspection.pitch import Runout, pitch_gauges, pitch_points
from twin.inspection.traces import FIGURES_OF, Trace
from twin.processes.hobbing.envelope import Readings
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.hobbing.tracing import Tracing, helix_tracing, profile_tracing

GROUPS = ("pitch", "profile", "helix")
TEETH_TRACED = 3
# The groups of points that a characteristic is read from, where that is not the pitch points alone.
GROUPS_READ: dict[str, tuple[str, ...]] = {
    **{each.name: (kind,) for kind, figures in FIGURES_OF.items() for each in figures},
    RADIAL_COMPOSITE_TOTAL.name: ("pitch", "profile"),
    RADIAL_COMPOSITE_TOOTH.name: ("pitch", "profile"),
    CROWNING.name: ("helix",),
    STOCK_LEFT.name: GROUPS,
}

TraceKind = Literal["profile", "helix"]


class TraceReadings:
    """The readings of one trace: first the highest point of each step, then the two ends, then the other points."""

    def __init__(self, tracing: Tracing, start_mm: float, length_mm: float) -> None:
        counted = np.flatnonzero(tracing.weights)
        self.start_mm, self.length_mm, self.steps = start_mm, length_mm, len(tracing.steps)
        self.point = np.concatenate([tracing.steps, np.roll(counted, 1)])
        self.is_step = np.arange(len(self.point)) < self.steps
        positions = (tracing.positions[self.point] + tracing.positions[self.point + self.is_step]) / 2
        self.along_mm = start_mm + positions * length_mm
        self.weights = np.where(self.is_step, 0, tracing.weights[self.point])


class Probing:
    """A pitch point on every flank, and a profile and a helix trace on both flanks of three teeth."""

    def __init__(
        self,
        meshing: Meshing,
        drawn: InvoluteGear,
        profile_rolls_mm: tuple[float, float],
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
        lowest_mm, highest_mm = (roll_mm - reference_roll_mm for roll_mm in profile_rolls_mm)
        pitch_roll_mm = drawn.roll_mm(drawn.radius_mm) - reference_roll_mm
        # A large profile shift can leave the reference circle off the flank.
        if not lowest_mm <= pitch_roll_mm <= highest_mm:
            pitch_roll_mm = (lowest_mm + highest_mm) / 2
        self.pitch_points = 2 * gear.teeth
        self.arc_per_tangent = math.hypot(1, (reference_roll_mm + pitch_roll_mm) / gear.base_radius_mm)
        turn_rad = float(meshing.half_gap_turn_rad(np.array(pitch_roll_mm)))
        self._ball_angle_rad = min(gear.transverse_pressure_angle_rad + turn_rad, math.pi / 2)

        teeth = [round(number * gear.teeth / TEETH_TRACED) for number in range(TEETH_TRACED)]
        # Tooth k stands between the gaps k and k + 1.
        self._flanks = [(tooth + (side < 0), side) for tooth in teeth for side in (1, -1)]
        profile = profile_tracing(meshing, lowest_mm, highest_mm, dense)
        helix = helix_tracing(meshing, pitch_roll_mm, highest_table_order, turns_differ, dense)
        self._gear, self._pitch_roll_mm = drawn, reference_roll_mm + pitch_roll_mm
        self._traces: dict[TraceKind, TraceReadings] = {
            "profile": TraceReadings(profile, profile_rolls_mm[0], highest_mm - lowest_mm),
            "helix": TraceReadings(helix, 0, gear.face_width_mm),
        }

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
        for (name, trace), first in zip(self._traces.items(), firsts[self.pitch_points :].reshape(2, -1), strict=True):
            self._readings[name] = (first[:, None] + trace.point).ravel(), np.tile(trace.is_step, traced).astype(int)

    def readings_for(self, characteristics: Collection[str] | None = None) -> tuple[Readings, list[Gauge]]:
        """The readings that these characteristics need, or else all, and the gauges over their rows."""

        def is_wanted(*given: Characteristic) -> bool:
            return not characteristics or any(each.name in characteristics for each in given)

        needed = (GROUPS_READ.get(name, ("pitch",)) for name in characteristics or ())
        wanted, gear = set(GROUPS).intersection(chain(*needed) if characteristics else GROUPS), self._gear
        traces, row = list[Trace](), self.pitch_points * ("pitch" in wanted)
        for kind, readings in self._traces.items():
            for gap, side in self._flanks if kind in wanted else ():
                traces.append(self._trace(kind, gap, side, row))
                row += len(readings.point)
        gauges: list[Gauge] = [*traces]
        if "pitch" in wanted:
            right, left = pitch_points(gear.teeth, self._pitch_roll_mm, gear.face_width_mm / 2)
            gauges[:0] = pitch_gauges(right, left, self.arc_per_tangent, self._ball_angle_rad)
            if is_wanted(RADIAL_COMPOSITE_TOTAL, RADIAL_COMPOSITE_TOOTH):
                profiles = [trace for trace in traces if trace.kind == "profile"]
                gauges.append(DoubleFlank(gear, Runout(right, left, self._ball_angle_rad), profiles))
            if is_wanted(SPAN_VARIATION, THICKNESS_VARIATION):
                gauges += [SpanVariation(gear, right, left), ThicknessVariation(gear, right, left)]
        point, step = np.hstack([self._readings[group] for group in GROUPS if group in wanted])
        return Readings(point, point + step), gauges

    def _trace(self, kind: TraceKind, gap: int, side: int, first_row: int) -> Trace:
        readings, gear = self._traces[kind], self._gear
        points = Points(
            slice(first_row, first_row + len(readings.point)),
            tooth_of(gap, side, gear.teeth),
            side,
            roll_mm=readings.along_mm if kind == "profile" else self._pitch_roll_mm,
            height_mm=readings.along_mm if kind == "helix" else gear.face_width_mm / 2,
        )
        return Trace(kind, points, readings.start_mm, readings.length_mm, readings.weights, readings.steps)
