"""Pieces that are known by their figures, and the series that they form."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from twin.inspection.report import Report
from twin.learning.pieces import Model

MOST_PIECES = 36
MOST_SERIES = 6


@dataclass(frozen=True)
class Figured:
    """The figures of one piece, placed in time."""

    report: Report
    model: Model
    """The job that made it. It gives the priors of the values that hold no longer."""
    spans: Mapping[str, Hashable] = field(default_factory=dict)
    """By term name, for each source that has taken another value since: by a repair, a sharpening or another tool."""
    weight: float = 1.0


def in_series(pieces: Sequence[Figured]) -> list[list[Figured]]:
    """The newest of these pieces, which come newest first. Those of a series were cut alike, with the same errors."""
    found: list[tuple[object, list[Figured]]] = []
    counted = [piece for piece in pieces if piece.weight > 0]
    for piece in counted[:MOST_PIECES]:
        job = piece.model.job
        alike = job.part, job.setup, dict(piece.spans), _unworn(job.machine), _unworn(job.tool)
        if series := next((series for key, series in found if key == alike), None):
            series.append(piece)
        elif len(found) < MOST_SERIES and piece.model.prediction.scatter:
            found.append((alike, [piece]))
    return [series for _, series in found]


def _unworn(asset: object) -> object:
    """What was believed of its errors differs from check to check, and is no difference between the pieces."""
    return asset and {name: value for name, value in vars(asset).items() if name not in ("errors", "unexplained")}
