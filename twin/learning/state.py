"""From what the pieces say to error sizes that a job can hold."""

import math
from collections.abc import Collection

import numpy as np

from twin.errors.sizes import LARGEST_ERROR, ErrorSize, Learned
from twin.errors.terms import Term
from twin.learning.pieces import Model
from twin.learning.priors import Prior
from twin.learning.traces.joint import Estimate, Solution, Unknown

# A source counts as learned where its sd shrinks to this share, or its size moves by this share of its former sd.
NARROWED, MOVED = 0.9, 0.5
DIGITS = 5


def is_lasting(term: Term) -> bool:
    """Whether the term is an error of the machine or the tool that the next job will meet again."""
    return term.name.startswith(("machine.errors.", "tool.errors.")) and term.varies_per == "never"


def says_something(estimate: Estimate, term: Term, prior: Prior) -> bool:
    """Whether the pieces have changed what was believed.

    The prior of an amplitude has a long tail, which raises its mean even where no piece shows anything.
    """
    unmoved = prior.mean
    if term.nature == "periodic":
        sizes = np.linspace(0, prior.farthest, 3000)
        unmoved = max(float(np.average(sizes, weights=prior.density(sizes))), prior.mean)
    is_unmoved = prior.mean - MOVED * prior.sd <= estimate.value <= unmoved + MOVED * prior.sd
    return estimate.sd < NARROWED * prior.sd or not is_unmoved


def learned_sizes(solution: Solution, models: dict[str, Model], *, pieces: int, fit: str) -> dict[str, ErrorSize]:
    """By term name: today's size of each source that the pieces say something of.

    `models` has, by term name, the model that gave its prior. The signed sizes keep their covariance as loadings,
    which are the rows of its Cholesky factor.
    """
    told = {
        name: found
        for name, model in models.items()
        if (found := solution.estimates.get(Unknown(name)))
        and is_lasting(model.terms[name])
        and says_something(found, model.terms[name], model.prior(name))
    }
    loadings = _loadings(solution, told)
    return {
        name: ErrorSize(
            value=_rounded(found.value),
            sd=_rounded(found.sd),
            learned=Learned(pieces=pieces, fit=fit if name in loadings else None, loadings=loadings.get(name, [])),
        )
        for name, found in told.items()
    }


def sd_of(size: ErrorSize) -> float:
    return size.reach / (3 if size.is_normal else math.sqrt(3))


def _loadings(solution: Solution, names: Collection[str]) -> dict[str, list[float]]:
    places = {each.name: at for at, each in enumerate(solution.signed) if each.span is None and each.name in names}
    if len(places) < 2:
        return {}
    rows = list(places.values())
    covariance = solution.covariance[np.ix_(rows, rows)]
    factor = np.linalg.cholesky(covariance + 1e-9 * np.diag(covariance.diagonal()))
    return {name: [_rounded(each) for each in row] for name, row in zip(places, factor.tolist(), strict=True)}


def _rounded(amount: float) -> float:
    return min(max(float(f"{amount:.{DIGITS}g}"), -LARGEST_ERROR), LARGEST_ERROR)
