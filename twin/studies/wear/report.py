"""A wear forecast as the command line, the API and the pages report it."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Literal

import numpy as np

from twin.base.models import Record
from twin.base.problems import InputError
from twin.studies.wear.series import Series

BAND_POINTS = 41
LARGEST_FIGURE = 1e15

Place = float | datetime
"""A usage, or a time where the readings are against the calendar."""


class Crossing(Record):
    """Where the true value reaches the limit: the median, and the ends of the 90 % interval."""

    expected: Place | None = None
    earliest: Place | None = None
    latest: Place | None = None
    why_none: str | None = None
    """Why `expected` is None."""


class BandPoint(Record):
    """Nine in ten further readings are expected from `low` to `high`."""

    usage: Place
    low: float
    expected: float
    high: float


class Trend(Record):
    limit: float | None
    crossing: Crossing
    passed: bool
    """The limit is expected to have been reached by the last reading."""
    direction: Literal["rising", "falling"] | None
    shapes: dict[str, float]
    """How likely steady, running-in and accelerating wear each are."""
    earlier_lives: int
    """How many informed it."""
    band: list[BandPoint]


def require_limit(limit: float | None) -> None:
    if limit is not None and not abs(limit) <= LARGEST_FIGURE:
        raise InputError("limit", f"must be a number from {-LARGEST_FIGURE:g} to {LARGEST_FIGURE:g}")


def no_trend(limit: float | None, why: str) -> Trend:
    crossing = Crossing(why_none=why)
    return Trend(limit=limit, crossing=crossing, passed=False, direction=None, shapes={}, earlier_lives=0, band=[])


def trend_of(
    series: Series,
    earlier: Sequence[Series] = (),
    *,
    limit: float | None,
    place: Callable[[float], Place | None] = float,
    least: float = -math.inf,
) -> tuple[Trend, list[int]]:
    """The trend of a series, and the indices of its outliers.

    `place` turns a usage into what is reported, such as a date. No value of the band is below `least`.
    """
    from twin.studies.wear.forecast import forecast

    found = forecast(series, earlier)
    if found.course is None:
        return no_trend(limit, found.why_no_trend or ""), found.outliers
    crossing, expected = Crossing(why_none=found.why_no_trend or "No limit was given."), None
    if limit is not None:
        expected, earliest, latest, why_none = found.crossing(limit)
        ends = {"expected": expected, "earliest": earliest, "latest": latest}
        places = {name: None if usage is None else place(usage) for name, usage in ends.items()}
        if expected is not None and places["expected"] is None:
            why_none = "The trend reaches the limit too far ahead to be dated."
        crossing = Crossing(**places, why_none=why_none)
    end = max(found.last_usage + found.span / 2, (expected or -math.inf) + found.span / 4)
    usage = np.linspace(found.start, end, BAND_POINTS)
    band = [
        BandPoint(usage=at, low=low, expected=median, high=high)
        for each, (low, median, high) in zip(usage, np.maximum(found.band(usage), least).T.tolist(), strict=True)
        if (at := place(float(each))) is not None
    ]
    trend = Trend(
        limit=limit,
        crossing=crossing,
        passed=expected is not None and expected <= found.last_usage,
        direction=found.direction,
        shapes={name: round(weight, 3) for name, weight in found.course.shape_weights.items() if found.direction},
        earlier_lives=found.earlier_lives,
        band=band,
    )
    return trend, found.outliers
