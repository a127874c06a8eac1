"""The candidate wear curves and kinds of scatter, with their prior probabilities.

Age runs from 0 at the start of a life to 1 at its last reading, and values are in shares of the readings' range. The
weights are estimates: round figures that favour steady wear.
"""

from itertools import product

import numpy as np

from twin.base.arrays import Floats

# The share of the rise that is running in, with the age by which most of that is over.
RUNNING_IN = {(0.0, 1.0): 0.74} | dict.fromkeys(product((0.15, 0.3, 0.55), (0.06, 0.2)), 0.04) | {(0.7, 0.6): 0.02}
# After running in, the rate grows exponentially: the logarithm of the factor by which it does over the readings.
ACCELERATION = {0.0: 0.55, 0.15: 0.12, 0.35: 0.1, 0.7: 0.07, 1.3: 0.04, 2.2: 0.015, 3.5: 0.005}
# Or a share of the wear goes with a power of the age: all of it in a power law, a part in a third stage.
POWERS = {
    (1.0, 1.4): 0.02,
    (1.0, 2.0): 0.01,
    (0.1, 5.0): 0.025,
    (0.3, 5.0): 0.02,
    (0.1, 14.0): 0.01,
    (0.3, 14.0): 0.002,
}
# A gauge is seldom better than 1 % of the range, so a few readings that fit a curve closely prove little.
NOISE = {noise: min(noise / 0.02, 1) ** 1.5 for noise in np.geomspace(2e-4, 0.6, 14).tolist()}
# How far the value, and the rate, drift at random over the readings.
VALUE_DRIFT = {0.0: 0.55, 0.01: 0.15, 0.03: 0.15, 0.09: 0.15}
RATE_DRIFT = {0.0: 0.55, 0.1: 0.15, 0.3: 0.2, 0.9: 0.1}
# Beyond the readings a rate's growth mostly fades, over this much age. Otherwise it runs away, up to a factor.
FADING_AGE = 0.7
RUNAWAY_CHANCE = 0.5
MOST_RUNAWAY = 30
# A high power rests on the last reading or two, so only the courses that run away carry its full bend forward.
MOST_POWER_GROWTH = 1.0
# Wear may also speed up with no sign in the readings: its chance, its usual size, and the age it takes to build up.
LATE_WEAR_CHANCE = 0.12
LATE_WEAR_SCALE = 3.0
LATE_WEAR_AGE = 0.25
# Multiples of these two fill a square evenly, in place of random draws.
EVEN_STEPS = ((5**0.5 - 1) / 2, 2**0.5 - 1)

_LAWS = {(growth, 0.0, 1.0): weight for growth, weight in ACCELERATION.items()}
_LAWS |= {(0.0, *power): weight for power, weight in POWERS.items()}
_SHAPES = [(*running_in, *law) for running_in, law in product(RUNNING_IN, _LAWS)]
RUN_IN_SHARE, RUN_IN_AGE, _GROWTH, _POWER_SHARE, _POWER = np.array(_SHAPES).T
_GROWTH = np.maximum(_GROWTH, 1e-6)
# The rate of the lasting wear at the last reading, and how fast its logarithm grows there.
_LAST_RATE = (1 - _POWER_SHARE) * _GROWTH / -np.expm1(-_GROWTH) + _POWER_SHARE * _POWER
RATE_GROWTH = _GROWTH + _POWER_SHARE * _POWER * (_POWER - 1) / _LAST_RATE
_FADING_GROWTH = np.minimum(RATE_GROWTH, _GROWTH + MOST_POWER_GROWTH)
NOISE_SD, VALUE_DRIFT_SD, RATE_DRIFT_SD = np.array(list(product(NOISE, VALUE_DRIFT, RATE_DRIFT))).T


def log_prior() -> Floats:
    """The log of each candidate's prior probability: a row for each kind of scatter, a column for each shape."""
    scatters = [np.prod(weights) for weights in product(NOISE.values(), VALUE_DRIFT.values(), RATE_DRIFT.values())]
    shapes = [np.prod(weights) for weights in product(RUNNING_IN.values(), _LAWS.values())]
    return np.log(np.outer(scatters, shapes))


def shapes_at(age: Floats) -> Floats:
    """The candidate curves, with a row for each age and a column for each shape.

    Up to age t = 1, a curve is s (1 − e^(−t/τ)) / (1 − e^(−1/τ)) + (1 − s) w, with the running-in share s and its age
    τ. The lasting wear w is (e^(gt) − 1) / (e^g − 1) with the rate's growth g, or (1 − q) t + q t^p with the share q
    of the power p. So all rise from 0 to 1. Beyond that, the rate's growth fades.
    """
    age = age[:, None]
    within, beyond = np.minimum(age, 1), np.maximum(age - 1, 0)
    lasting = (1 - _POWER_SHARE) * np.expm1(_GROWTH * within) / np.expm1(_GROWTH)
    lasting += _POWER_SHARE * np.maximum(within, 0) ** _POWER + _LAST_RATE * _fading(beyond, _FADING_GROWTH)
    running_in = np.expm1(-np.maximum(age, 0) / RUN_IN_AGE) / np.expm1(-1 / RUN_IN_AGE)
    return RUN_IN_SHARE * running_in + (1 - RUN_IN_SHARE) * lasting


def late_wear_at(age: Floats, shapes: np.ndarray) -> Floats:
    """What no reading can show, as a share of the rise: a row for each course, given by the index of its shape.

    In some courses the rate goes on growing exponentially. In some a new stage begins, which adds a b² / (b + b₀) at b
    beyond the readings. Its rate a has a heavy tail, P(a > x) = chance / (1 + x / scale)², a Lomax law.
    """
    beyond = np.maximum(age - 1, 0)
    stage_rank, runaway_rank = np.outer(EVEN_STEPS, np.arange(1, len(shapes) + 1)) % 1
    stage_rate = LATE_WEAR_SCALE * np.maximum(np.sqrt(LATE_WEAR_CHANCE / stage_rank) - 1, 0)
    growth = RATE_GROWTH[shapes, None]
    growing = np.minimum(beyond, np.log(MOST_RUNAWAY) / growth)
    runaway = np.expm1(growth * growing) / growth + MOST_RUNAWAY * (beyond - growing)
    runaway -= _fading(beyond, _FADING_GROWTH[shapes, None])
    runaway_rate = (runaway_rank < RUNAWAY_CHANCE) * ((1 - RUN_IN_SHARE) * _LAST_RATE)[shapes]
    return np.outer(stage_rate, beyond**2 / (LATE_WEAR_AGE + beyond)) + runaway_rate[:, None] * runaway


def _fading(beyond: Floats, growth: Floats) -> Floats:
    """The wear beyond the readings, at a rate that starts as 1 and whose growth fades."""
    return beyond + growth * FADING_AGE * (beyond + FADING_AGE * np.expm1(-beyond / FADING_AGE))


def drift_covariances(age: Floats, other_age: Floats) -> tuple[Floats, Floats]:
    """The covariances of a unit random walk of the value, and of one of the rate.

    With the earlier age s and the later t, they are s and s² (s / 3 + (t − s) / 2). The ages broadcast.
    """
    earlier = np.maximum(np.minimum(age, other_age), 0)
    return earlier, earlier**2 * (earlier / 3 + np.abs(age - other_age) / 2)
