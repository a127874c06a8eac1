"""The forecast change of an error after its newest reading, as a small table that a check can look up."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.studies.wear.series import HORIZON_SPANS, LEAST_READINGS, Series


class Drift(NamedTuple):
    """The expected `change` and its `sd` at each usage `ahead` of the newest reading."""

    ahead: Floats
    change: Floats
    sd: Floats

    def after(self, usage: float) -> tuple[float, float]:
        """The change and its sd. Past the table, both go on in proportion."""
        stretch = max(usage / float(self.ahead[-1]), 1)
        change, sd = (stretch * float(np.interp(usage, self.ahead, column)) for column in (self.change, self.sd))
        return change, sd


def drift(series: Series, earlier: tuple[Series, ...]) -> Drift | None:
    """The drift of an error, or None without a trend. The series hold tuples, and end with their newest reading."""
    informative = tuple(other for other in earlier if len(other.usage) >= 3)
    return _fitted(series, informative) if informative or len(set(series.usage)) >= LEAST_READINGS else None


# Keyed by the readings themselves: ids repeat from one database to another.
@lru_cache(maxsize=2048)
def _fitted(series: Series, earlier: tuple[Series, ...]) -> Drift | None:
    from twin.studies.wear.forecast import forecast

    found = forecast(series, earlier)
    if found.direction is None:
        return None
    ahead = found.span * np.geomspace(0.01, HORIZON_SPANS, 28)
    change, sd = found.change(series.usage[-1], series.usage[-1] + ahead)
    return Drift(*(np.append(0, column) for column in (ahead, change, sd)))
