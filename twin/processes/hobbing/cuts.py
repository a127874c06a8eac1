"""The separate cuts that pass a point of the flank: one for each edge of the hob in each work turn."""

import math
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.units import UM_PER_MM
from twin.processes.hobbing.meshing import FlankPoints, Meshing


@dataclass(frozen=True)
class Cuts:
    """Each entry is the instant at which one edge passes one point."""

    points: FlankPoints
    start: Integers
    edge: Integers | Floats
    """Counts gashes along the thread of the start. An ideal cut lies between two of them."""
    table_rad: Floats
    """With the whole turns since the slide was at mid-face."""
    slide_mm: Floats


class Passes:
    """Where the edges and work turns fall about each point's ideal cut, and what missing that cut leaves."""

    def __init__(self, meshing: Meshing, points: FlankPoints) -> None:
        self.meshing, self.points = meshing, points
        self.table_rad, self.slide_mm = meshing.table_rad(points), meshing.slide_mm(points)
        self.feed_phase = self.slide_mm / meshing.feed_mm - self.table_rad / math.tau
        turn_mm, coupling_rad_per_mm, travel_per_mm = meshing.clearance(points)
        self._table_rad_per_feed = (coupling_rad_per_mm - meshing.twist_rad_per_mm) * meshing.feed_mm

        # The gash that is at a point depends on where the point lies on the hob, and not only on the spindle's angle.
        ideal, turned, fed = meshing.gashes_passed(
            points,
            self.table_rad
            + np.array([[0], [meshing.edge_step_rad], [0]])
            + np.outer([0, 0, 1], self._table_rad_per_feed),
            self.slide_mm + np.array([[0], [0], [meshing.feed_mm]]),
        )
        # The first pitch point lies midway between two edges, where starts that are out of step differ most.
        self.edge_phase = ideal - meshing.gashes_at_origin + 0.5
        self.edges_per_feed = fed - ideal
        self._table_rad_per_edge = meshing.edge_step_rad / (turned - ideal)

        half_um_per_mm = UM_PER_MM * meshing.transverse_per_normal / 2
        self.flat_um = half_um_per_mm * turn_mm * self._table_rad_per_edge**2
        """The stock left by a cut that is one edge off."""
        self.mark_um = half_um_per_mm * travel_per_mm * meshing.feed_mm**2
        """The same for one feed."""

    def start(self, point: Integers, turn: Integers) -> Integers:
        return (self.points.gap[point] - turn * self.meshing.gear.teeth) % self.meshing.starts

    def first_edge(self, point: Integers, turn: Integers) -> Floats:
        """The point's place among the edges of the start that meets it in a turn, were the hob level with it."""
        return self.edge_phase[point] - self.start(point, turn) * (self.meshing.gashes / self.meshing.starts)

    def misses(self, point: Integers, turn: Integers, past_first: Floats) -> tuple[Floats, Floats]:
        """By how many edges and feeds a cut misses the best one, if its edge is so far past `first_edge`."""
        feeds: Floats = np.subtract(turn, self.feed_phase[point])
        edges = past_first - self.edges_per_feed[point] * feeds
        return edges, feeds + self._turned_rad(point, edges, feeds) / math.tau

    def stock_um(self, point: Integers, edges: Floats, feeds: Floats) -> Floats:
        """What a cut of a perfect hob leaves."""
        return self.flat_um[point] * edges**2 + self.mark_um[point] * feeds**2

    def bends_um(self) -> tuple[Floats, Floats]:
        """How far a cut curves from its tangent over the step before each point; and the part that the feed gives."""
        edges, feeds = np.diff([self.edge_phase, self.feed_phase], prepend=0)
        by_feed_um = self.mark_um * feeds**2
        return self.flat_um * (edges - self.edges_per_feed * feeds) ** 2 + by_feed_um, by_feed_um

    def cuts(self, point: Integers, turn: Integers, edge: Integers) -> Cuts:
        misses = self.misses(point, turn, edge - self.first_edge(point, turn))
        table_rad = self.table_rad[point] + self._turned_rad(point, *misses) + math.tau * turn
        slide_mm = self.meshing.feed_mm * table_rad / math.tau
        return Cuts(self.points.take(point), self.start(point, turn), edge, table_rad, slide_mm)

    def _turned_rad(self, point: Integers, edges: Floats, feeds: Floats) -> Floats:
        return edges * self._table_rad_per_edge[point] + feeds * self._table_rad_per_feed[point]
