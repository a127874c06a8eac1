"""The flank is left by the deepest of many separate cuts, so a proud edge hides its neighbours.

First each work turn keeps the deepest of its edges, on a grid along the thread; then each point keeps the deepest of
the work turns. With a perfect hob, what is left are the generating flats and the feed marks.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from twin.arrays import Floats, Integers
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.units import UM_PER_MM

STEPS_PER_EDGE = 4
# Single pitch is a difference of neighbours, which a coarse grid would roughen.
FINE_STEPS_PER_EDGE = 16


@dataclass(frozen=True)
class Choice:
    """Rows that compete. Each array has a line of rivals for each rank, with an entry for each result."""

    rows: Integers
    handicaps_um: Floats

    def deepest(self, stock_um: Floats) -> Floats:
        deepest_um = stock_um.take(self.rows[0], axis=0)
        deepest_um += self.handicaps_um[0, :, None]
        rival_um = np.empty_like(deepest_um)
        for rows, handicaps_um in zip(self.rows[1:], self.handicaps_um[1:], strict=True):
            stock_um.take(rows, axis=0, out=rival_um, mode="clip")
            rival_um += handicaps_um[:, None]
            np.minimum(deepest_um, rival_um, out=deepest_um)
        return deepest_um

    def only(self, results: Integers) -> "Choice":
        return Choice(self.rows[:, results], self.handicaps_um[:, results])


@dataclass(frozen=True)
class Envelope:
    side: Integers
    start: Integers
    edge: Integers
    """With `side` and `start`: the edges that take part."""
    among_edges: Choice
    among_turns: Choice

    def added_um(self, edge_stock_um: Floats) -> Floats:
        """What the edges' errors add to the marks of a perfect hob, at each point."""
        return self.among_turns.deepest(self.among_edges.deepest(edge_stock_um))

    def only(self, points: Integers) -> "Envelope":
        turns = self.among_turns.only(points)
        used, rows = np.unique(turns.rows, return_inverse=True)
        among_turns = replace(turns, rows=rows.reshape(turns.rows.shape))
        return replace(self, among_edges=self.among_edges.only(used), among_turns=among_turns)


def starts_in_turn(meshing: Meshing) -> int:
    """How many starts take turns in one gap."""
    return meshing.starts // math.gcd(meshing.gear.teeth, meshing.starts)


def edge_phase(meshing: Meshing, points: FlankPoints, start: Integers) -> Floats:
    """The place of each point's ideal cut along a start's thread, in gashes."""
    origin = FlankPoints(np.array([0]), np.array([1]), np.zeros(1), np.zeros(1))
    travelled = (meshing.rack_turn_rad(points) - meshing.rack_turn_rad(origin)) / meshing.edge_step_rad
    # A pitch point lies midway between two edges, where starts that are out of step differ most.
    return travelled + 0.5 - start * meshing.gashes / meshing.starts


def perfect_marks_um(meshing: Meshing, points: FlankPoints) -> tuple[Floats, Floats]:
    """What a perfect hob leaves at each point: the feed marks, and what the generating flats add to them."""
    flat_um, mark_um, edges_per_feed = _cost_of_missing(meshing, points)
    feed_phase = meshing.feed_phase(points)
    reach = starts_in_turn(meshing) + 3
    turn = np.rint(feed_phase).astype(int) + np.arange(-reach, reach + 1)[:, None]
    missed_feeds = turn - feed_phase
    start = (points.gap - turn * meshing.gear.teeth) % meshing.starts
    edge = edge_phase(meshing, points, start) + edges_per_feed * missed_feeds
    both_um = (mark_um * missed_feeds**2 + flat_um * (edge - np.rint(edge)) ** 2).min(axis=0)
    feed_marks_um = mark_um * missed_feeds[reach] ** 2
    return feed_marks_um, both_um - feed_marks_um


def envelope(meshing: Meshing, points: FlankPoints, fine_points: int, edge_spread_um: float) -> Envelope:
    """`edge_spread_um` is how much deeper one edge may cut than another. It sets how far to look for rivals.

    The first `fine_points` of the points are placed on the fine grid.
    """
    flat_um, mark_um, edges_per_feed = _cost_of_missing(meshing, points)
    feed_phase = meshing.feed_phase(points)
    turn = _rival_turns(meshing, feed_phase, mark_um, edges_per_feed, edge_spread_um)
    start = (points.gap - turn * meshing.gear.teeth) % meshing.starts
    missed_feeds = turn - feed_phase
    marks_um = mark_um * missed_feeds**2
    stride = np.where(np.arange(len(feed_phase)) < fine_points, 1, FINE_STEPS_PER_EDGE // STEPS_PER_EDGE)
    best_edge = edge_phase(meshing, points, start) + edges_per_feed * missed_feeds
    step = stride * np.rint(best_edge * FINE_STEPS_PER_EDGE / stride).astype(int)

    (grid_side, grid_start, grid_step), grid_row = _distinct(points.side, start, step)
    counts = np.bincount(grid_row.ravel())
    grid_flat_um = np.bincount(grid_row.ravel(), np.broadcast_to(flat_um, step.shape).ravel()) / counts
    # The edges' errors repeat with each turn of the hob, so no rival is further off than half a turn.
    reach = min(math.ceil(math.sqrt(edge_spread_um / float(np.median(grid_flat_um)))), meshing.gashes // 2)
    edge = grid_step // FINE_STEPS_PER_EDGE + np.arange(min(0, 1 - reach), max(1, reach) + 1)[:, None]
    flats_um = grid_flat_um * (edge - grid_step / FINE_STEPS_PER_EDGE) ** 2
    (side, edge_start, edge_number), edge_row = _distinct(grid_side, grid_start, edge)

    perfect_um = (flats_um.min(axis=0)[grid_row] + marks_um).min(axis=0)
    return Envelope(
        side,
        edge_start,
        edge_number,
        Choice(edge_row, flats_um.astype(np.float32)),
        Choice(grid_row, (marks_um - perfect_um).astype(np.float32)),
    )


def _cost_of_missing(meshing: Meshing, points: FlankPoints) -> tuple[Floats, Floats, Floats]:
    """The stock left by a cut one edge off and by one a feed off, and how many edges later a feed puts the best cut."""
    turn_mm, coupling_rad_per_mm, travel_per_mm = meshing.clearance(points)
    half_um_per_mm = UM_PER_MM * meshing.transverse_per_normal / 2
    return (
        half_um_per_mm * turn_mm * meshing.edge_step_rad**2,
        half_um_per_mm * travel_per_mm * meshing.feed_mm**2,
        coupling_rad_per_mm * meshing.feed_mm / meshing.edge_step_rad,
    )


def _rival_turns(
    meshing: Meshing, feed_phase: Floats, mark_um: Floats, edges_per_feed: Floats, edge_spread_um: float
) -> Integers:
    """The work turns that may cut deepest at each point: the nearest of each start, and on a helix its neighbours."""
    cycle = starts_in_turn(meshing)
    shift_edges = float(np.median(np.abs(edges_per_feed))) * cycle
    nearest = np.floor(feed_phase - cycle / 2).astype(int) + 1 + np.arange(cycle)[:, None]
    if not meshing.twist_rad_per_mm or not shift_edges:
        return nearest
    # On a helix another turn brings other edges to the point. Turns that bring nearly the same are passed over.
    reach_cycles = math.sqrt(edge_spread_um / float(np.median(mark_um))) / cycle
    stride = cycle * max(1, round(min(1 / shift_edges, reach_cycles / 2)))
    if stride == cycle and reach_cycles < 1.5:
        return np.floor(feed_phase - cycle).astype(int) + 1 + np.arange(2 * cycle)[:, None]
    return np.vstack([nearest, nearest - stride, nearest + stride])


def _distinct(side: Integers, start: Integers, place: Integers) -> tuple[tuple[Integers, ...], Integers]:
    """The distinct triples among the three broadcast arrays, and each entry's row among them."""
    side, start, place = np.broadcast_arrays(side, start, place)
    key = (place * (start.max() + 1) + start) * 2 + (side > 0)
    _, first, row = np.unique(key, return_index=True, return_inverse=True)
    return tuple(array.ravel()[first] for array in (side, start, place)), row.reshape(place.shape)
