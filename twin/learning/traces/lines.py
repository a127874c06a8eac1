"""A real piece's points as lines: a pitch table of one flank, or a trace. A checker zeroes each line for itself."""

from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.inspection.flanks import Flanks, Gauge, Points
from twin.inspection.pitch import Pitch, Runout
from twin.inspection.traces import Trace, trapezoid_weights
from twin.processes.linear import Places

# More points only average the checker's noise, which is the least of what limits a fit.
MOST_TRACE_POINTS = 80
LEAST_TRACE_POINTS = 8


@dataclass(frozen=True)
class Line:
    kind: str
    """pitch, profile or helix."""
    points: Points
    rows: slice
    """Among the points that are fitted."""
    along: Floats
    """Each point's place from 0 to 1: round the gear, or along the trace."""


@dataclass(frozen=True)
class Lines:
    """The points of one piece that are fitted, line after line."""

    lines: list[Line]
    places: Places
    deviations_um: Floats
    picked: Integers
    """Their rows in the piece's flanks."""
    gauges: list[Gauge]
    """They read the fitted points."""

    @classmethod
    def of(cls, flanks: Flanks) -> "Lines":
        lines, picked, every = list[Line](), list[Integers](), np.arange(len(flanks.deviations_um))
        for gauge in _along_lines(flanks):
            rows = every[gauge.points.rows]
            if isinstance(gauge, Pitch):
                kind, along = "pitch", np.arange(len(rows)) / len(rows)
            elif len(rows) >= LEAST_TRACE_POINTS:
                kept = _thinned(len(rows))
                kind, rows = gauge.kind, rows[kept]
                along = (gauge.positions[kept] - gauge.positions[0]) / np.ptp(gauge.positions)
            else:
                continue
            first = sum(map(len, picked))
            lines.append(Line(kind, gauge.points, slice(first, first + len(rows)), along))
            picked.append(rows)
        rows = np.concatenate([every[:0], *picked])
        places = places_of(flanks, rows)
        return cls(lines, places, flanks.deviations_um[rows, 0], rows, _gauges(flanks, lines, places))

    def of_kind(self, kind: str) -> list[Line]:
        return [line for line in self.lines if line.kind == kind]

    def mask(self, kind: str) -> Floats:
        """One at the points of this kind of line, and zero at the others."""
        mask = np.zeros(len(self.deviations_um))
        for line in self.of_kind(kind):
            mask[line.rows] = 1
        return mask

    def centred(self, values: Floats) -> Floats:
        """Less each line's mean."""
        return np.concatenate([values[line.rows] - values[line.rows].mean(axis=0) for line in self.lines])


def places_of(flanks: Flanks, rows: Integers | slice) -> Places:
    """The labels of these rows."""
    labels = np.zeros((4, len(flanks.deviations_um)))
    for gauge in _along_lines(flanks):
        points = gauge.points
        for row, label in enumerate((points.tooth, points.side, points.roll_mm, points.height_mm)):
            labels[row, points.rows] = label
    tooth, side, roll_mm, height_mm = labels[:, rows]
    return Places(tooth.astype(int), side.astype(int), roll_mm, height_mm)


def _along_lines(flanks: Flanks) -> list[Pitch | Trace]:
    """The pitch tables first."""
    return [*flanks.gauges_of(Pitch), *flanks.gauges_of(Trace)]


def _thinned(count: int) -> Integers:
    """In uneven steps, so that no regular mark turns into a slow wave."""
    if count <= MOST_TRACE_POINTS:
        return np.arange(count)
    jitter = np.arange(MOST_TRACE_POINTS) ** 2 * (np.sqrt(5) - 1) / 2 % 1
    return np.unique(((np.arange(MOST_TRACE_POINTS) + jitter) * count / MOST_TRACE_POINTS).astype(int))


def _gauges(flanks: Flanks, fitted: list[Line], places: Places) -> list[Gauge]:
    """The gauges of `flanks` that read these lines, made to read the fitted points alone."""
    lines, gauges = {line.points.rows.start: line for line in fitted}, list[Gauge]()

    def moved(points: Points) -> Points:
        return replace(points, rows=lines[points.rows.start].rows)

    for gauge in flanks.gauges:
        if isinstance(gauge, Pitch):
            gauges.append(replace(gauge, points=moved(gauge.points)))
        elif isinstance(gauge, Runout):
            gauges.append(replace(gauge, right=moved(gauge.right), left=moved(gauge.left)))
        elif isinstance(gauge, Trace) and (line := lines.get(gauge.points.rows.start)):
            along = {"roll_mm": places.roll_mm[line.rows], "height_mm": places.height_mm[line.rows]}
            points = Points(line.rows, gauge.points.tooth, gauge.points.side, **along)
            gauges.append(replace(gauge, points=points, weights=trapezoid_weights(line.along)))
    return gauges
