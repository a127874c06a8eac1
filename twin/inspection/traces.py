"""Profile and helix traces, evaluated as a gear checker does (ISO 1328-1)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from twin.base.arrays import Floats
from twin.base.buffers import short_buffer
from twin.inspection.characteristics import HELIX, PROFILE
from twin.inspection.flanks import Figures, Points

FIGURES_OF = {"profile": PROFILE, "helix": HELIX}
"""The total, form and slope deviation of each kind of trace."""


@dataclass(frozen=True)
class Trace:
    """A line of points on one flank: along its roll length for a profile, along its height for a helix.

    The total deviation is the trace's range, the form deviation its range about the least-squares mean line, and the
    slope deviation that line's rise over the full length.
    """

    kind: Literal["profile", "helix"]
    points: Points
    start_mm: float
    length_mm: float
    """The full length, of which the points may cover a part."""
    weights: Floats | None = None
    """For unevenly spaced points: the length that each stands for in the mean line."""
    crests: int = 0
    """So many of the first rows hold the highest deviation between two points. The trace's two ends follow them."""
    marks_row: int | None = None
    """A row that holds the height of tool marks which are too fine to be traced."""

    @cached_property
    def positions(self) -> Floats:
        """As shares of the full length."""
        along_mm = self.points.roll_mm if self.kind == "profile" else self.points.height_mm
        return (np.asarray(along_mm) - self.start_mm) / self.length_mm

    def figures_um(self, deviations_um: Floats) -> Figures:
        trace_um = deviations_um[self.points.rows]
        from_middle, leverage = (each.astype(np.result_type(trace_um, np.float32)) for each in self._mean_line)
        # No inner point is higher than the crests beside it, and no crest is a lowest point.
        highs, lows = slice(self.crests + 2 if self.crests else None), slice(self.crests, None)
        slope_um = leverage[lows] @ trace_um[lows]
        with short_buffer():
            about_line_um = from_middle[:, None] * -slope_um
        about_line_um += trace_um
        marks_um = 0 if self.marks_row is None else np.abs(deviations_um[self.marks_row])
        total_um, form_um = (um[highs].max(axis=0) - um[lows].min(axis=0) for um in (trace_um, about_line_um))
        return dict(zip(FIGURES_OF[self.kind], (total_um + marks_um, form_um + marks_um, slope_um), strict=True))

    def line_um(self, deviations_um: Floats) -> tuple[Floats, Floats]:
        """The positions in order and the first part's deviations there, with only the crests that stand out."""
        order = np.argsort(self.positions, kind="stable")
        line_um = deviations_um[self.points.rows][order, 0]
        kept = (order >= self.crests) | (line_um > np.maximum(np.roll(line_um, 1), np.roll(line_um, -1)))
        return self.positions[order][kept], line_um[kept]

    def mean_line_um(self, deviations_um: Floats, positions: Floats) -> Floats:
        """Of the first part, at these positions."""
        trace_um = deviations_um[self.points.rows][:, 0]
        middle, mean_um = (np.average(values, weights=self.weights) for values in (self.positions, trace_um))
        return mean_um + self._mean_line[1] @ trace_um * (positions - middle)

    @cached_property
    def _mean_line(self) -> tuple[Floats, Floats]:
        """Each point's place from the middle, and the factor with which it enters the slope."""
        weights = np.ones(len(self.positions)) if self.weights is None else self.weights
        from_middle = self.positions - weights @ self.positions / weights.sum()
        return from_middle, weights * from_middle / (weights @ from_middle**2)


def spread(values: Floats) -> Floats:
    """The highest less the lowest, along the first axis."""
    return values.max(axis=0) - values.min(axis=0)


def trapezoid_weights(positions: Floats) -> Floats:
    """The length that each of these ascending positions stands for in the trapezoidal rule."""
    steps = np.diff(positions, prepend=positions[0], append=positions[-1])
    return (steps[:-1] + steps[1:]) / 2
