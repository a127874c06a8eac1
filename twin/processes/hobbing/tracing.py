"""The positions of the probed points along a profile or a helix: runs of even steps that hold one crest each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.processes.hobbing.cuts import Passes
from twin.processes.hobbing.meshing import FlankPoints, Meshing

PROFILE_EVALUATED = 0.95
# A step's length follows from how far a cut may curve from its tangent in it. A long helix has many like crests, of
# which some fall near a point, so its steps may be longer.
FINE_BEND_UM, COARSE_BEND_UM = 0.1, 0.5
FEWEST_PROFILE_STEPS, MOST_PROFILE_STEPS = 24, 200
FEWEST_HELIX_STEPS, FINE_HELIX_STEPS_PER_START, FEWEST_STEPS_PER_MARK = 32, 130, 3
DEEP_BEND_UM = 50
GOLDEN_SHARE = (3 - math.sqrt(5)) / 2
FEW_PERIODS = 12
STATIONS_PER_WAVE = 7
MOST_HELIX_STATIONS = 60
STATIONS_WHERE_TURNS_DIFFER, FEW_MARKS_WHERE_TURNS_DIFFER = 14, 48
DRAWN_STEPS_PER_MARK = 8
FEWEST_DRAWN_STEPS, MOST_DRAWN_STEPS = 240, 1600


class Run(NamedTuple):
    first: float
    length: float
    """Both as shares of the full length."""
    steps: int
    stands_for: float = 1
    """How many like runs, in the mean line."""


@dataclass(frozen=True)
class Tracing:
    """The same on each traced flank."""

    positions: Floats
    """As shares of the full length. Each run has a further point beyond either end, which only helps to find crests."""
    weights: Floats
    steps: Integers
    """The points at which a step begins."""

    @staticmethod
    def of(runs: Sequence[Run]) -> "Tracing":
        positions = [run.first + np.arange(-1, run.steps + 2) * (run.length / run.steps) for run in runs]
        weights = [
            np.array([0, 0.5, *[1] * (run.steps - 1), 0.5, 0]) * (run.stands_for * run.length / run.steps)
            for run in runs
        ]
        counts = np.concatenate(weights) > 0
        return Tracing(np.concatenate(positions), np.concatenate(weights), np.flatnonzero(counts[:-1] & counts[1:]))


def profile_tracing(meshing: Meshing, lowest_mm: float, highest_mm: float, dense: bool) -> Tracing:
    roll_mm = np.tile([lowest_mm, lowest_mm + PROFILE_EVALUATED * (highest_mm - lowest_mm)], 2)
    ends = Passes(meshing, FlankPoints(np.zeros(4, dtype=int), np.array([1, 1, -1, -1]), roll_mm, np.zeros(4)))
    steps = math.ceil(math.sqrt(ends.bends_um()[0][1::2].max() / FINE_BEND_UM))
    steps = min(max(steps, FEWEST_PROFILE_STEPS), MOST_PROFILE_STEPS)
    return Tracing.of([Run(0, PROFILE_EVALUATED, max(steps, FEWEST_DRAWN_STEPS * dense))])


def helix_tracing(
    meshing: Meshing, roll_mm: float, highest_table_order: float, turns_differ: bool, dense: bool
) -> Tracing:
    """The marks repeat once each start has had its turn. Of many such periods, some stand for the rest."""
    width_mm, cycle = meshing.gear.face_width_mm, meshing.starts_in_turn
    margin = min(0.05, meshing.gear.module_mm / width_mm)
    length = 1 - 2 * margin
    heights_mm = np.array([0, length * width_mm])
    ends = Passes(meshing, FlankPoints(np.zeros(2, dtype=int), np.ones(2, dtype=int), np.full(2, roll_mm), heights_mm))
    marks = abs(float(ends.feed_phase[1] - ends.feed_phase[0]))
    waves = highest_table_order * abs(meshing.twist_rad_per_mm) * width_mm / math.tau
    stations = min(2 + math.ceil(STATIONS_PER_WAVE * waves), MOST_HELIX_STATIONS)
    stations = max(stations, STATIONS_WHERE_TURNS_DIFFER * turns_differ)
    # Deep marks are themselves most of the figure, and need no more steps than moderate ones.
    bend_um = min(float(ends.bends_um()[0][1]) / marks**2, DEEP_BEND_UM)
    fine, coarse = math.sqrt(bend_um / FINE_BEND_UM), math.sqrt(bend_um / COARSE_BEND_UM)

    def per_mark(marks_probed: float) -> float:
        affordable = FINE_HELIX_STEPS_PER_START * cycle / marks_probed
        return max(min(fine, affordable), coarse, DRAWN_STEPS_PER_MARK if dense else FEWEST_STEPS_PER_MARK)

    fewest = FEWEST_DRAWN_STEPS if dense else FEWEST_HELIX_STEPS
    # The steps must not keep time with the marks, or every crest would be missed alike.
    out_of_step = math.ceil(cycle * per_mark(marks) - 0.5) + GOLDEN_SHARE
    steps = max(round(marks / cycle * out_of_step), fewest, stations)
    per_period = math.ceil(cycle * per_mark(cycle * (stations + 1)))
    stations = max(stations, dense * MOST_DRAWN_STEPS // per_period)
    few_marks = max(cycle * max(stations + 1, FEW_PERIODS), FEW_MARKS_WHERE_TURNS_DIFFER * turns_differ)
    if marks < few_marks or steps <= max(fewest, (stations + 1) * (per_period + 3)):
        return Tracing.of([Run(margin, length, steps)])
    periods, period = int(marks / cycle), length * cycle / marks
    chosen = np.rint(np.linspace(0, periods - 1, stations))
    bounds = np.array([-0.5, *(chosen[:-1] + chosen[1:]) / 2, periods - 0.5])
    # The runs differ in their steps, so that their crests are not all missed alike.
    runs = [
        Run(margin + number * period, period, per_period + run % 3, count)
        for run, (number, count) in enumerate(zip(chosen, np.diff(bounds), strict=True))
    ]
    if (rest := marks / cycle - periods) > 1e-3:
        runs.append(Run(margin + periods * period, rest * period, math.ceil(rest * per_period)))
    return Tracing.of(runs)
