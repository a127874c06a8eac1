"""The cuts that compete for each probed point of the flank.

Many cuts pass a point, and the deepest leaves the flank. With a perfect hob that is the nearest one. Errors can set
another deeper, so every cut is kept whose extra stock is within what the job's errors can make up.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.problems import InputError
from twin.errors.draws import is_zero
from twin.errors.terms import Term
from twin.processes.hobbing.cuts import Cuts, Passes
from twin.processes.hobbing.meshing import FlankPoints, Meshing

Influences = Callable[[Cuts], Mapping[str, Floats]]
"""By term name."""

# One missed cut can set a pitch figure, where in a trace it would mostly be outdone by another crest.
DEVIATIONS_COVERED, PITCH_DEVIATIONS_COVERED = 2.2, 3
# Two values of a random pattern, as shares of its largest step: their largest usual difference, and its deviation.
PATTERN_RANGE, PATTERN_DEVIATION = 1.5, 0.55
MOST_ROUNDS = 3
TURNS_ALIKE_UM = 0.2
MOST_CANDIDATES, MOST_COMPETING = 5_000_000, 1_500_000
TIE_UM = 1e-3


@dataclass(frozen=True)
class Spread:
    """How much deeper the errors may set one cut than another, in µm."""

    by_gashes_um: Floats
    """Through the hob's errors, by the number of gashes between the two."""
    by_steps_um: Floats
    """Through the others, by the number of edges for which the table turns between them."""
    by_rounds_um: Floats
    """And by the number of rounds, in which each start has had its work turn."""
    start_um: float

    def between_um(self, gashes: Integers, steps: Integers, rounds: Integers, starts: Integers) -> Floats:
        by_motion_um = self.by_steps_um.take(steps, mode="clip") + self.by_rounds_um.take(rounds, mode="clip")
        squares = self.by_gashes_um.take(gashes, mode="wrap") ** 2 + by_motion_um**2
        return np.sqrt(squares + (starts != 0) * self.start_um**2)

    def steps_gained(self, flat_um: float) -> int:
        """From how many edges off a cut may win through the table's errors, if one edge off leaves `flat_um`.

        No more than one turn of the hob is searched, which keeps the work in proportion to the gear's teeth.
        """
        steps = np.arange(len(self.by_steps_um))
        return min(int(steps[flat_um * steps**2 <= self.by_steps_um].max()) + 2, len(steps) - 1)

    def largest_um(self, steps: int) -> float:
        return math.hypot(self.by_gashes_um.max(), self.by_steps_um[steps] + self.by_rounds_um[-1], self.start_um)


@dataclass(frozen=True)
class CompetingCuts:
    """Cuts in the order of their points. Each point's begin with the one that a perfect hob leaves."""

    point: Integers
    turn: Integers
    edge: Integers
    stock_um: Floats
    """What each leaves with no errors."""
    first: Integers
    """For each point, where its cuts begin."""

    def cuts(self, passes: Passes, rows: Integers) -> Cuts:
        return passes.cuts(self.point[rows], self.turn[rows], self.edge[rows])


def spread_of(meshing: Meshing, terms: Mapping[str, Term], influences: Influences) -> Spread:
    """Estimate the spread from trial cuts low on a flank, which differ from the first in one respect each."""
    gashes = meshing.gashes
    by_gashes, by_steps, by_rounds = slice(gashes), slice(gashes, 2 * gashes + 1), slice(2 * gashes + 1, -1)
    edge, steps, turn, start = np.zeros((4, 2 * gashes + MOST_ROUNDS + 3), dtype=int)
    edge[by_gashes], steps[by_steps] = np.arange(gashes), np.arange(gashes + 1)
    turn[by_rounds], start[-1] = meshing.starts_in_turn * np.arange(MOST_ROUNDS + 1), meshing.starts > 1
    roll_mm = -meshing.gear.module_mm / math.sin(meshing.gear.transverse_pressure_angle_rad)
    points = FlankPoints(0 * edge, 0 * edge + 1, np.full(len(edge), roll_mm), 0.0 * edge)
    table_rad = meshing.table_rad(points) + steps * meshing.edge_step_rad + math.tau * turn
    found = influences(Cuts(points, start, edge, table_rad, meshing.feed_mm * table_rad / math.tau))

    # The sum of all at their largest; the largest of any one at its usual size; and the variance of their sum.
    all_um, one_um, variance = np.zeros((3, len(edge)))
    is_next = (edge == 1) | (edge == gashes - 1)
    for name, columns in found.items():
        term, size = terms[name], terms[name].size
        if is_zero(term):
            continue
        unit_um = np.sqrt(((columns - columns[0]) ** 2).sum(axis=1))
        deviation_um = unit_um * math.sqrt(0.5) if term.nature == "periodic" else unit_um
        if term.nature == "scattered":
            deviation_um = unit_um = unit_um / math.sqrt(2)
            if term.rows > 3:
                deviation_um, unit_um = PATTERN_DEVIATION * unit_um, np.where(is_next, 1, PATTERN_RANGE) * unit_um
        usual = math.hypot(size.centre, size.reach / (3 if size.is_normal else math.sqrt(3)))
        all_um += (abs(size.centre) + size.reach) * unit_um
        one_um = np.maximum(one_um, usual * unit_um)
        variance += (usual * deviation_um) ** 2
    spread_um = np.clip(DEVIATIONS_COVERED * np.sqrt(variance), one_um, all_um) + TIE_UM
    growing_um = (np.maximum.accumulate(spread_um[rows]) for rows in (by_steps, by_rounds))
    return Spread(spread_um[by_gashes], next(growing_um), next(growing_um), float(spread_um[-1]))


def competing_cuts(passes: Passes, spread: Spread, pitch_points: int) -> CompetingCuts:
    """Find the cuts that may be the deepest at each point. The first `pitch_points` points get a wider margin."""
    meshing, everywhere = passes.meshing, np.arange(len(passes.feed_phase))
    room = np.where(everywhere < pitch_points, PITCH_DEVIATIONS_COVERED / DEVIATIONS_COVERED, 1)
    gained = spread.steps_gained(float(passes.flat_um[0]))
    turn, edge, stock_um = _candidates(passes, spread, gained)
    best_turn_um = stock_um.min(axis=0)
    perfect_um = best_turn_um.min(axis=(0, 1))

    # A cut must get past the best one, the same edge in its other turns, and the edges before and after it.
    steps = round(float(np.abs(passes.edges_per_feed).max()) * meshing.starts_in_turn)
    other_turn_um = spread.by_rounds_um.take(len(turn) - 1, mode="clip") + spread.by_steps_um.take(steps, mode="clip")
    to_beat_um = np.minimum(perfect_um + room * spread.largest_um(gained), best_turn_um + room * other_turn_um)
    for apart in (1, 2, meshing.gashes):
        by_motion_um = spread.by_steps_um[apart] + spread.by_rounds_um[len(turn) // 2]
        beaten_um = best_turn_um + room * math.hypot(spread.by_gashes_um[apart % meshing.gashes], by_motion_um)
        np.minimum(to_beat_um[:, apart:], beaten_um[:, :-apart], out=to_beat_um[:, apart:])
        np.minimum(to_beat_um[:, :-apart], beaten_um[:, apart:], out=to_beat_um[:, :-apart])

    kept = np.flatnonzero(stock_um <= to_beat_um)
    point = kept % len(everywhere)
    extra_stock_um = stock_um.ravel()[kept] - perfect_um[point]
    order = np.argsort(point + extra_stock_um / (extra_stock_um.max() + 1))
    point, extra_stock_um, kept = point[order], extra_stock_um[order], kept[order]
    turn, edge = turn.ravel()[kept], edge.ravel()[kept % edge.size]

    best = np.searchsorted(point, everywhere)[point]
    rounds, start = -(-np.abs(turn - turn[best]) // meshing.starts_in_turn), passes.start(point, turn)
    place = edge + start * (meshing.gashes / meshing.starts) - meshing.helix_edges_per_feed * turn
    between_um = spread.between_um(
        edge - edge[best], np.ceil(np.abs(place - place[best]) - 0.25).astype(int), rounds, start - start[best]
    )
    kept = np.flatnonzero(extra_stock_um <= room[point] * between_um)
    refuse_too_many_cuts(len(kept), MOST_COMPETING)
    first = np.searchsorted(point[kept], everywhere)
    return CompetingCuts(point[kept], turn[kept], edge[kept], (extra_stock_um + perfect_um[point])[kept], first)


def refuse_too_many_cuts(count: int, most: int) -> None:
    """Refuse a job with more cuts than can be followed, since leaving some out could hide the deepest."""
    if count > most:
        raise InputError(
            "tool.gashes",
            f"on this gear, {count / most:.1f} times more cuts compete for the flank than the model can follow; "
            "fewer gashes or starts, a coarser feed or smaller errors bring it within reach",
        )


def _candidates(passes: Passes, spread: Spread, gained: int) -> tuple[Integers, Integers, Floats]:
    """Turn, edge and stock, along four axes: each edge's best turns, the starts, their edges, the points."""
    meshing, point = passes.meshing, np.arange(len(passes.feed_phase))
    cycle, flat_um, mark_um, per_feed = meshing.starts_in_turn, passes.flat_um, passes.mark_um, passes.edges_per_feed
    along_um = mark_um + flat_um * per_feed**2
    # The hob's errors repeat with each of its turns, so they bring no competing cut from further than half a turn.
    by_errors = np.sqrt(spread.largest_um(gained) * along_um / (flat_um * mark_um))
    by_errors = np.minimum(by_errors, max(meshing.gashes / 2, gained))
    reach = min(math.ceil(float(np.hypot(by_errors + 0.5, per_feed * (cycle + 1) / 2).max())), 2 * meshing.gashes)

    rounds = min(math.ceil(math.sqrt(spread.by_rounds_um[-1] / along_um.min()) / cycle), MOST_ROUNDS)
    if spread.by_rounds_um[1] < TURNS_ALIKE_UM:
        rounds = 1
    refuse_too_many_cuts(4 * rounds * cycle * reach * len(point), MOST_CANDIDATES)

    some_turn = np.arange(cycle)[:, None, None]
    first_edge = passes.first_edge(point, some_turn)
    edge = np.floor(first_edge).astype(int) + np.arange(1 - reach, reach + 1)[:, None]
    best_turn = passes.feed_phase + (edge - first_edge) * (flat_um * per_feed / along_um)
    earlier = some_turn + cycle * np.floor((best_turn - some_turn) / cycle).astype(int)
    turn = earlier + cycle * np.arange(1 - rounds, rounds + 1)[:, None, None, None]
    return turn, edge, passes.stock_um(point, *passes.misses(point, turn, edge - first_edge))
