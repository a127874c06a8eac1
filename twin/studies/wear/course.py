"""The fit of a wear curve to one life's readings, by Bayesian averaging over the candidate curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats
from twin.studies.wear import candidates

MOST_COURSES = 400
# One reading in fifty is taken to be an outlier, and then to lie anywhere within five ranges.
OUTLIER_ODDS_DENSITY = 0.02 / 5
LEAST_RATE_SPREAD = 0.35
# Another life had its own hob and its own work, so its readings count for less.
EARLIER_LIFE_WEIGHT = 0.5


@dataclass(frozen=True)
class Life:
    """Readings in ascending usage, counted from the start of the life."""

    usage: Floats
    values: Floats
    sds: Floats
    """0 where none is stated."""
    counts: Floats
    """How many readings each one is the mean of."""

    def without(self, index: int) -> "Life":
        return Life(*(np.delete(column, index) for column in (self.usage, self.values, self.sds, self.counts)))


class Course:
    """The candidate curves fitted to one life, each weighted by its posterior probability.

    The model is reading = offset + rise · shape(age) + random walks + noise. For each shape and each kind of scatter,
    generalised least squares gives the offset and the rise. `span` and `scale` are the units of usage and of value.
    """

    def __init__(self, life: Life, span: float, scale: float, earlier: Sequence["Course"] = ()) -> None:
        self._span, self._scale, self._level = span, scale, float(life.values[-1])
        self._age = age = life.usage / span
        values = (life.values - self._level) / scale
        self._stated_variance = float(np.median(life.sds) / scale) ** 2
        noise = ((life.sds / scale) ** 2 + candidates.NOISE_SD[:, None] ** 2) / life.counts
        covariance = self._drift(age[:, None], age) + noise[:, :, None] * np.eye(len(age))
        precision = np.linalg.inv(covariance)
        self._precision, self._shapes = precision, candidates.shapes_at(age)

        # The offset has a flat prior, and is projected out.
        self._offset_precision = precision.sum(axis=(1, 2))
        self._offset_weights = precision.sum(axis=2) / self._offset_precision[:, None]
        self._centred = precision - precision.sum(axis=2)[:, :, None] * self._offset_weights[:, None, :]
        self._centred_shapes = self._centred @ self._shapes
        prior_rise, prior_precision = _rise_prior(earlier)
        self._rise_precision = (self._shapes * self._centred_shapes).sum(axis=1) + prior_precision
        right_side = values @ self._centred_shapes + prior_precision * prior_rise
        self.rise = right_side / self._rise_precision
        self._values = values

        misfit = ((self._centred @ values) @ values)[:, None] + prior_precision * prior_rise**2 - right_side * self.rise
        log_determinant = np.linalg.slogdet(covariance)[1] + np.log(self._offset_precision)
        self.log_likelihood = -(misfit + log_determinant[:, None] + np.log(self._rise_precision / prior_precision)) / 2
        from_earlier = EARLIER_LIFE_WEIGHT * sum(other.log_likelihood for other in earlier)
        log_weights = _LOG_PRIOR + self.log_likelihood + from_earlier
        self._log_weights = log_weights - _log_sum(log_weights)

    @property
    def shape_weights(self) -> dict[str, float]:
        """The probabilities of steady, running-in and accelerating wear. A curve that does both is accelerating."""
        weights = np.exp(self._log_weights).sum(axis=0)
        accelerating = candidates.RATE_GROWTH > 0.2
        running_in = (candidates.RUN_IN_SHARE > 0) & ~accelerating
        kinds = {"steady": ~running_in & ~accelerating, "running_in": running_in, "accelerating": accelerating}
        return {name: float(weights[chosen].sum()) for name, chosen in kinds.items()}

    def outlier(self) -> int | None:
        """The index of a reading that is likelier an outlier than not, by leave-one-out prediction; or None."""
        own_precision = np.einsum("cii->ci", self._centred)[:, :, None]
        own_precision = own_precision - self._centred_shapes**2 / self._rise_precision[:, None, :]
        own_precision = np.maximum(own_precision, 1e-12)
        residual = (self._centred @ self._values)[:, :, None] - self._centred_shapes * self.rise[:, None, :]
        log_density = (np.log(own_precision / (2 * np.pi)) - residual**2 / own_precision) / 2
        log_odds = [_log_sum(self._log_weights - log_density[:, index]) for index in range(len(self._age))]
        return int(np.argmax(log_odds)) if max(log_odds) + np.log(OUTLIER_ODDS_DENSITY) > 0 else None

    def mixture(self, usage: Floats, *, of_readings: bool, since_usage: float | None = None) -> tuple[Floats, Floats]:
        """The forecast as a mixture of equally likely normal distributions: their means and standard deviations.

        Each has a row for each distribution and a column for each usage. They describe the true value, or with
        `of_readings` a further reading; with `since_usage`, the change since that usage.
        """
        scatter, shape = self._likely
        ages = np.append(usage, since_usage or 0) / self._span
        # The last column is what is subtracted: in full for a change, and not at all for a value.
        base = float(since_usage is not None)

        def change(columns: Floats) -> Floats:
            return columns[..., :-1] - base * columns[..., -1:]

        cross = change(self._drift(self._age[:, None], ages, scatter))
        own = self._drift(ages, ages, scatter)
        variance = own[:, :-1] + base * (own[:, -1:] - 2 * self._drift(ages[:-1], ages[-1], scatter))
        explained = self._precision[scatter] @ cross
        offset_share = 1 - base - explained.sum(axis=1)
        weights = explained + self._offset_weights[scatter][:, :, None] * offset_share[:, None, :]
        unexplained_shape = change(candidates.shapes_at(ages).T[shape]) - np.einsum(
            "li,liu->lu", self._shapes.T[shape], weights
        )
        mean = self._values @ weights + unexplained_shape * self.rise[scatter, shape][:, None]
        mean += change(candidates.late_wear_at(ages, shape)) * self.rise[scatter, shape][:, None]
        variance = variance - (cross * explained).sum(axis=1) + offset_share**2 / self._offset_precision[scatter, None]
        variance = variance + unexplained_shape**2 / self._rise_precision[scatter, shape][:, None]
        if of_readings:
            variance = variance + candidates.NOISE_SD[scatter, None] ** 2 + self._stated_variance
        return (1 - base) * self._level + self._scale * mean, self._scale * np.sqrt(np.maximum(variance, 1e-18))

    @cached_property
    def _likely(self) -> tuple[np.ndarray, np.ndarray]:
        """A systematic sample of the candidates by their weight, as indices of scatter and of shape."""
        # Shape by shape, so that the picks are spread evenly over what moves the forecast most.
        summed = np.cumsum(np.exp(self._log_weights).T)
        picks = np.searchsorted(summed, (np.arange(MOST_COURSES) + 0.5) / MOST_COURSES * summed[-1])
        shape, scatter = np.unravel_index(picks, self._log_weights.T.shape)
        return scatter, shape

    @staticmethod
    def _drift(age: Floats, other_age: Floats, scatter: np.ndarray | slice = slice(None)) -> Floats:
        """The random walks' covariance between two ages, for each kind of scatter."""
        of_value, of_rate = candidates.drift_covariances(age, other_age)
        return np.multiply.outer(candidates.VALUE_DRIFT_SD[scatter] ** 2, of_value) + np.multiply.outer(
            candidates.RATE_DRIFT_SD[scatter] ** 2, of_rate
        )


_LOG_PRIOR = candidates.log_prior()


def _rise_prior(earlier: Sequence[Course]) -> tuple[Floats | float, Floats | float]:
    """The mean and the precision of the rise, from earlier lives. With none, the prior is nearly flat."""
    if not earlier:
        return 0.0, 1e-2
    rises = np.array([course.rise for course in earlier])
    mean = rises.mean(axis=0)
    return mean, 1 / (rises.var(axis=0) * (1 + 2 / len(earlier)) + (LEAST_RATE_SPREAD * mean) ** 2 + 1e-3)


def _log_sum(logs: Floats) -> float:
    """log Σ exp. A fit calls this for each reading, and scipy's `logsumexp` takes five times as long."""
    largest = logs.max()
    return float(largest + np.log(np.exp(logs - largest).sum()))
