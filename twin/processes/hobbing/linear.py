"""Hobbing's influences as if the hob had infinitely many edges: each point is finished by its own ideal cut."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term
from twin.inspection.flanks import LEFT
from twin.processes.hobbing.competing_cuts import Influences
from twin.processes.hobbing.cuts import Cuts, Passes
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.linear import Linear, Places

WITH_THE_HOB = (".hob_spindle_float_um", ".lead_wave_um", ".hob_eccentricity_um", ".hob_wobble_um")


@dataclass(frozen=True)
class IdealCuts:
    meshing: Meshing
    terms: Sequence[Term]
    influences: Influences
    nominal_um: Callable[[FlankPoints], Floats]
    table_orders: Mapping[str, float]
    """By term name, for the waves that come with the table more or less often than once in a turn."""

    def __call__(self, places: Places, feed_phase: float) -> Linear:
        """`feed_phase` is how far the slide stands above mid-face, in feeds, when the table passes zero."""
        meshing, gear = self.meshing, self.meshing.gear
        points = FlankPoints(
            places.tooth - 1 + (places.side == LEFT),
            places.side,
            places.roll_mm - gear.roll_mm(gear.radius_mm),
            places.height_mm - gear.face_width_mm / 2,
        )
        passes, point = Passes(meshing, points), np.arange(len(places.side))
        turn = np.rint(passes.feed_phase - feed_phase).astype(int)
        table_rad = passes.table_rad + math.tau * turn
        cuts = Cuts(points, passes.start(point, turn), passes.first_edge(point, turn), table_rad, passes.slide_mm)
        found = self.influences(cuts)
        known = {term.name: term for term in self.terms if term.name in found and term.basis != "computed"}
        orders = {name: self._order(name) for name, term in known.items() if term.nature == "periodic"}
        computed = {each.name: found[each.name][:, 0] for each in self.terms if each.name in found.keys() - known}
        return Linear(
            {name: found[name] for name, term in known.items() if not self._is_of_single_edges(term)},
            nominal_um=sum(computed.values(), self.nominal_um(points)),
            computed_um=computed,
            orders=orders,
            with_the_tool=[name for name in known if name.endswith((*WITH_THE_HOB, ".start_spacing_um"))],
            shaving={name: self._shaving(passes, name, found[name]) for name in orders},
            feeds=passes.slide_mm / meshing.feed_mm,
            work_turns=passes.table_rad / math.tau,
            tool_turns=cuts.edge / meshing.gashes,
            mark_um=passes.mark_um,
            marks_in_period=meshing.starts_in_turn,
        )

    def _is_of_single_edges(self, term: Term) -> bool:
        return term.nature == "scattered" and not term.name.endswith("start_spacing_um")

    def _shaving(self, passes: Passes, name: str, columns: Floats) -> float:
        """A wave A cos ωn over cuts n that each leave κ n² has the ratio A ω² / 2κ: along edges, and along turns."""
        meshing, order = self.meshing, self._order(name)
        cycles_by_turn = order
        if name.endswith(WITH_THE_HOB):
            # On a helical gear, the next turn's ideal cut falls on another edge.
            cycles_by_turn += float(np.median(np.abs(passes.edges_per_feed))) / meshing.gashes
        by_edge_rad = math.remainder(order * meshing.edge_step_rad, math.tau)
        by_turn_rad = math.remainder(math.tau * cycles_by_turn, math.tau)
        bending = by_edge_rad**2 / np.median(passes.flat_um) + by_turn_rad**2 / np.median(passes.mark_um)
        return float(np.median(np.hypot(*columns.T)) * bending / 2)

    def _order(self, name: str) -> float:
        if name.endswith(WITH_THE_HOB):
            return self.meshing.gear.teeth / self.meshing.starts
        return self.table_orders.get(name, 1)
