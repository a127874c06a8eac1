"""The virtual gear checker: which points it probes, and the characteristics that it reads from them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from twin.arrays import Floats, Integers
from twin.inspection.pitch import runout_um, single_pitch_um, total_pitch_um
from twin.inspection.printout import FLANKS, FlankTrace, Printout, printout_of, tooth_of
from twin.inspection.traces import evaluate_traces, trapezoid_weights
from twin.processes.hobbing.envelope import STEPS_PER_EDGE, edge_phase, perfect_marks_um, starts_in_turn
from twin.processes.hobbing.marks import feed_mark_um
from twin.processes.hobbing.meshing import FlankPoints, Meshing

GROUPS = ("pitch", "profile", "helix")
TEETH_TRACED = 3
PROFILE_EVALUATED = 0.95
MOST_PROFILE_STEPS = 48
FEW_FEED_MARKS = 12
DEEP_FEED_MARK_UM = 1.5
STATIONS_PER_WAVE = 7
MOST_HELIX_STATIONS = 60
STATIONS_WHERE_TURNS_DIFFER = 14
CRESTS_SOUGHT = 3
CREST_SEARCH_POINTS = 101
DRAWN_POINTS_PER_MARK = 8
FEWEST_DRAWN_POINTS, MOST_DRAWN_POINTS = 240, 1600


@dataclass(frozen=True)
class Trace:
    points: FlankPoints
    positions: Floats
    """As shares of the full length."""
    weights: Floats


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
        flanks = [(tooth + (side < 0), side, number) for number, tooth in enumerate(teeth) for side in (1, -1)]
        self._traces = {
            "profile": [_profile(meshing, gap, side, lowest_mm, highest_mm, number) for gap, side, number in flanks],
            "helix": [
                _helix(meshing, gap, side, pitch_roll_mm, highest_table_order, turns_differ) for gap, side, _ in flanks
            ],
        }
        if dense:
            count = round(DRAWN_POINTS_PER_MARK * gear.face_width_mm / meshing.feed_mm)
            shares = np.linspace(0, 1, min(max(count, FEWEST_DRAWN_POINTS), MOST_DRAWN_POINTS))
            self._traces = {
                name: [_extended(trace, _along(trace, shares)) for trace in traces]
                for name, traces in self._traces.items()
            }
        if meshing.twist_rad_per_mm:
            self._traces = {name: _with_crests(meshing, traces) for name, traces in self._traces.items()}
        pitch = [_points(np.arange(gear.teeth), side, pitch_roll_mm, 0) for side in (1, -1)]
        self.points = _joined([*pitch, *(trace.points for traces in self._traces.values() for trace in traces)])
        first_row = self.pitch_points + sum(len(trace.positions) for trace in self._traces["profile"])
        self.first_helix_rows = slice(first_row, first_row + len(self._traces["helix"][0].positions))

    def rows_for(self, characteristics: Collection[str]) -> tuple[Integers, list[str]]:
        """The points that these need, and the groups that those points form: pitch, profile or helix."""
        wanted = {
            name.partition("_")[0] if name.startswith(tuple(self._traces)) else "pitch" for name in characteristics
        }
        counts = {"pitch": self.pitch_points}
        counts |= {name: sum(len(trace.positions) for trace in traces) for name, traces in self._traces.items()}
        is_wanted = np.repeat([group in wanted for group in counts], list(counts.values()))
        return np.flatnonzero(is_wanted), [group for group in counts if group in wanted]

    def inspect(self, deviations_um: Floats, groups: Collection[str] = GROUPS) -> dict[str, Floats]:
        """`deviations_um` holds the points of `groups` only."""
        row, figures = 0, dict[str, Floats]()
        if "pitch" in groups:
            row = self.pitch_points
            one_um, other_um = deviations_um[: row // 2], deviations_um[row // 2 : row]
            figures = {
                "single_pitch": self.arc_per_tangent * np.maximum(single_pitch_um(one_um), single_pitch_um(other_um)),
                "total_pitch": self.arc_per_tangent * np.maximum(total_pitch_um(one_um), total_pitch_um(other_um)),
                "runout": runout_um(one_um, other_um, self._ball_angle_rad),
            }
        for name, traces in self._traces.items():
            if name not in groups:
                continue
            found = []
            for trace in traces:
                end = row + len(trace.positions)
                found.append(evaluate_traces(deviations_um[row:end], trace.positions, trace.weights))
                row = end
            total_um, form_um, slope_um = np.abs(found).max(axis=0)
            figures |= {f"{name}_total": total_um, f"{name}_form": form_um, f"{name}_slope": slope_um}
        return figures

    def printout(self, deviations_um: Floats) -> Printout:
        """Of one part."""
        teeth, row = self.pitch_points // 2, self.pitch_points
        drawn: dict[str, list[FlankTrace]] = {name: [] for name in self._traces}
        for name, traces in self._traces.items():
            for trace in traces:
                gap, side, end = trace.points.gap[0], trace.points.side[0], row + len(trace.positions)
                tooth = tooth_of(gap, side, teeth)
                drawn[name].append(
                    FlankTrace(tooth, FLANKS[side], trace.positions, trace.weights, deviations_um[row:end])
                )
                row = end
        right_um, left_um = deviations_um[: self.pitch_points].reshape(2, teeth)
        return printout_of(
            right_um, left_um, arc_per_normal=self.arc_per_tangent, ball_angle_rad=self._ball_angle_rad, traces=drawn
        )


def _profile(meshing: Meshing, gap: int, side: int, lowest_mm: float, highest_mm: float, stagger: int) -> Trace:
    """Points on the generating flats' crests and valleys. Where there are many, the teeth share them out."""
    ends = np.array([0, PROFILE_EVALUATED])
    end_points = _points(gap, side, lowest_mm + ends * (highest_mm - lowest_mm), 0)
    first, last = edge_phase(meshing, end_points, np.array(gap % meshing.starts)) * STEPS_PER_EDGE
    stride = 2.0 ** math.ceil(math.log2(abs(last - first) / MOST_PROFILE_STEPS))
    steps = _multiples(min(first, last), max(first, last), stride, stride * (stagger % 2) / 2)
    positions = np.sort((steps - first) / (last - first)) * PROFILE_EVALUATED
    points = _points(gap, side, lowest_mm + positions * (highest_mm - lowest_mm), 0)
    return Trace(points, positions, trapezoid_weights(positions))


def _helix(
    meshing: Meshing, gap: int, side: int, roll_mm: float, highest_table_order: float, turns_differ: bool
) -> Trace:
    """Points on the feed marks' crests and valleys: all of them, or a few marks at each of some stations."""
    width_mm = meshing.gear.face_width_mm
    margin = min(0.05, meshing.gear.module_mm / width_mm)
    first, last = meshing.feed_phase(_points(gap, side, roll_mm, np.array([margin - 0.5, 0.5 - margin]) * width_mm))
    waves = highest_table_order * abs(meshing.twist_rad_per_mm) * width_mm / (2 * math.pi)
    stations = min(2 + math.ceil(STATIONS_PER_WAVE * waves), MOST_HELIX_STATIONS)
    if turns_differ:
        stations = max(stations, STATIONS_WHERE_TURNS_DIFFER)
    cycle = starts_in_turn(meshing)
    # Where starts take turns, a proud one pushes the crests aside, so the points between count too.
    per_mark = 2 if cycle == 1 else 8 if feed_mark_um(meshing) > DEEP_FEED_MARK_UM else 4
    if last - first <= max(FEW_FEED_MARKS, stations * (cycle + 1)):
        per_mark = max(per_mark, 2 * math.ceil(max(FEW_FEED_MARKS, stations / 2) / (last - first)))
        phases = _multiples(first, last, 1 / per_mark)
        weights = trapezoid_weights(phases)
    else:
        centres = np.rint(np.linspace(math.ceil(first + cycle / 2), math.floor(last - cycle / 2), stations))
        marks = np.linspace(-cycle / 2, cycle / 2, cycle * per_mark + 1)
        phases = np.array([first, *(centres[:, None] + marks).ravel(), last])
        # The ends fall anywhere on a mark, and would tilt the mean line.
        weights = np.array([0, *np.outer(trapezoid_weights(centres), trapezoid_weights(marks)).ravel(), 0])
    positions = margin + (phases - first) / (last - first) * (1 - 2 * margin)
    return Trace(_points(gap, side, roll_mm, (positions - 0.5) * width_mm), positions, weights)


def _with_crests(meshing: Meshing, traces: Sequence[Trace]) -> list[Trace]:
    """On a helix, flats and feed marks cross at a slant, so their highest crests have to be looked for."""
    shares = np.linspace(0, 1, CRESTS_SOUGHT * CREST_SEARCH_POINTS)
    marks_um = np.add(*perfect_marks_um(meshing, _joined([_along(trace, shares).points for trace in traces])))
    highest = marks_um.reshape(len(traces), CRESTS_SOUGHT, -1).argmax(axis=2)
    found = shares[highest + CREST_SEARCH_POINTS * np.arange(CRESTS_SOUGHT)]
    return list(map(_extended, traces, map(_along, traces, found)))


def _extended(trace: Trace, more: Trace) -> Trace:
    return Trace(
        _joined([trace.points, more.points]),
        np.append(trace.positions, more.positions),
        np.append(trace.weights, more.weights),
    )


def _along(trace: Trace, shares: Floats) -> Trace:
    """Further points between a trace's ends, which have no say in its mean line."""
    points = trace.points
    roll_mm, height_mm, positions = (
        values[0] + shares * (values[-1] - values[0]) for values in (points.roll_mm, points.height_mm, trace.positions)
    )
    return Trace(_points(points.gap[0], points.side[0], roll_mm, height_mm), positions, np.zeros(len(shares)))


def _multiples(low: float, high: float, stride: float, offset: float = 0) -> Floats:
    """Both ends, and between them the multiples of `stride` moved by `offset`."""
    inner = np.arange(math.floor((low - offset) / stride) + 1, math.ceil((high - offset) / stride))
    return np.array([low, *(inner * stride + offset), high])


def _points(gap: object, side: int, roll_mm: object, height_mm: object) -> FlankPoints:
    columns = [np.asarray(column) for column in (gap, side, roll_mm, height_mm)]
    count = max(column.size for column in columns)
    return FlankPoints(*(np.full(count, column) for column in columns))


def _joined(groups: Sequence[FlankPoints]) -> FlankPoints:
    return FlankPoints(
        np.concatenate([group.gap for group in groups]),
        np.concatenate([group.side for group in groups]),
        np.concatenate([group.roll_mm for group in groups]),
        np.concatenate([group.height_mm for group in groups]),
    )
