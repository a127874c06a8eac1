"""The points at which a virtual shaped gear is probed, and the gauges that read them."""

from math import atan, ceil, hypot, pi, tau
from typing import Literal

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.geometry.gear import InvoluteGear
from twin.inspection.composite import DoubleFlank, SpanVariation, ThicknessVariation
from twin.inspection.flanks import LEFT, RIGHT, Gauge, Points, tooth_of
from twin.inspection.pitch import Pitch, Runout, pitch_points
from twin.inspection.sizes import MeanThickness
from twin.inspection.traces import Trace, trapezoid_weights
from twin.processes.shaping.meshing import Meshing

TEETH_TRACED = 3
PROFILE_EVALUATED = 0.95
STEPS_PER_WAVE, FEWEST_STEPS, STRAIGHT_STEPS, MOST_STEPS = 10, 20, 2, 160


class Probing:
    """Two points on every flank, and a profile and a helix trace on both flanks of three teeth.

    The traces keep away from the step where the finishing turn closes, as a checker's mostly do; the pitch shows it.
    Between each two points of a trace lies a crest, which stands for the edges of the generating flats there.
    """

    def __init__(
        self, meshing: Meshing, drawn: InvoluteGear, rolls_mm: tuple[float, float], highest_order: float
    ) -> None:
        """`rolls_mm` are the ends of the profile, from the root on. The order is that of the fastest wave."""
        gear, (inner_mm, outer_mm) = meshing.cut.gear, sorted(rolls_mm)
        self._meshing, self._highest_order = meshing, highest_order
        self._columns = list[tuple[Floats, ...]]()
        self._rows = 0
        pitch_mm = gear.roll_mm(gear.radius_mm)
        if not inner_mm <= pitch_mm <= outer_mm:
            pitch_mm = (inner_mm + outer_mm) / 2
        self.pitch_roll_mm = pitch_mm
        ball = self._round_the_gear(pitch_mm)
        # A probe that touches where both flanks were cut at once sees a cutter's runout in full, and a ball less of it.
        anvil = self._round_the_gear(min(max(meshing.centred_roll_mm, inner_mm), outer_mm))
        self.pitch_rows = slice(self._rows)
        gaps = [round((number + 0.5) * gear.teeth / TEETH_TRACED) for number in range(TEETH_TRACED)]
        flanks = [(gap + (side == LEFT), side) for gap in gaps for side in (RIGHT, LEFT)]
        profiles = [self._trace("profile", gap, side, rolls_mm) for gap, side in flanks]
        helices = [self._trace("helix", gap, side, (pitch_mm, pitch_mm)) for gap, side in flanks]
        right, left, arc_per_tangent = ball.right, ball.left, hypot(1, pitch_mm / gear.base_radius_mm)
        self.thickness = MeanThickness(right, left, gear.thickness_per_base_tangent)
        self.gauges: list[Gauge] = [
            *(Pitch(points, arc_per_tangent) for points in (right, left)),
            anvil,
            ball,
            *profiles,
            *helices,
            DoubleFlank(drawn, anvil, profiles),
            ThicknessVariation(drawn, right, left),
            SpanVariation(drawn, right, left),
        ]
        gap, side, roll_mm, height_mm, is_crest = map(np.concatenate, zip(*self._columns, strict=True))
        self.cuts = meshing.cuts(gap, side, roll_mm, height_mm)
        self.is_crest = is_crest.astype(bool)

    def _add(
        self, gap: Integers | int, side: int, roll_mm: Floats | float, height_mm: Floats | float, crests: int = 0
    ) -> slice:
        columns = np.broadcast_arrays(gap, side, roll_mm, height_mm)
        self._columns.append((*columns, np.arange(len(columns[0])) < crests))
        self._rows += len(columns[0])
        return slice(self._rows - len(columns[0]), self._rows)

    def _round_the_gear(self, roll_mm: float) -> Runout:
        gear = self._meshing.cut.gear
        right, left = pitch_points(gear.teeth, roll_mm, gear.face_width_mm / 2, first_row=self._rows)
        for side in (RIGHT, LEFT):
            self._add(np.arange(gear.teeth), side, roll_mm, 0.0)
        half_gap_rad = pi / gear.teeth - gear.half_angle_rad(gear.radius_at_roll_mm(roll_mm))
        angle_rad = atan(roll_mm / gear.base_radius_mm) + gear.sense * half_gap_rad
        return Runout(right, left, min(max(angle_rad, 0.05), pi / 2))

    def _trace(self, kind: Literal["profile", "helix"], gap: int, side: int, rolls_mm: tuple[float, float]) -> Trace:
        meshing, gear = self._meshing, self._meshing.cut.gear
        width_mm, rise_mm = gear.face_width_mm, rolls_mm[1] - rolls_mm[0]
        margin = min(0.05, gear.module_mm / width_mm)
        first, last = (0, PROFILE_EVALUATED) if kind == "profile" else (margin, 1 - margin)
        turn_rad = abs(rise_mm / gear.base_radius_mm if kind == "profile" else meshing.twist_rad_per_mm * width_mm)
        steps = min(max(ceil(STEPS_PER_WAVE * self._highest_order * turn_rad / tau), FEWEST_STEPS), MOST_STEPS)
        even = np.linspace(first, last, (steps if turn_rad else STRAIGHT_STEPS) + 1)
        # Along a spur tooth one stroke cuts the whole line, so it has no flats.
        crests = len(even) - 1 if turn_rad * (last - first) > meshing.stroke_rad / 2 else 0
        # Flats grow towards the tip, so each crest stands near its step's upper end.
        positions = np.concatenate([((3 * even[1:] + even[:-1]) / 4)[:crests], np.roll(even, 1)])
        weights = np.concatenate([np.zeros(crests), np.roll(trapezoid_weights(even), 1)])
        roll_mm = rolls_mm[0] + positions * rise_mm
        if kind == "profile":
            points = Points(
                self._add(gap, side, roll_mm, 0.0, crests), tooth_of(gap, side, gear.teeth), side, roll_mm, width_mm / 2
            )
            return Trace(kind, points, rolls_mm[0], rise_mm, weights, crests)
        rows = self._add(gap, side, roll_mm, (positions - 0.5) * width_mm, crests)
        points = Points(rows, tooth_of(gap, side, gear.teeth), side, rolls_mm[0], positions * width_mm)
        return Trace(kind, points, 0, width_mm, weights, crests)
