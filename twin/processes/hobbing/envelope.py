"""The hobbed flank as the envelope of separate cuts: deviation = min over cuts of (stock + influence × error).

An edge or a work turn that cuts deep hides its neighbours. A perfect hob leaves generating flats and feed marks.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.buffers import short_buffer
from twin.errors.terms import Draws
from twin.processes.hobbing.competing_cuts import CompetingCuts, Influences, refuse_too_many_cuts
from twin.processes.hobbing.crests import highest_in_steps
from twin.processes.hobbing.cuts import Passes
from twin.processes.hobbing.meshing import FlankPoints

SMALL_SHARE = 1e-3
MOST_INFLUENCES = 40_000_000
MOST_VALUES_AT_ONCE = 8_000_000

Gradual = Callable[[FlankPoints, Floats, Floats], Mapping[str, Floats]]
"""Influences by term name, at points for given angles of the table and heights of the slide."""


@dataclass(frozen=True)
class DeepestCut:
    """Picks the deepest of each point's competing cuts.

    The first line of `rows` names every point's nearest cut, the second its next nearest, and so on. Points with most
    cuts come first, so later lines may stop short.
    """

    rows: Sequence[Integers] | Integers
    extra_stock_um: Sequence[Floats] | Floats

    def deepest(self, stock_um: Floats) -> Floats:
        deepest_um = stock_um.take(self.rows[0], axis=0)
        deepest_um += self.extra_stock_um[0][:, None]
        spare_um = np.empty_like(deepest_um)
        for rows, extra_stock_um in zip(self.rows[1:], self.extra_stock_um[1:], strict=True):
            other_um, so_far_um = spare_um[: len(rows)], deepest_um[: len(rows)]
            stock_um.take(rows, axis=0, out=other_um, mode="clip")
            other_um += extra_stock_um[:, None]
            np.minimum(so_far_um, other_um, out=so_far_um)
        return deepest_um


@dataclass(frozen=True)
class Readings:
    """What the checker reads: the deviation at a point, or the highest one between a point and the next."""

    point: Integers
    to_point: Integers


class Envelope:
    """A point's deviation is the least of its competing cuts', plus what changes along its line within a cut."""

    def __init__(
        self,
        passes: Passes,
        competing: CompetingCuts,
        line_of_point: Integers,
        of_cuts: Influences,
        gradual: Gradual,
        at_points: Mapping[str, Floats],
        coefficients: int,
    ) -> None:
        """`at_points` are further influences, which are the same whichever cut wins."""
        self._passes, self._competing, self._line_of_point = passes, competing, line_of_point
        # The points of one line share a cut's row, which is worked out where that cut comes closest to the flank.
        turn, edge = competing.turn - competing.turn.min(), competing.edge - competing.edge.min()
        key = (line_of_point[competing.point] * (turn.max() + 1) + turn) * (edge.max() + 1) + edge
        closest_first = np.argsort(competing.stock_um)
        keys, first = np.unique(key[closest_first], return_index=True)
        closest, self._cut_of_competitor = closest_first[first], np.searchsorted(keys, key)
        refuse_too_many_cuts(len(closest) * coefficients, MOST_INFLUENCES)
        cuts = competing.cuts(passes, closest)

        within_cuts = _within_cuts(passes, line_of_point, gradual)
        self._at_points = within_cuts | dict(at_points)
        self._at_cuts = dict(of_cuts(cuts)) | {
            name: columns - within_cuts[name][competing.point[closest]]
            for name, columns in gradual(cuts.points, cuts.table_rad, cuts.slide_mm).items()
        }

    def maker(self, readings: Readings) -> Callable[[Draws], Floats]:
        """The function from drawn errors to these readings."""
        passes, competing = self._passes, self._competing
        points = np.flatnonzero(np.isin(self._line_of_point, self._line_of_point[readings.point]))
        choice, cuts, back = self._choice(points)
        is_step, row = readings.to_point > readings.point, np.searchsorted(points, readings.point)
        # The pitch points come first, and have no steps between them. The steps' rows follow the points'.
        first_traced = int(row[is_step].min(initial=len(points) + 1)) - 1
        row[is_step] += len(points) - first_traced - 1
        bend_um, mark_bend_um = (um[points[first_traced:], None].astype(np.float32) for um in passes.bends_um())

        def read(stock_um: Floats, order: Integers, bend_um: Floats) -> Floats:
            both_um = np.empty((len(points) + max(len(bend_um) - 3, 0), stock_um.shape[1]), dtype=np.float32)
            stock_um.astype(np.float32, copy=False).take(order, axis=0, out=both_um[: len(points)], mode="clip")
            highest_in_steps(both_um[first_traced : len(points)], bend_um, both_um[len(points) :])
            return both_um.take(row, axis=0)

        off_feeds = passes.feed_phase - np.rint(passes.feed_phase)
        feed_marks_um = read((passes.mark_um * off_feeds**2)[:, None], points, mark_bend_um)
        perfect_um = read(competing.stock_um[competing.first, None], points, bend_um)
        # The marks are terms of their own, so that another term can be tried without them.
        marks = {"feed_marks": feed_marks_um, "generating_flats": perfect_um - feed_marks_um}
        midway = {name: (um[readings.point] + um[readings.to_point]) / 2 for name, um in self._at_points.items()}
        at_readings_um = _superpose(midway | marks, slice(None), -perfect_um)
        at_cuts_um = _superpose(self._at_cuts, cuts)

        def make_few(draws: Draws) -> Floats:
            with short_buffer():
                deviations_um = read(choice.deepest(at_cuts_um(draws)), back, bend_um)
            deviations_um += at_readings_um(draws)
            return deviations_um

        def make(draws: Draws) -> Floats:
            parts, few = next(iter(draws.values())).shape[1], max(MOST_VALUES_AT_ONCE // len(cuts), 1)
            if parts <= few:
                return make_few(draws)
            blocks = ({name: rows[:, at : at + few] for name, rows in draws.items()} for at in range(0, parts, few))
            return np.hstack([make_few(block) for block in blocks])

        return make

    def _choice(self, points: Integers) -> tuple[DeepestCut, Integers, Integers]:
        """The choice for these points, the cuts that its rows stand for, and each point's place in its result."""
        competing = self._competing
        counts = np.diff(competing.first, append=len(competing.point))[points]
        order = np.argsort(-counts, kind="stable")
        firsts = competing.first[points[order]]
        ranks = [firsts[: (counts > rank).sum()] + rank for rank in range(counts.max())]
        is_used = np.bincount(self._cut_of_competitor[np.concatenate(ranks)]) > 0
        row_of_competitor = (np.cumsum(is_used) - 1).take(self._cut_of_competitor, mode="clip")
        stock_um = competing.stock_um.astype(np.float32)
        choice = DeepestCut([row_of_competitor[rank] for rank in ranks], [stock_um[rank] for rank in ranks])
        return choice, np.flatnonzero(is_used), np.argsort(order)


def _within_cuts(passes: Passes, line_of_point: Integers, gradual: Gradual) -> dict[str, Floats]:
    """Along each trace, the sum of the changes that come from moving the point while the hob stands still."""
    is_later = np.diff(line_of_point, prepend=-1) == 0
    instants = np.array([passes.table_rad, passes.slide_mm])
    a_little_earlier = instants - SMALL_SHARE * is_later * np.diff(instants, prepend=0)
    ideal, earlier = gradual(passes.points, *instants), gradual(passes.points, *a_little_earlier)
    return {name: now - np.cumsum(now - earlier[name], axis=0) / SMALL_SHARE for name, now in ideal.items()}


def _superpose(
    influences: Mapping[str, Floats], rows: Integers | slice, constant_um: Floats | None = None
) -> Callable[[Draws], Floats]:
    constants = [] if constant_um is None else [constant_um]
    matrix = np.vstack([columns.T for columns in (*influences.values(), *constants)], dtype=np.float32)[:, rows]

    def add_up(draws: Draws) -> Floats:
        drawn = [draws[name] for name in influences]
        coefficients = np.vstack(drawn + [np.ones_like(drawn[0][0])] * len(constants))
        # Where the terms are tried one at a time, most are zero.
        active = coefficients.any(axis=1)
        return matrix.T @ coefficients if active.all() else matrix[active].T @ coefficients[active]

    return add_up
