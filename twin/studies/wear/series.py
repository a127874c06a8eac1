"""The readings that a forecast is made from. They stand apart from the fit, which imports scipy and is slow to load."""

from collections.abc import Sequence
from typing import NamedTuple

LEAST_READINGS = 4
MOST_EARLIER_LIVES = 5
HORIZON_SPANS = 20


class Series(NamedTuple):
    """One life's readings, in any order. Usage may be hours, parts or days."""

    usage: Sequence[float]
    values: Sequence[float]
    sds: Sequence[float | None] | None = None
    start: float | None = None
    """The usage at which the life began. By default that of its first reading."""
