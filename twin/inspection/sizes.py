"""Characteristics with a nominal size. Their gauges give the departure from it, with its sign."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.characteristics import CROWNING, ROOT_DIAMETER, STOCK_LEFT, THICKNESS
from twin.inspection.flanks import Figures, Points
from twin.inspection.traces import Trace


@dataclass(frozen=True)
class MeanThickness:
    """The tooth thickness in the normal section, as the mean of all teeth."""

    right: Points
    left: Points
    thickness_per_normal: float
    """What one unit of extra material on one flank adds to it."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        both_um = deviations_um[self.right.rows].mean(axis=0) + deviations_um[self.left.rows].mean(axis=0)
        return {THICKNESS: self.thickness_per_normal * both_um}


@dataclass(frozen=True)
class Root:
    """The root diameter, from a row that holds the extra material on the root circle."""

    row: int

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {ROOT_DIAMETER: 2 * deviations_um[self.row]}


@dataclass(frozen=True)
class Stock:
    """The stock at the lowest of all probed points, along the flank's normal."""

    rows: slice
    normal_per_deviation: float

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {STOCK_LEFT: self.normal_per_deviation * deviations_um[self.rows].min(axis=0)}


@dataclass(frozen=True)
class Crowning:
    """The height of a helix trace's least-squares parabola above its chord from face to face (ISO 1328-1)."""

    helix: Trace

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {CROWNING: self._factors @ deviations_um[self.helix.points.rows]}

    @cached_property
    def _factors(self) -> Floats:
        positions, weights = self.helix.positions, self.helix.weights
        roots = np.ones(len(positions)) if weights is None else np.sqrt(weights)
        shapes = np.column_stack([4 * positions * (1 - positions), positions, np.ones(len(positions))])
        return (np.linalg.pinv(roots[:, None] * shapes)[0] * roots).astype(np.float32)
