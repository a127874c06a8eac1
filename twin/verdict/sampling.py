"""Make and inspect virtual parts: with all sources together, each source alone, and each at its extreme."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.base.buffers import reuse_freed_memory
from twin.errors import correlation, draws
from twin.errors.lattice import SEED
from twin.errors.terms import Draws, Term
from twin.processes.prediction import Scatter

# Primes, as the lattice needs.
ROUGH_PARTS = 509
FIRST_PARTS = 1021
FURTHER_PARTS = 7159
PARTS_ALONE = 31
PARTS_OF_GROUP = 61
SHAPES_AT_EXTREME = 31
# Parts that are made twice more, to tell ignorance from scatter.
REMADE_PARTS = 48
# Sources that together give less than this share of their own mean squares cancel each other.
CANCELLING = 0.5
LEAST_SHARE_OF_GROUP = 0.02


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
    cancelling: Mapping[str, Sequence[str]]
    """By term: the others of a learned group whose errors offset its own here."""
    steady_share: float
    """The share of its variance that all parts of a batch have in common."""
    steady_sizes: Mapping[str, Floats]
    """By term: the size that each part's batch has."""


def sample(scatter: Scatter, *, with_worst_case: bool = True) -> dict[str, Sample]:
    """Each characteristic on enough parts for means and quantiles, and for a probability near 0 or 1."""
    active = [term for term in scatter.terms if not draws.is_zero(term)]
    alone = _each_alone(scatter, active)
    parts = FIRST_PARTS if any(map(draws.is_random, active)) else 1
    lot = lot_of(scatter, [found.shares for found in alone.values()], parts)
    values_um, steady_shares = _with_steady_shares(scatter, lot, parts)
    worst_um = _worst_case(scatter, active) if with_worst_case else dict.fromkeys(values_um, (inf, -inf))
    sizes = {name: drawn.steady_size for name, drawn in lot.items()}
    return {
        name: Sample(
            values,
            *worst_um[name],
            alone[name].means_um,
            alone[name].shares,
            alone[name].cancelling,
            steady_shares[name],
            sizes,
        )
        for name, values in values_um.items()
    }


def first_values(scatter: Scatter, quicker: Scatter) -> tuple[dict[str, Floats], dict[str, Mapping[str, float]]]:
    """The values that `sample` gives, of a quicker model's characteristics alone; and each one's shares by term."""
    active = [term for term in scatter.terms if not draws.is_zero(term)]
    shares: dict[str, Mapping[str, float]] = {name: each.shares for name, each in _each_alone(scatter, active).items()}
    parts = FIRST_PARTS if any(map(draws.is_random, active)) else 1
    return inspected(quicker, draws.coefficients_of(lot_of(scatter, shares.values(), parts)), parts), shares


def further_values(scatter: Scatter, shares: Collection[Mapping[str, float]]) -> tuple[dict[str, Floats], draws.Lot]:
    """The values on enough further parts for any probability to be good to 0.01, and those parts."""
    lot = lot_of(scatter, shares, FURTHER_PARTS)
    return inspected(scatter, draws.coefficients_of(lot), FURTHER_PARTS), lot


def narrowed(scatter: Scatter, names: Collection[str]) -> Scatter:
    return scatter.narrowed(names) if scatter.narrowed else scatter


def refine(scatter: Scatter, samples: Mapping[str, Sample], names: Sequence[str]) -> dict[str, Sample]:
    """The samples, the named ones with further parts."""
    more_um, lot = further_values(scatter, [samples[name].shares for name in names])
    first = samples[names[0]].steady_sizes
    sizes = {name: np.append(first[name], lot[name].steady_size) for name in first if name in lot}
    return {**samples} | {
        name: replace(samples[name], values_um=np.append(samples[name].values_um, more_um[name]), steady_sizes=sizes)
        for name in names
    }


def rough_values(scatter: Scatter, parts: int = ROUGH_PARTS) -> dict[str, Floats]:
    """Each characteristic on just enough parts to steer a search."""
    parts = parts if any(map(draws.is_random, scatter.terms)) else 1
    return inspected(scatter, draws.coefficients_of(lot_of(scatter, [{}], parts)), parts)


def lot_of(scatter: Scatter, shares: Collection[Mapping[str, float]], parts: int) -> draws.Lot:
    """All terms drawn together. Those with the largest shares are spread most evenly."""

    def importance(term: Term) -> tuple[bool, float]:
        # Patterns take many dimensions and gain little from an even spread, so they go last.
        return term.nature != "scattered", max(found.get(term.name, 0) for found in shares)

    return draws.draw_lot(sorted(scatter.terms, key=importance, reverse=True), parts)


def _with_steady_shares(scatter: Scatter, lot: draws.Lot, parts: int) -> tuple[dict[str, Floats], dict[str, float]]:
    """Each characteristic's values, and how much of their variance is steady.

    Some parts are made again in another batch, and some batches make another part. The mean square changes are
    Jansen's total effects of ignorance and of scatter, each exactly zero where there is none.
    """
    own = np.arange(parts)
    remade, other = np.random.default_rng(SEED).choice(parts, (2, REMADE_PARTS), replace=parts == 1)
    coefficients = draws.crossed(lot, np.r_[own, other, remade], lot, np.r_[own, remade, other])
    values_um, shares = {}, {}
    for name, found_um in inspected(scatter, coefficients, parts + 2 * REMADE_PARTS).items():
        values_um[name] = found_um[:parts]
        steady, scattering = ((found_um[parts:].reshape(2, -1) - found_um[remade]) ** 2).sum(axis=1)
        shares[name] = float(steady / (steady + scattering)) if steady + scattering else 1.0
    return values_um, shares


class _Alone(NamedTuple):
    means_um: dict[str, float]
    shares: dict[str, float]
    cancelling: dict[str, list[str]]


def _each_alone(scatter: Scatter, active: Sequence[Term]) -> dict[str, _Alone]:
    """By characteristic. A learned group also acts as one, and its members divide what it then gives."""
    names, groups = [term.name for term in active], correlation.groups(active)
    trials = [draws.draw_together([term], PARTS_ALONE if draws.is_random(term) else 1) for term in active]
    trials += [draws.draw_together(group, PARTS_OF_GROUP) for group in groups]
    coefficients, starts = _one_at_a_time(_zeros(scatter), trials)
    found = {}
    for characteristic, values_um in inspected(scatter, coefficients, starts[-1] + 1).items():
        means_um = np.add.reduceat(np.abs(values_um), starts)[:-1] / np.diff(starts)
        squares = np.add.reduceat(values_um**2, starts)[:-1] / np.diff(starts)
        cancelling: dict[str, list[str]] = {}
        for joint, group in zip(squares[len(names) :], groups, strict=True):
            places = [names.index(term.name) for term in group]
            total = squares[places].sum()
            if joint < CANCELLING * total:
                acting = [names[place] for place in places if squares[place] > LEAST_SHARE_OF_GROUP * total]
                cancelling |= {name: [other for other in acting if other != name] for name in acting}
            ratio = joint / total if total else 1
            squares[places] *= ratio
            means_um[places] *= np.sqrt(ratio)
        shares = squares[: len(names)] / (squares[: len(names)].sum() or 1)
        by_name = (dict(zip(names, each.tolist(), strict=False)) for each in (means_um, shares))
        found[characteristic] = _Alone(next(by_name), next(by_name), cancelling)
    return found


def _worst_case(scatter: Scatter, active: Sequence[Term]) -> dict[str, tuple[float, float]]:
    """The part with every steady error at its centre, less and plus the most that each source can change it."""
    centres = _zeros(scatter) | {term.name: draws.centre(term) for term in active}
    central_um = scatter.make(centres)
    random = [term for term in active if draws.is_random(term)]
    shaped = correlation.groups(term for term in random if not draws.has_random_shape(term))
    grouped = {term.name for group in shaped for term in group}
    single = [term for term in random if term.name not in grouped]
    trials: list[Draws] = [{term.name: draws.extremes(term, SHAPES_AT_EXTREME)} for term in single]
    trials += [_along(group, axis) for group in shaped for axis in correlation.principal_axes(group).T]
    coefficients, starts = _one_at_a_time(centres, trials)
    added_um = inspected(scatter, coefficients, starts[-1] + 1, less_um=central_um)
    names = [term.name for term in single]
    waves = [
        ([names.index(term.name) for term in group], group, correlation.principal_axes(group))
        for group in correlation.groups(filter(draws.has_random_shape, single))
    ]

    def total_um(each_um: Floats) -> float:
        overstated_um = [_overstated_um(each_um[places], group, axes) for places, group, axes in waves]
        return float(each_um.sum()) - sum(overstated_um)

    return {
        name: (
            float(values_um[0]) + total_um(np.minimum.reduceat(added_um[name], starts)[:-1]),
            float(values_um[0]) + total_um(np.maximum.reduceat(added_um[name], starts)[:-1]),
        )
        for name, values_um in scatter.inspect(central_um).items()
    }


def _along(group: Sequence[Term], axis: Floats) -> Draws:
    """A group three standard deviations either way along one of its principal axes."""
    return {
        term.name: draws.at_sizes(term, term.size.centre + np.array([-3, 3]) * step)
        for term, step in zip(group, axis, strict=True)
    }


def _overstated_um(added_um: Floats, group: Sequence[Term], axes: Floats) -> float:
    """What waves or patterns add with each at its largest, beyond what their correlated sizes allow together."""
    reaches = np.array([term.size.reach for term in group])
    per_size = added_um / (reaches + [term.size.centre for term in group])
    apart_um = float(per_size @ reaches)
    return float(np.sign(apart_um) * max(abs(apart_um) - 3 * np.abs(per_size @ axes).sum(), 0))


def _zeros(scatter: Scatter) -> dict[str, Floats]:
    return {term.name: np.zeros((term.rows, 1), dtype=np.float32) for term in scatter.terms}


def _repeated(columns: Draws, parts: int) -> dict[str, Floats]:
    return {name: np.repeat(column, parts, axis=1) for name, column in columns.items()}


def _one_at_a_time(others: Draws, trials: Sequence[Draws]) -> tuple[dict[str, Floats], list[int]]:
    """Each trial's columns side by side, and where each begins. A last column tries nothing."""
    starts = [0, *np.cumsum([next(iter(trial.values())).shape[1] for trial in trials], dtype=int).tolist()]
    coefficients = _repeated(others, starts[-1] + 1)
    for trial, start in zip(trials, starts, strict=False):
        for name, columns in trial.items():
            coefficients[name][:, start : start + columns.shape[1]] = columns
    return coefficients, starts


def inspected(scatter: Scatter, coefficients: Draws, parts: int, less_um: Floats | None = None) -> dict[str, Floats]:
    """Each characteristic of the parts that these coefficients make."""
    reuse_freed_memory()
    blocks, width = [], ceil(parts / max(round(parts / scatter.block_parts), 1))
    for first in range(0, parts, width):
        made_um = scatter.make({name: rows[:, first : first + width] for name, rows in coefficients.items()})
        blocks.append(scatter.inspect(made_um if less_um is None else made_um - less_um))
    figures: dict[str, Floats] = {
        name: np.concatenate([block[name] for block in blocks], dtype=np.float64) for name in blocks[0]
    }
    if not all(np.isfinite(values).all() for values in figures.values()):
        raise ArithmeticError("a virtual part has a deviation that is not a number")
    return figures
