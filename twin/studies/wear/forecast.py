"""From readings to a forecast: its band, and where that crosses a limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from twin.base.arrays import Floats
from twin.studies.wear.course import Course, Life
from twin.studies.wear.series import HORIZON_SPANS, LEAST_READINGS, MOST_EARLIER_LIVES, Series

LEAST_READINGS_TO_DOUBT_ONE = 5
FEW_READINGS = 6
MOST_POINTS = 40
INTERVAL = 0.9
OUTLIER_SDS = 7
# An estimate: a newest reading that jumps ahead is true once for this many times that it is wild.
WILD_JUMPS_PER_TRUE = 4


class Band(NamedTuple):
    low: Floats
    expected: Floats
    """The median."""
    high: Floats


class Crossing(NamedTuple):
    """Where the median and the two edges of the band reach a limit. None is not within the horizon."""

    expected: float | None
    earliest: float | None
    latest: float | None
    why_none: str | None


@dataclass(frozen=True)
class Forecast:
    """The fitted course of one error in its present life."""

    course: Course | None
    """None with too few readings."""
    direction: Literal["rising", "falling"] | None
    why_no_trend: str | None
    outliers: list[int]
    """The places in the series of readings that were left out."""
    earlier_lives: int
    """How many informed it."""
    start: float
    last_usage: float
    span: float
    after_jump: Course | None = None
    """The course if the newest reading, left out for jumping ahead of the trend, is true."""

    def band(self, usage: Sequence[float] | Floats, *, of_readings: bool = True) -> Band:
        """The 90 % interval of a further reading, or of the true value."""
        means, sds = self._mixture(np.asarray(usage, float) - self.start, of_readings=of_readings)
        return Band(*(_quantile(means, sds, share) for share in ((1 - INTERVAL) / 2, 0.5, (1 + INTERVAL) / 2)))

    def change(self, since: float, usage: Sequence[float] | Floats) -> tuple[Floats, Floats, Floats]:
        """The true value's median change, and the sds below and above it that give the change's 90 % interval."""
        later = np.asarray(usage, float) - self.start
        means, sds = self._mixture(later, of_readings=False, since_usage=since - self.start)
        low, median, high = (_quantile(means, sds, share) for share in (0.05, 0.5, 0.95))
        return median, (median - low) / 1.645, (high - median) / 1.645

    def crossing(self, limit: float) -> Crossing:
        """The usage at which the true value reaches a limit.

        A limit that is already passed is crossed within the readings, or at the first.
        """
        if self.direction is None:
            return Crossing(None, None, None, self.why_no_trend)
        sign = 1 if self.direction == "rising" else -1
        ahead = self.span * np.geomspace(0.01, HORIZON_SPANS, 70)
        usage = np.append(np.linspace(self.start, self.last_usage, 30), self.last_usage + ahead)
        low, median, high = self.band(usage, of_readings=False)
        # An error that grows away from zero, and began beyond its limit, has passed it.
        if sign * (median[0] - limit) >= 0 and sign * limit <= 0:
            side = "above" if sign > 0 else "below"
            why = f"The readings are {self.direction} and began {side} {limit:g}, so they move away from it."
            if limit and sign * median[-1] > 0:
                why += f" For the same limit on their side of zero, give {-limit:g}."
            return Crossing(None, None, None, why)
        expected, earliest, latest = (
            _first_reached(usage, sign * (curve - limit)) for curve in (median, *(high, low)[::sign])
        )
        why_none = f"The trend does not reach {limit:g} within {HORIZON_SPANS} times the span of the readings."
        return Crossing(expected, earliest, latest, why_none if expected is None else None)

    def _mixture(self, usage: Floats, *, of_readings: bool, since_usage: float | None = None) -> tuple[Floats, Floats]:
        if self.course is None:
            raise LookupError(self.why_no_trend)
        means, sds = self.course.mixture(usage, of_readings=of_readings, since_usage=since_usage)
        if self.after_jump is None:
            return means, sds
        more_means, more_sds = self.after_jump.mixture(usage, of_readings=of_readings, since_usage=since_usage)
        return np.vstack([means, more_means[::WILD_JUMPS_PER_TRUE]]), np.vstack([sds, more_sds[::WILD_JUMPS_PER_TRUE]])


def forecast(series: Series, earlier: Sequence[Series] = ()) -> Forecast:
    """Fit a forecast to one life's readings.

    `earlier` holds the same error's earlier lives, oldest first. They inform a life that has few readings.
    """
    life, start, outliers = _cleaned(series)
    last_usage, distinct = float(max(series.usage)), len(set(life.usage))
    informative = [] if distinct >= FEW_READINGS else [_cleaned(other)[0] for other in earlier if len(other.usage)]
    informative = [other for other in informative if _direction(other)][-MOST_EARLIER_LIVES:]
    if informative:
        span = max(float(np.median([other.usage[-1] for other in informative])), float(life.usage[-1]))
        scale = float(np.median([np.ptp(other.values) for other in informative]))
        course = Course(life, span, scale, [Course(other, span, scale) for other in informative])
        before, after = np.median(course.mixture(life.usage[-1] + np.array([0, span]), of_readings=False)[0], axis=0)
        return Forecast(
            course, "rising" if after > before else "falling", None, outliers, len(informative), start, last_usage, span
        )
    if distinct < LEAST_READINGS:
        why = f"Too few readings: {distinct} at different usage, where a trend needs {LEAST_READINGS}."
        return Forecast(None, None, why, outliers, 0, start, last_usage, float(life.usage[-1]))
    direction = _direction(life)
    why_none = None if direction else "No trend: the readings do not change by more than their scatter explains."
    jumped = _with_jump(life, series, start, outliers, direction) if direction else None
    course, after_jump = _fit_alone(life), _fit_alone(jumped) if jumped else None
    return Forecast(course, direction, why_none, outliers, 0, start, last_usage, last_usage - start, after_jump)


def _with_jump(life: Life, series: Series, start: float, outliers: list[int], direction: str) -> Life | None:
    """The life with its newest reading put back, if that was left out for lying ahead of the trend.

    Until the next reading, a wild one cannot be told from the start of a breakdown.
    """
    newest = max(outliers, key=lambda place: series.usage[place], default=None)
    if newest is None or series.usage[newest] - start <= life.usage[-1]:
        return None
    if (series.values[newest] > life.values[-1]) != (direction == "rising"):
        return None
    reading = (series.usage[newest] - start, series.values[newest], (series.sds[newest] or 0) if series.sds else 0, 1)
    return Life(*map(np.append, (life.usage, life.values, life.sds, life.counts), reading))


def _fit_alone(life: Life) -> Course:
    scale = max(float(np.ptp(life.values)), float(life.sds.max()), 1e-9 * float(np.abs(life.values).max()), 1e-12)
    return Course(life, float(life.usage[-1]), scale)


def _cleaned(series: Series) -> tuple[Life, float, list[int]]:
    """The readings sorted, without outliers and averaged down to `MOST_POINTS`; the start; the outliers' indices."""
    places = np.argsort(series.usage, kind="stable")
    usage, values = (np.asarray(column, float)[places] for column in series[:2])
    sds = np.array([sd or 0 for sd in series.sds], float)[places] if series.sds else np.zeros(len(usage))
    start = float(usage[0]) if series.start is None else min(series.start, float(usage[0]))
    life = Life(usage - start, values, sds, np.ones(len(usage)))
    if len(usage) > MOST_POINTS:
        is_outlier = _far_from_neighbours(life.usage, values, sds)
        kept = np.flatnonzero(~is_outlier)
        groups = np.split(kept, _pool_starts(life.usage[kept]))
        means = [np.array([column[group].mean() for group in groups]) for column in (life.usage, values, sds)]
        counts = np.array([float(len(group)) for group in groups])
        return Life(means[0], means[1], means[2], counts), start, places[is_outlier].tolist()
    if len(set(usage)) >= LEAST_READINGS_TO_DOUBT_ONE and (index := _fit_alone(life).outlier()) is not None:
        return life.without(index), start, [int(places[index])]
    return life, start, []


def _pool_starts(usage: Floats) -> np.ndarray:
    """Where each pool of a long series begins, but the first.

    Pools go half by count and half by usage, so that a burst of readings does not swallow the rest. They shrink
    towards the newest reading, where a change of rate shows first.
    """
    to_go = (np.linspace(1, 0, len(usage)) + (usage[-1] - usage) / (np.ptp(usage) or 1)) / 2
    return np.flatnonzero(np.diff(np.ceil((MOST_POINTS - 1) * to_go**0.75))) + 1


def _far_from_neighbours(usage: Floats, values: Floats, sds: Floats) -> np.ndarray:
    """The outliers of a long series: readings far off the line between their neighbours, and more so than those."""
    widths = usage[2:] - usage[:-2]
    shares = np.divide(np.diff(usage)[:-1], widths, out=np.full(len(widths), 0.5), where=widths > 0)
    off = np.pad(np.abs(values[1:-1] - values[:-2] - shares * (values[2:] - values[:-2])), 2)
    usual = np.maximum(np.quantile(off, 0.9) / 1.645, np.maximum(sds, 0.005 * np.ptp(values)))
    is_outlier: np.ndarray = (off[1:-1] > OUTLIER_SDS * usual) & (off[1:-1] > off[:-2]) & (off[1:-1] >= off[2:])
    # An outlier at either end makes its neighbour stand off. The readings further in tell which one it is.
    for end, neighbour, inner in ((0, 1, slice(2, 7)), (-1, -2, slice(-7, -2))):
        level = np.median(values[inner])
        if is_outlier[neighbour] and abs(values[end] - level) > abs(values[neighbour] - level):
            is_outlier[[end, neighbour]] = True, False
    return is_outlier


def _direction(life: Life) -> Literal["rising", "falling"] | None:
    """Whether the readings rise or fall: along a line, or else by their order, as on a sharply bent curve."""
    if len(set(life.usage)) < 3 or not np.ptp(life.values):
        return None
    return _direction_of_line(life) or _direction_of_order(life)


def _direction_of_order(life: Life) -> Literal["rising", "falling"] | None:
    """Readings that never turn back, or whose ranks lie along a line (Spearman's test).

    Four readings rise in a row by chance once in 24 times. The change must exceed what stated uncertainties explain.
    """
    change = life.values[-1] - life.values[0]
    levels, places, ties = np.unique(life.values, return_inverse=True, return_counts=True)
    stated_sd = np.hypot(*(life.sds / np.sqrt(life.counts))[[0, -1]])
    if len(set(life.usage)) < LEAST_READINGS or len(levels) < 3 or abs(change) <= 1.645 * stated_sd:
        return None
    direction: Literal["rising", "falling"] = "rising" if change > 0 else "falling"
    if (change * np.diff(life.values) >= 0).all():
        return direction
    ranks, ones = (np.cumsum(ties) - ties / 2)[places], np.ones(len(places))
    by_rank = _direction_of_line(Life(np.searchsorted(life.usage, life.usage) * ones, ranks, 0 * ones, ones))
    return direction if by_rank == direction else None


def _direction_of_line(life: Life) -> Literal["rising", "falling"] | None:
    """Student's t-test on the slope of a weighted line. Stated uncertainties are a floor for the scatter."""
    tiny = max(1e-9 * float(np.ptp(life.values)), 1e-100)
    stated = life.sds[life.sds > tiny]
    typical = float(np.median(stated)) if len(stated) else 1.0
    weights = life.counts / np.where(life.sds > tiny, life.sds, typical) ** 2
    usage = life.usage - np.average(life.usage, weights=weights)
    values = life.values - np.average(life.values, weights=weights)
    slope = weights @ (usage * values) / (weights @ usage**2)
    freedom = len(usage) - 2
    variance = max(weights @ (values - slope * usage) ** 2 / freedom, 1.0 if len(stated) else 0.0)
    needed = stdtrit(freedom, 0.975 if len(usage) < FEW_READINGS else 0.995)
    if abs(slope) <= needed * np.sqrt(variance / (weights @ usage**2)):
        return None
    return "rising" if slope > 0 else "falling"


def _quantile(means: Floats, sds: Floats, share: float) -> Floats:
    """A quantile of each column's mixture of normal distributions, by bisection of all columns at once."""
    # Bracketed by quantiles, as a few courses that run away lie orders of magnitude from the rest.
    low = np.quantile(means - 4 * sds, share - 0.01, axis=0)
    high = np.quantile(means + 4 * sds, share + 0.01, axis=0)
    for _ in range(20):
        middle = (low + high) / 2
        is_below = ndtr((middle - means) / sds).mean(axis=0) < share
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return (low + high) / 2


def _first_reached(usage: Floats, beyond: Floats) -> float | None:
    """The usage at which `beyond` first reaches zero, by linear interpolation."""
    if not (beyond >= 0).any():
        return None
    at = int(np.argmax(beyond >= 0))
    return float(np.interp(0, beyond[at - 1 : at + 1], usage[at - 1 : at + 1])) if at else float(usage[0])
