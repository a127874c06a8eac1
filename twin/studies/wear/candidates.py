"""The candidate wear curves and kinds of scatter, with their prior probabilities.

Age runs from 0 at the start of a life to 1 at its last reading, and values are in shares of the readings' range. The
weights are estimates: round figures that favour steady wear.
"""

from itertools import product

import numpy as np

from twin.base.arrays import Floats

# The share of the rise that is running in, with the age by which most of that is over.
RUNNING_IN = {(0.0, 1.0): 0.74} | dict.fromkeys(product((0.15, 0.3, 0.55), (0.06, 0.2)), 0.04) | {(0.7, 0.6): 0.02}
# The logarithm of the factor by which the rate grows over the readings.
ACCELERATION = {0.0: 0.6, 0.15: 0.15, 0.35: 0.12, 0.7: 0.08, 1.3: 0.035, 2.2: 0.012, 3.5: 0.003}
# A gauge is seldom better than 1 % of the range, so a few readings that fit a curve closely prove little.
NOISE = {noise: min(noise / 0.02, 1) ** 1.5 for noise in np.geomspace(2e-4, 0.6, 14).tolist()}
# How far the value, and the rate, drift at random over the readings.
VALUE_DRIFT = {0.0: 0.55, 0.01: 0.15, 0.03: 0.15, 0.09: 0.15}
RATE_DRIFT = {0.0: 0.55, 0.1: 0.15, 0.3: 0.2, 0.9: 0.1}
# Beyond the readings a rate's growth fades over this much age; the drift of the rate covers its going on.
FADING_AGE = 0.7
LATE_WEAR_CHANCE = 0.25
MOST_LATE_WEAR = 1.5
GOLDEN_SHARE = (5**0.5 - 1) / 2

_SHAPES = [(*running_in, acceleration) for running_in, acceleration in product(RUNNING_IN, ACCELERATION)]
RUN_IN_SHARE, RUN_IN_AGE, RATE_GROWTH = np.array(_SHAPES).T
NOISE_SD, VALUE_DRIFT_SD, RATE_DRIFT_SD = np.array(list(product(NOISE, VALUE_DRIFT, RATE_DRIFT))).T


def log_prior() -> Floats:
    """The log of each candidate's prior probability: a row for each kind of scatter, a column for each shape."""
    scatters = [np.prod(weights) for weights in product(NOISE.values(), VALUE_DRIFT.values(), RATE_DRIFT.values())]
    shapes = [np.prod(weights) for weights in product(RUNNING_IN.values(), ACCELERATION.values())]
    return np.log(np.outer(scatters, shapes))


def shapes_at(age: Floats) -> Floats:
    """The candidate curves, with a row for each age and a column for each shape.

    Up to age t = 1, a curve is s (1 − e^(−t/τ)) / (1 − e^(−1/τ)) + (1 − s) (e^(gt) − 1) / (e^g − 1), with the
    running-in share s, its age τ and the rate's growth g. So all rise from 0 to 1. Beyond that, the growth fades.
    """
    age = age[:, None]
    growth = np.maximum(RATE_GROWTH, 1e-6)
    beyond = np.maximum(age - 1, 0)
    gained = growth * FADING_AGE * (beyond + FADING_AGE * np.expm1(-beyond / FADING_AGE))
    lasting = (np.expm1(growth * (age - beyond)) + growth * np.exp(growth) * (beyond + gained)) / np.expm1(growth)
    running_in = np.expm1(-np.maximum(age, 0) / RUN_IN_AGE) / np.expm1(-1 / RUN_IN_AGE)
    return RUN_IN_SHARE * running_in + (1 - RUN_IN_SHARE) * lasting


def late_wear_at(age: Floats, courses: int) -> Floats:
    """An acceleration that no reading shows yet, as a share of the rise: a row for each course, most of them zero."""
    beyond = np.maximum(age - 1, 0)
    rank = np.arange(courses) * GOLDEN_SHARE % 1
    return np.outer(MOST_LATE_WEAR * np.maximum(1 - rank / LATE_WEAR_CHANCE, 0) ** 2, beyond**2 / (1 + beyond))


def drift_covariances(age: Floats, other_age: Floats) -> tuple[Floats, Floats]:
    """The covariances of a unit random walk of the value, and of one of the rate.

    With the earlier age s and the later t, they are s and s² (s / 3 + (t − s) / 2). The ages broadcast.
    """
    earlier = np.maximum(np.minimum(age, other_age), 0)
    return earlier, earlier**2 * (earlier / 3 + np.abs(age - other_age) / 2)
