"""The hobbed flank as the envelope of separate cuts: deviation = min over cuts of (stock + influence × error).

An edge or a work turn that cuts deep hides its neighbours. A perfect hob leaves generating flats and feed marks.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.buffers import short_buffer
from twin.errors.terms import Draws
from twin.processes.hobbing.competing_cuts import CompetingCuts, Influences, refuse_too_many_cuts
from twin.processes.hobbing.crests import highest_in_steps
from twin.processes.hobbing.cuts import Passes
from twin.processes.hobbing.lone_points import LoneCuts, LonePoints
from twin.processes.hobbing.meshing import FlankPoints

SMALL_SHARE = 1e-3
MOST_INFLUENCES = 40_000_000
MOST_VALUES_AT_ONCE = 2_000_000
MOST_CUTS_AT_ONCE = 8192
# Beyond this share of coefficients that act, picking them out costs more than it saves.
MOSTLY_ACTIVE = 0.8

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

    def deepest(self, stock_um: Floats, out_um: Floats | None = None) -> Floats:
        deepest_um = stock_um.take(self.rows[0], axis=0, out=out_um, mode="clip")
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
        self._makers: dict[bytes, Callable[[Draws], Floats]] = {}
        self._counts = np.diff(competing.first, append=len(competing.point))
        # The pitch points come first, one side after the other, and each is a line of its own.
        self._lone = lone = int((np.bincount(line_of_point) == 1).cumprod().sum())
        sides = [LonePoints.of(competing.first[side], self._counts[side]) for side in np.split(np.arange(lone), 2)]
        self._place_of_lone = np.argsort(np.append(sides[0].order, lone // 2 + sides[1].order))
        self._first_shared = first_shared = int(self._counts[:lone].sum())

        # The points of one line share a cut's row, which is worked out where that cut comes closest to the flank.
        turn, edge = (each[first_shared:] - each.min() for each in (competing.turn, competing.edge))
        key = (line_of_point[competing.point[first_shared:]] * (turn.max() + 1) + turn) * (edge.max() + 1) + edge
        closest_first = np.argsort(competing.stock_um[first_shared:])
        keys, first = np.unique(key[closest_first], return_index=True)
        self._cut_of_competitor = np.searchsorted(keys, key)
        refuse_too_many_cuts((first_shared + len(keys)) * coefficients, MOST_INFLUENCES)

        within_cuts = _within_cuts(passes, line_of_point, gradual)
        self._at_points = within_cuts | dict(at_points)

        def influences(rows: Integers) -> dict[str, Floats]:
            cuts = competing.cuts(passes, rows)
            return dict(of_cuts(cuts)) | {
                name: columns - within_cuts[name][competing.point[rows]]
                for name, columns in gradual(cuts.points, cuts.table_rad, cuts.slide_mm).items()
            }

        rows = [*(side.cuts for side in sides), first_shared + closest_first[first]]
        tables, self._sides = _tables(influences, rows), list[LoneCuts]()
        for side in sides:
            at_cuts = next(tables)[1]
            at_cuts[:, -1] = competing.stock_um[side.cuts]
            self._sides.append(LoneCuts(side, at_cuts, competing.edge[side.cuts] % passes.meshing.gashes))
            del at_cuts  # before the next is made
        self._names, self._at_shared_cuts = next(tables)

    def maker(self, readings: Readings) -> Callable[[Draws], Floats]:
        """The function from drawn errors to these readings."""
        key = readings.point.tobytes() + readings.to_point.tobytes()
        if key not in self._makers:
            self._makers[key] = self._new_maker(readings)
        return self._makers[key]

    def _new_maker(self, readings: Readings) -> Callable[[Draws], Floats]:
        # What is returned must not refer to the envelope, or only the garbage collector could free the two.
        passes, competing, names, sides = self._passes, self._competing, self._names, self._sides
        points = np.flatnonzero(np.isin(self._line_of_point, self._line_of_point[readings.point]))
        lone = self._lone if points[0] < self._lone else 0
        points = np.concatenate([np.arange(lone), points[points >= self._lone]])
        choice, cuts, back = self._choice(points[lone:])
        back = np.concatenate([self._place_of_lone[:lone], lone + back])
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
        on_readings = midway | marks
        at_readings = np.hstack([*on_readings.values(), -perfect_um], dtype=np.float32)
        at_cuts = self._at_shared_cuts[cuts]

        def make_few(draws: Draws) -> Floats:
            coefficients = _coefficients(draws, names)
            deepest_um = np.empty((len(points), coefficients.shape[1]), dtype=np.float32)
            with short_buffer():
                if lone:
                    sides[0].deepest(coefficients, deepest_um[: lone // 2])
                    sides[1].deepest(coefficients, deepest_um[lone // 2 : lone])
                if choice:
                    choice.deepest(_superposed(at_cuts, coefficients), deepest_um[lone:])
                deviations_um = read(deepest_um, back, bend_um)
            deviations_um += _superposed(at_readings, _coefficients(draws, on_readings))
            return deviations_um

        def make(draws: Draws) -> Floats:
            parts, few = next(iter(draws.values())).shape[1], max(MOST_VALUES_AT_ONCE // max(len(cuts), 1), 1)
            if parts <= few:
                return make_few(draws)
            blocks = ({name: rows[:, at : at + few] for name, rows in draws.items()} for at in range(0, parts, few))
            return np.hstack([make_few(block) for block in blocks])

        return make

    def _choice(self, points: Integers) -> tuple[DeepestCut | None, Integers, Integers]:
        """The choice for these traced points, the cuts that its rows stand for, and each one's place in its result."""
        if not len(points):
            return None, points, points
        counts = self._counts[points]
        order = np.argsort(-counts, kind="stable")
        firsts = self._competing.first[points[order]] - self._first_shared
        ranks = [firsts[: (counts > rank).sum()] + rank for rank in range(counts.max())]
        is_used = np.bincount(self._cut_of_competitor[np.concatenate(ranks)]) > 0
        row_of_competitor = (np.cumsum(is_used) - 1).take(self._cut_of_competitor, mode="clip")
        stock_um = self._competing.stock_um[self._first_shared :].astype(np.float32)
        choice = DeepestCut([row_of_competitor[rank] for rank in ranks], [stock_um[rank] for rank in ranks])
        return choice, np.flatnonzero(is_used), np.argsort(order)


def _within_cuts(passes: Passes, line_of_point: Integers, gradual: Gradual) -> dict[str, Floats]:
    """Along each trace, the sum of the changes that come from moving the point while the hob stands still."""
    is_later = np.diff(line_of_point, prepend=-1) == 0
    instants = np.array([passes.table_rad, passes.slide_mm])
    a_little_earlier = instants - SMALL_SHARE * is_later * np.diff(instants, prepend=0)
    ideal, earlier = gradual(passes.points, *instants), gradual(passes.points, *a_little_earlier)
    return {name: now - np.cumsum(now - earlier[name], axis=0) / SMALL_SHARE for name, now in ideal.items()}


def _tables(
    influences: Callable[[Integers], Mapping[str, Floats]], groups: Sequence[Integers]
) -> Iterator[tuple[list[str], Floats]]:
    """`_tabulated` for each group of rows: all at once where they are few, and else each when it is asked for."""
    ends = np.cumsum([len(rows) for rows in groups])
    if ends[-1] > MOST_CUTS_AT_ONCE:
        return (_tabulated(influences, rows) for rows in groups)
    names, matrix = _tabulated(influences, np.concatenate(groups))
    return ((names, each) for each in np.split(matrix, ends[:-1]))


def _tabulated(influences: Callable[[Integers], Mapping[str, Floats]], rows: Integers) -> tuple[list[str], Floats]:
    """The terms' names, and their influences side by side with a last column of zeros, made some rows at a time."""
    for first in range(0, len(rows), MOST_CUTS_AT_ONCE):
        found = influences(rows[first : first + MOST_CUTS_AT_ONCE])
        if not first:
            matrix = np.zeros((len(rows), sum(each.shape[1] for each in found.values()) + 1), dtype=np.float32)
        np.concatenate(list(found.values()), axis=1, out=matrix[first : first + MOST_CUTS_AT_ONCE, :-1])
    return list(found), matrix


def _coefficients(draws: Draws, names: Iterable[str]) -> Floats:
    """Those of the named terms, and a last row of ones."""
    drawn = [draws[name] for name in names]
    return np.concatenate([*drawn, np.ones_like(drawn[0][:1])], dtype=np.float32)


def _superposed(influences: Floats, coefficients: Floats) -> Floats:
    # Where the terms are tried one at a time, most are zero.
    active = coefficients.any(axis=1)
    return influences @ coefficients if active.mean() > MOSTLY_ACTIVE else influences[:, active] @ coefficients[active]
