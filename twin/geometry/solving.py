"""Roots of functions of one variable. scipy has such solvers, but importing it would double a check's start-up."""

from collections.abc import Callable
from math import isfinite

MOST_STEPS = 200


class ConvergenceError(ArithmeticError):
    """A solver found no answer, which is not the same as there being none."""


def find_root(function: Callable[[float], float], low: float, high: float, *, tolerance: float = 1e-13) -> float:
    """The zero between two points of opposite sign, by Chandrupatla's mix of bisection and inverse interpolation."""
    newest, opposite = low, high
    at_newest, at_opposite = function(low), function(high)
    if not at_newest * at_opposite <= 0:
        raise ConvergenceError(f"no change of sign between {low:g} and {high:g}")
    fraction = 0.5
    for _ in range(MOST_STEPS):
        best, at_best = (newest, at_newest) if abs(at_newest) < abs(at_opposite) else (opposite, at_opposite)
        resolution = tolerance * (1 + abs(best))
        if at_best == 0 or abs(opposite - newest) <= 2 * resolution:
            return best
        least_fraction = resolution / abs(opposite - newest)
        trial = newest + min(max(fraction, least_fraction), 1 - least_fraction) * (opposite - newest)
        at_trial = function(trial)
        if not isfinite(at_trial):
            raise ConvergenceError(f"no finite value at {trial:g}")
        if (at_trial > 0) == (at_newest > 0):
            dropped, at_dropped = newest, at_newest
        else:
            dropped, at_dropped = opposite, at_opposite
            opposite, at_opposite = newest, at_newest
        newest, at_newest = trial, at_trial

        place = (newest - opposite) / (dropped - opposite)
        level = (at_newest - at_opposite) / (at_dropped - at_opposite)
        fraction = 0.5
        if level**2 < place and (1 - level) ** 2 < 1 - place:  # the inverse parabola is monotonic in the bracket
            reach = (dropped - newest) / (opposite - newest)
            fraction = (at_newest / (at_dropped - at_opposite)) * (
                reach * at_opposite / (at_dropped - at_newest) - at_dropped / (at_opposite - at_newest)
            )
    raise ConvergenceError(f"no root within {MOST_STEPS} steps between {low:g} and {high:g}")
