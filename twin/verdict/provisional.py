"""Whether a verdict rests on what was assumed or estimated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from twin.errors.correlation import groups
from twin.errors.draws import is_zero
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit
from twin.verdict.characteristics import NEGLIGIBLE_UM
from twin.verdict.conformity import Batch, verdict_of
from twin.verdict.sampling import Sample, rough_values

STRICTEST, MILDEST = 0, 1


def rests_on_assumptions(prediction: Prediction, samples: Mapping[str, Sample], limits: Mapping[str, Limit]) -> bool:
    """For a part that may pass: assumed inputs make up most of some judged characteristic."""
    terms = {term.name: term for term in prediction.scatter.terms} if prediction.scatter else {}
    return any(_is_mostly_assumed(samples[name], terms) for name in samples.keys() & limits.keys()) or any(
        prediction.fixed[name].basis == "assumed" for name in prediction.fixed.keys() & limits.keys()
    )


def could_be_cured(prediction: Prediction, batch: Batch, limits: Mapping[str, Limit], enough: float) -> bool:
    """For a part that fails: it would not, with every assumed error at zero and every estimate at its mildest."""
    assumed = {name for name, fixed in prediction.fixed.items() if fixed.basis == "assumed"}
    mildest = {name: _at(limit, MILDEST) for name, limit in limits.items() if name not in assumed}
    if batch.probability({name: mildest[name] for name in mildest.keys() & prediction.fixed.keys()}) == 0:
        return False
    scatter = prediction.scatter
    if scatter and (guessed := _guessed(scatter.terms)):
        terms = [replace(term, size=ErrorSize(value=0)) if term.name in guessed else term for term in scatter.terms]
        batch = Batch.of(prediction, rough_values(replace(scatter, terms=terms)))
    return verdict_of(batch.probability(mildest), enough) != "fail"


def deciding_estimates(batch: Batch, limits: Mapping[str, Limit], enough: float) -> list[str]:
    """The characteristics whose limits are estimates, where the true limits could give another verdict."""
    estimated = [name for name, limit in limits.items() if limit.plausible and name in batch.values]
    if not estimated:
        return []
    strictest, mildest = ({name: _at(limit, end) for name, limit in limits.items()} for end in (STRICTEST, MILDEST))
    if verdict_of(batch.probability(strictest), enough) == verdict_of(batch.probability(mildest), enough):
        return []
    return [
        name
        for name in estimated
        if batch.probability({name: strictest[name]}) != batch.probability({name: mildest[name]})
    ]


def _at(limit: Limit, end: int) -> Limit:
    return replace(limit, upper=limit.plausible[end]) if limit.plausible else limit


def _guessed(terms: Sequence[Term]) -> set[str]:
    """The terms that may well be zero. One of a learned group may not, since the pieces have shown their sum."""
    grouped = {term.name for group in groups(terms) for term in group}
    vague = {term.name for term in terms if term.is_vague} - grouped
    return vague | {term.name for term in terms if term.basis == "assumed" and not is_zero(term)}


def _is_mostly_assumed(found: Sample, terms: Mapping[str, Term]) -> bool:
    vague = {name for name in found.shares if terms[name].is_vague and name not in found.cancelling}
    assumed = sum(share for name, share in found.shares.items() if terms[name].basis == "assumed" or name in vague)
    return assumed > 0.5 and bool(np.abs(found.values_um).mean() >= NEGLIGIBLE_UM)
