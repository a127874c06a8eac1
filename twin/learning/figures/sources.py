"""The sizes of a machine's and a tool's error sources that the figures of some pieces point to."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.sizes import LARGEST_ERROR, ErrorSize, Learned
from twin.learning.figures.pieces import Figured, in_series
from twin.learning.figures.population import Belief, Population
from twin.learning.figures.series import Series
from twin.learning.pieces import Model
from twin.learning.traces.joint import Unknown
from twin.processes.unexplained import UNEXPLAINED

SEED = 1328
BATCHES = 100
ROUNDS, STEPS_IN_ROUND = 3, 60
# A source counts as learned where its distribution has moved by this much, or this much more of it lies out of range.
LEAST_MOVE, LEAST_SURPRISE = 0.2, 0.1
SURE = 0.8
LEAST_CORRELATION = 0.25
MOST_CORRELATED = 40


@dataclass(frozen=True)
class Posterior:
    series: Sequence[Series]
    beliefs: Mapping[Unknown, Belief]
    sizes: Mapping[Unknown, Floats]
    """Each unknown in the same trials."""


def learn_from_figures(pieces: Sequence[Figured], today: Model) -> dict[str, ErrorSize]:
    """By term name: today's steady sources of machine and tool that these pieces, newest first, say something of."""
    posterior = posterior_of(pieces, today)
    telling = {
        each.name: kept
        for each, sizes in posterior.sizes.items()
        if each.span is None and ".errors." in each.name and (kept := _if_telling(sizes, posterior.beliefs[each])).size
    }
    loadings = _loadings({name: posterior.sizes[Unknown(name)] for name in telling})
    fit = "figures " + hashlib.sha256(repr(loadings).encode()).hexdigest()[:8]
    found = {}
    for name, sizes in telling.items():
        before = today.terms[name].size
        moments = np.clip([sizes.mean(), sizes.std()], -LARGEST_ERROR, LARGEST_ERROR)
        value, sd = (float(f"{each:.4g}") for each in moments)
        count = sum(len(series.pieces) for series in posterior.series if Unknown(name) in series.unknowns)
        learned = Learned(
            pieces=count + (before.learned.pieces if before.learned else 0),
            fit=fit if name in loadings else None,
            loadings=[float(f"{sd * each:.4g}") for each in loadings.get(name, [])],
        )
        found[name] = ErrorSize(value=value, sd=sd, phase_deg=before.phase_deg, learned=learned)
    return found


def posterior_of(pieces: Sequence[Figured], today: Model) -> Posterior:
    rng = np.random.default_rng(SEED)
    series = [found for alike in in_series(pieces) if (found := Series(alike, today, rng)).features]
    if not series:
        return Posterior([], {}, {})
    beliefs: dict[Unknown, Belief] = {}
    for each in series:
        for unknown, prior, is_signed in zip(each.unknowns, each.priors, each.is_signed, strict=True):
            beliefs.setdefault(unknown, Belief(prior, is_signed))
    place = {unknown: at for at, unknown in enumerate(beliefs)}
    columns = {each: np.array([place[unknown] for unknown in each.unknowns]) for each in series}
    influences = [np.zeros((len(place), len(each.features))) for each in series]
    for block, each in zip(influences, series, strict=True):
        block[columns[each]] = each.influences

    def log_likelihood(sizes: Floats) -> Floats:
        return np.sum([each.log_likelihood(sizes[:, at]) for each, at in columns.items()], axis=0)

    population = Population(list(beliefs.values()), np.hstack(influences), log_likelihood, rng)
    population.temper()
    for _ in range(ROUNDS):
        for each, at in columns.items():
            each.calibrate(population.sizes[:BATCHES, at])
        _expect_company(population, {at: beliefs[each] for each, at in place.items() if each.name == UNEXPLAINED})
        population.refresh()
        population.move(STEPS_IN_ROUND)
    return Posterior(series, beliefs, dict(zip(beliefs, population.sizes.T, strict=True)))


def _expect_company(population: Population, unmodelled: Mapping[int, Belief]) -> None:
    """Where other figures have a cause that is not modelled, so may this one, and no source need be blamed for it."""
    shown = {at: 1 - belief.holds(population.sizes[:, at]).mean() for at, belief in unmodelled.items()}
    for at, belief in unmodelled.items():
        others = (sum(shown.values()) - shown[at]) / (len(shown) + 1)
        prior = replace(belief.prior, surprise=max(belief.prior.surprise, others))
        population.beliefs[at] = Belief(prior, belief.is_signed)


def _if_telling(sizes: Floats, belief: Belief) -> Floats:
    """The trials that describe the source, or none where the pieces have left it much as it was.

    A check allows for no surprise in a source, so a remote chance of one, or of none, is left out.
    """
    even = (np.arange(len(sizes)) + 0.5) / len(sizes)
    before, is_held = belief.quantiles(even), belief.holds(sizes)
    if is_held.mean() < 1 - SURE:
        return sizes[~is_held]
    if is_held.mean() < belief.holds(before).mean() - LEAST_SURPRISE:
        return sizes
    before, held = before[belief.holds(before)], np.sort(sizes[is_held])
    move = np.abs(np.searchsorted(before, held) / len(before) - np.linspace(0, 1, len(held))).max()
    return held if move > LEAST_MOVE else held[:0]


def _loadings(sizes: Mapping[str, Floats]) -> dict[str, list[float]]:
    """For the sizes that are uncertain together: the rows of a square root of their correlation matrix."""
    if len(sizes) < 2:
        return {}
    names, trials = list(sizes), np.array(list(sizes.values()))
    correlation = np.corrcoef(trials)
    strongest = np.abs(correlation - np.eye(len(names))).max(axis=1)
    tied = [at for at in np.argsort(-strongest)[:MOST_CORRELATED] if strongest[at] > LEAST_CORRELATION]
    root = np.linalg.cholesky(0.9999 * correlation[np.ix_(tied, tied)] + 0.0001 * np.eye(len(tied)))
    return {names[at]: row.tolist() for at, row in zip(tied, root, strict=True)}
