"""Root finding and bisection.

scipy has such solvers, but importing `scipy.optimize` would add about a third to the time of a cold check.
"""

from collections.abc import Callable
from math import isfinite

MOST_STEPS = 200


class ConvergenceError(ArithmeticError):
    """A solver found no answer, which is not the same as there being none."""


def find_root(function: Callable[[float], float], low: float, high: float, *, tolerance: float = 1e-13) -> float:
    """The root between two points of opposite sign, by Chandrupatla's method: bisection and inverse interpolation."""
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

        xi = (newest - opposite) / (dropped - opposite)
        phi = (at_newest - at_opposite) / (at_dropped - at_opposite)
        fraction = 0.5
        if phi**2 < xi and (1 - phi) ** 2 < 1 - xi:  # the inverse parabola is monotonic in the bracket
            reach = (dropped - newest) / (opposite - newest)
            fraction = (at_newest / (at_dropped - at_opposite)) * (
                reach * at_opposite / (at_dropped - at_newest) - at_dropped / (at_opposite - at_newest)
            )
    raise ConvergenceError(f"no root within {MOST_STEPS} steps between {low:g} and {high:g}")


def last_true(holds: Callable[[int], bool], good: int, bad: int) -> int:
    """The last whole number for which `holds` is true, on the way from `good` to `bad`, by bisection."""
    while abs(bad - good) > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good
