"""The scrap rate of one batch: scatter makes it, and ignorance of the steady errors makes it uncertain."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.errors import draws
from twin.errors.lattice import SEED
from twin.processes.prediction import Prediction, Scatter
from twin.tolerances.limits import Limit
from twin.verdict.batches import WEIGHTS, Z_95, share_beyond
from twin.verdict.conformity import Batch
from twin.verdict.result import NextMeasurement, ScrapRate
from twin.verdict.sampling import Sample, inspected, lot_of

# A prime, as the lattice needs. It is also the number of parts on which a batch's scrap is counted.
BATCHES = 251
PARTS_TO_RANK = 6
BATCHES_AT_EACH_END = 4
# A steady share this near 0 or 1 leaves only one level to sample.
PURE = 0.002
# In standard deviations of a characteristic: how softly a near miss counts when batches are ranked.
SOFTNESS = 0.3
SIZE_CLASSES = 16
LEAST_SHARE_SETTLED = 0.02


def scrap_rate(
    probability: float, batch: Batch, samples: Mapping[str, Sample], limits: Mapping[str, Limit]
) -> ScrapRate:
    """From the parts already made, by the steady share of the characteristic that most of them miss."""
    expected = round(1 - probability, 4)
    if not 0 < probability < 1:
        return ScrapRate(expected=expected, low=expected, high=expected)
    weakest = min(limits, key=lambda name: batch.probability({name: limits[name]}) or 0)
    score, steady_share = NormalDist().inv_cdf(probability), samples[weakest].steady_share
    low, high = share_beyond(score, steady_share, np.array([-Z_95, Z_95]))
    rates = share_beyond(score, steady_share)
    return _rounded(expected, low, high, 1 - WEIGHTS @ (rates * (1 - rates)) / (expected * probability))


def has_two_levels(samples: Mapping[str, Sample], limits: Mapping[str, Limit]) -> bool:
    shares = [samples[name].steady_share for name in limits]
    return max(shares) > PURE and min(shares) < 1 - PURE


def sampled_scrap_rate(
    probability: float,
    prediction: Prediction,
    scatter: Scatter,
    samples: Mapping[str, Sample],
    limits: Mapping[str, Limit],
) -> ScrapRate:
    """By sampling in two levels. A few parts rank many batches, and many parts count the scrap of those at each end.

    Every batch gets the same draws of scatter, and is counted afresh once it is chosen. So luck with its parts
    neither sets it apart from the others nor adds to its rate.
    """
    lot = lot_of(scatter, [samples[name].shares for name in limits], BATCHES)

    def made(batches: Integers, parts: Integers) -> Batch:
        pairs = draws.crossed(lot, np.repeat(batches, len(parts)), lot, np.tile(parts, len(batches)))
        return Batch.of(prediction, inspected(scatter, pairs, len(batches) * len(parts)))

    few = made(np.arange(BATCHES), np.random.default_rng(SEED).choice(BATCHES, PARTS_TO_RANK, replace=False))
    excess = np.max([_excess(few.values[name], limit) for name, limit in limits.items()], axis=0)
    order = np.argsort(np.logaddexp(0, excess / SOFTNESS).reshape(BATCHES, -1).mean(axis=1), kind="stable")
    near = round(0.05 * BATCHES - BATCHES_AT_EACH_END / 2) + np.arange(BATCHES_AT_EACH_END)
    many = made(np.r_[order[near], order[::-1][near]], np.arange(BATCHES))
    low, high = np.sort(np.median(1 - many.holds(limits).reshape(2, BATCHES_AT_EACH_END, -1).mean(axis=2), axis=1))
    holds = few.holds(limits).reshape(BATCHES, -1)
    return _rounded(1 - probability, low, high, 1 - holds.var(axis=1, ddof=1).mean() / (holds.var() or 1))


def next_measurement(
    batch: Batch, samples: Mapping[str, Sample], limits: Mapping[str, Limit]
) -> NextMeasurement | None:
    """The source whose steady size explains most of whether a part holds: Var(E[holds | size]) / Var(holds).

    That is Sobol's first-order index, here from classes of equal count, less what chance alone would explain.
    """
    holds = batch.holds(limits)
    if not holds.var():
        return None
    starts = np.arange(SIZE_CLASSES) * len(holds) // SIZE_CLASSES
    counts, shares = np.diff([*starts, len(holds)]), {}
    for source, sizes in samples[next(iter(limits))].steady_sizes.items():
        acts = any(samples[name].shares.get(source) for name in limits)
        if acts and ".errors." in source and np.ptp(sizes):
            means = np.add.reduceat(holds[np.argsort(sizes[: len(holds)])].astype(float), starts) / counts
            shares[source] = float(counts @ (means - holds.mean()) ** 2 / holds.var() - (SIZE_CLASSES - 1)) / len(holds)
    best = max(shares, key=shares.__getitem__, default=None)
    if best is None or shares[best] < LEAST_SHARE_SETTLED:
        return None
    return NextMeasurement(source=best, share=round(shares[best], 2))


def _excess(values: Floats, limit: Limit) -> Floats:
    """How far each value lies beyond its nearer limit, in standard deviations. It is negative within the limits."""
    above = -np.inf if limit.upper is None else values - limit.upper
    below = -np.inf if limit.lower is None else limit.lower - values
    excess: Floats = np.maximum(above, below) / (values.std() or 1)
    return excess


def _rounded(expected: float, low: float, high: float, steady_share: float) -> ScrapRate:
    return ScrapRate(
        expected=round(expected, 4),
        low=round(float(low), 4),
        high=round(float(high), 4),
        steady_share=round(float(np.clip(steady_share, 0, 1)), 2),
    )
