"""Make and inspect virtual parts: with all sources together, each source alone, and each at its extreme."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count as counter
from math import inf

import numpy as np

from twin.base.arrays import Floats
from twin.base.buffers import reuse_freed_memory
from twin.errors import draws
from twin.errors.terms import Draws, Term
from twin.processes.prediction import Scatter

# Primes, as the lattice needs.
ROUGH_PARTS = 509
FIRST_PARTS = 1021
FURTHER_PARTS = 7159
PARTS_ALONE = 31
SHAPES_AT_EXTREME = 31
# Small enough for a block's deviations to stay in the processor's cache.
BLOCK_PARTS = 512


@dataclass(frozen=True)
class Sample:
    """One characteristic over the virtual parts."""

    values_um: Floats
    lowest_um: float
    highest_um: float
    """With every source at its extreme, all adding up."""
    alone_um: Mapping[str, float]
    """By term: the mean magnitude that it gives on its own."""
    shares: Mapping[str, float]
    """By term: its part of the sum of the mean squares that the terms give on their own."""


def sample(scatter: Scatter, *, with_worst_case: bool = True) -> dict[str, Sample]:
    """Each characteristic on enough parts for means and quantiles, and for a probability near 0 or 1."""
    active = [term for term in scatter.terms if not draws.is_zero(term)]
    names = [term.name for term in active]
    means_um, shares = _each_alone(scatter, active)
    named_shares = {name: dict(zip(names, found.tolist(), strict=True)) for name, found in shares.items()}
    values_um = _all_together(scatter, named_shares.values(), FIRST_PARTS if any(map(draws.is_random, active)) else 1)
    worst_um = _worst_case(scatter, active) if with_worst_case else dict.fromkeys(values_um, (inf, -inf))
    return {
        name: Sample(
            values, *worst_um[name], dict(zip(names, means_um[name].tolist(), strict=True)), named_shares[name]
        )
        for name, values in values_um.items()
    }


def refine(scatter: Scatter, samples: Mapping[str, Sample], names: Collection[str]) -> dict[str, Sample]:
    """The samples, the named ones with further parts, so that any probability is good to 0.01."""
    narrowed = scatter.narrowed(names) if scatter.narrowed else scatter
    more_um = _all_together(narrowed, [samples[name].shares for name in names], FURTHER_PARTS)
    return {**samples} | {
        name: replace(samples[name], values_um=np.append(samples[name].values_um, more_um[name])) for name in names
    }


def rough_values(scatter: Scatter) -> dict[str, Floats]:
    """Each characteristic on just enough parts to steer a search."""
    return _all_together(scatter, [{}], ROUGH_PARTS if any(map(draws.is_random, scatter.terms)) else 1)


def _all_together(scatter: Scatter, shares: Collection[Mapping[str, float]], parts: int) -> dict[str, Floats]:
    def importance(term: Term) -> tuple[bool, float]:
        # Patterns take many dimensions and gain little from an even spread, so they go last.
        return term.nature != "scattered", max(found.get(term.name, 0) for found in shares)

    dimensions = counter()
    ordered = sorted(scatter.terms, key=importance, reverse=True)
    return _inspected(scatter, {term.name: draws.draw(term, parts, dimensions) for term in ordered}, parts)


def _each_alone(scatter: Scatter, active: Sequence[Term]) -> tuple[dict[str, Floats], dict[str, Floats]]:
    trials = {term.name: draws.draw(term, PARTS_ALONE if draws.is_random(term) else 1, counter()) for term in active}
    coefficients, starts = _one_at_a_time(_zeros(scatter), trials)
    means_um: dict[str, Floats] = {}
    shares: dict[str, Floats] = {}
    for characteristic, values_um in _inspected(scatter, coefficients, starts[-1] + 1).items():
        means_um[characteristic] = np.add.reduceat(np.abs(values_um), starts)[:-1] / np.diff(starts)
        mean_squares = np.add.reduceat(values_um**2, starts)[:-1] / np.diff(starts)
        shares[characteristic] = mean_squares / (mean_squares.sum() or 1)
    return means_um, shares


def _worst_case(scatter: Scatter, active: Sequence[Term]) -> dict[str, tuple[float, float]]:
    """The part with every steady error at its centre, less and plus the most that each source can change it."""
    centres = _zeros(scatter) | {term.name: draws.centre(term) for term in active}
    central_um = scatter.make(centres)
    trials = {term.name: draws.extremes(term, SHAPES_AT_EXTREME) for term in active if draws.is_random(term)}
    coefficients, starts = _one_at_a_time(centres, trials)
    added_um = _inspected(scatter, coefficients, starts[-1] + 1, less_um=central_um)
    return {
        name: (
            float(values_um[0] + np.minimum.reduceat(added_um[name], starts)[:-1].sum()),
            float(values_um[0] + np.maximum.reduceat(added_um[name], starts)[:-1].sum()),
        )
        for name, values_um in scatter.inspect(central_um).items()
    }


def _zeros(scatter: Scatter) -> dict[str, Floats]:
    return {term.name: np.zeros((term.rows, 1), dtype=np.float32) for term in scatter.terms}


def _repeated(columns: Draws, parts: int) -> dict[str, Floats]:
    return {name: np.repeat(column, parts, axis=1) for name, column in columns.items()}


def _one_at_a_time(others: Draws, trials: Draws) -> tuple[dict[str, Floats], list[int]]:
    """Each term's trial columns side by side, and where each begins. A last column tries nothing."""
    starts = [0, *np.cumsum([columns.shape[1] for columns in trials.values()], dtype=int).tolist()]
    coefficients = _repeated(others, starts[-1] + 1)
    for (name, columns), start in zip(trials.items(), starts, strict=False):
        coefficients[name][:, start : start + columns.shape[1]] = columns
    return coefficients, starts


def _inspected(scatter: Scatter, coefficients: Draws, parts: int, less_um: Floats | None = None) -> dict[str, Floats]:
    reuse_freed_memory()
    blocks = []
    for first in range(0, parts, BLOCK_PARTS):
        made_um = scatter.make({name: rows[:, first : first + BLOCK_PARTS] for name, rows in coefficients.items()})
        blocks.append(scatter.inspect(made_um if less_um is None else made_um - less_um))
    figures: dict[str, Floats] = {
        name: np.concatenate([block[name] for block in blocks], dtype=np.float64) for name in blocks[0]
    }
    if not all(np.isfinite(values).all() for values in figures.values()):
        raise ArithmeticError("a virtual part has a deviation that is not a number")
    return figures
