"""The verdict: the share of virtual parts within all limits (the probability of conformance of JCGM 106)."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import PERFECT, Term
from twin.parts.part import Part, Tolerance
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.registry import predict, process_of
from twin.tolerances.limits import Fixed, Limit
from twin.verdict.inputs import assumed_errors, error_inputs
from twin.verdict.limits import limits_for
from twin.verdict.phrases import WHAT_IF, reason
from twin.verdict.result import Characteristic, Contribution, Result, Verdict
from twin.verdict.sampling import Sample, refine, rough_values, sample

FAIL_PROBABILITY = 0.05
# A value that equals its limit holds, though single precision may put it a hair above.
SAMPLED_SLACK = 1e-5
# A fixed value may be a whole diameter, of which that share would be real metal.
FIXED_SLACK = 1e-9
# Nearer than this to 0 or 1, the first sample's probability is already good to 0.01.
CLEAR_MARGIN = 0.015
VERDICT_MARGIN = 0.05
NEGLIGIBLE_UM = 0.005
LEAST_SHARE_LISTED = 0.001


def decide(prediction: Prediction, job: AnyJob, *, process: str, model_version: str, quick: bool = False) -> Result:
    """Judge a prediction. `quick` leaves out the worst case, and refines only a verdict that is in doubt."""
    tolerance = job.part.tolerance or Tolerance()
    standard = job.part.named_standard()
    terms = {term.name: term for term in prediction.scatter.terms} if prediction.scatter else {}
    samples = sample(prediction.scatter, with_worst_case=not quick) if prediction.scatter else {}
    limits = limits_for(job.part, prediction, [*samples, *prediction.fixed])
    enough = job.options.pass_probability
    if prediction.scatter and (doubtful := _in_doubt(samples, limits, enough, quick=quick)):
        samples = refine(prediction.scatter, samples, doubtful)
    values = {name: found.values_um for name, found in samples.items()}
    values |= {name: np.array([fixed.value]) for name, fixed in prediction.fixed.items()}

    characteristics = (
        {name: _scattered(found, terms, limits.get(name), enough) for name, found in samples.items()}
        | {name: _fixed(fixed, limits.get(name), enough) for name, fixed in prediction.fixed.items()}
        | {name: _unpredicted(limit) for name, limit in limits.items() if name not in values}
    )
    probability = _probability(values, {name: _ceiling(limit, name in samples) for name, limit in limits.items()})
    verdict = _verdict(probability, enough) or "unknown"
    untoleranced = bool(samples) and standard is None and not tolerance.limits
    if verdict != "fail" and (untoleranced or limits.keys() - values.keys()):
        verdict = "unknown"
    sentence = reason(verdict, probability, enough, characteristics, scattered=samples.keys())
    if verdict in ("pass", "marginal") and any(term.estimate == PERFECT for term in terms.values()):
        sentence += " " + WHAT_IF

    return Result(
        verdict=verdict,
        probability=None if verdict == "unknown" else probability,
        provisional=any(_is_mostly_assumed(samples[name], terms) for name in samples.keys() & limits.keys())
        or any(prediction.fixed[name].basis == "assumed" for name in prediction.fixed.keys() & limits.keys()),
        reason=sentence,
        process=process,
        model_version=model_version,
        pass_probability=enough,
        characteristics=characteristics,
        details=_achievable_class(job.part, values, enough) | {**prediction.details},
        errors=error_inputs(list(terms.values())),
        assumptions=[*assumed_errors(list(terms.values())), *prediction.assumptions],
        warnings=list(prediction.warnings),
        advice=[],
    )


def rough_probability(prediction: Prediction, job: AnyJob) -> float:
    """The probability that the predicted limits hold, from a few hundred parts."""
    sampled = rough_values(prediction.scatter) if prediction.scatter else {}
    values = sampled | {name: np.array([fixed.value]) for name, fixed in prediction.fixed.items()}
    limits = limits_for(job.part, prediction, values)
    return _probability(values, {name: _ceiling(limit, name in sampled) for name, limit in limits.items()}) or 0.0


def _in_doubt(samples: Mapping[str, Sample], limits: Mapping[str, Limit], enough: float, *, quick: bool) -> list[str]:
    """The characteristics that need further parts: all that any part misses, unless every probability is clear."""
    values = {name: found.values_um for name, found in samples.items()}
    ceilings = {name: _ceiling(limits[name], True) for name in samples if name in limits}
    alone = {name: _probability(values, {name: ceiling}) or 0 for name, ceiling in ceilings.items()}
    clear_pass = 1 - min(CLEAR_MARGIN, (1 - enough) / 2)
    joint = _probability(values, ceilings) or 0
    if quick and FAIL_PROBABILITY + VERDICT_MARGIN < joint < enough - VERDICT_MARGIN:
        return []
    if any(CLEAR_MARGIN < found < clear_pass for found in (joint, *(() if quick else alone.values()))):
        return [name for name, found in alone.items() if found < 1]
    return []


def _ceiling(limit: Limit, is_sampled: bool) -> float:
    return limit.value * (1 + (SAMPLED_SLACK if is_sampled else FIXED_SLACK))


def _probability(values: Mapping[str, Floats], ceilings: Mapping[str, float]) -> float | None:
    """The share of parts within all ceilings, as far as they are predicted. It is rounded down, never up to a pass."""
    within = [values[name] <= ceilings[name] for name in ceilings.keys() & values.keys()]
    if not within:
        return None
    if not all(each.any() for each in within):
        return 0.0
    # Samples differ in length, and the same parts come first in all.
    telling = [each for each in within if not each.all()]
    parts = min((len(each) for each in telling), default=1)
    return math.floor(10_000 * int(np.all([each[:parts] for each in telling], axis=0).sum()) / parts) / 10_000


def _verdict(probability: float | None, enough: float) -> Verdict | None:
    if probability is None:
        return None
    return "pass" if probability >= enough else "fail" if probability <= FAIL_PROBABILITY else "marginal"


def _judgement(values: Floats, limit: Limit | None, enough: float, *, is_sampled: bool) -> dict[str, Any]:
    probability = _probability({"": values}, {"": _ceiling(limit, is_sampled)}) if limit else None
    return {
        "limit": limit and limit.value,
        "limit_source": limit and limit.source,
        "probability": probability,
        "verdict": _verdict(probability, enough),
    }


def _scattered(found: Sample, terms: Mapping[str, Term], limit: Limit | None, enough: float) -> Characteristic:
    rank = int(0.95 * len(found.values_um))
    p95_um = float(np.partition(found.values_um, rank)[rank])
    contributions = [
        Contribution(source=name, basis=terms[name].basis, alone=round(found.alone_um[name], 3), share=round(share, 4))
        for name, share in sorted(found.shares.items(), key=lambda pair: -pair[1])
        if share >= LEAST_SHARE_LISTED and found.alone_um[name] >= NEGLIGIBLE_UM
    ]
    return Characteristic(
        unit="µm",
        expected=round(float(found.values_um.mean()), 3),
        p95=round(p95_um, 3),
        worst_case=round(max(found.worst_case_um, p95_um), 3),
        contributions=contributions,
        **_judgement(found.values_um, limit, enough, is_sampled=True),
    )


def _fixed(fixed: Fixed, limit: Limit | None, enough: float) -> Characteristic:
    value = round(fixed.value, 3)
    return Characteristic(
        unit=fixed.characteristic.unit,
        expected=value,
        p95=value,
        worst_case=value,
        contributions=[Contribution(source=fixed.cause, basis=fixed.basis, alone=value, share=1)] if value > 0 else [],
        **_judgement(np.array([fixed.value]), limit, enough, is_sampled=False),
    )


def _unpredicted(limit: Limit) -> Characteristic:
    return Characteristic(
        unit="",
        limit=limit.value,
        limit_source=limit.source,
        expected=None,
        p95=None,
        worst_case=None,
        probability=None,
        verdict="unknown",
        contributions=[],
    )


def _is_mostly_assumed(found: Sample, terms: Mapping[str, Term]) -> bool:
    assumed = sum(share for name, share in found.shares.items() if terms[name].basis == "assumed")
    return assumed > 0.5 and bool(found.values_um.mean() >= NEGLIGIBLE_UM)


def _achievable_class(part: Part, values: Mapping[str, Floats], enough: float) -> dict[str, Any]:
    """The finest class that would pass, or None where even the coarsest would not.

    No class is claimed for a standard that limits something which is not predicted.
    """
    standard = part.named_standard() or part.covering_standard()
    if standard is None:
        return {}
    size = part.size()
    if any(each.name not in values for each in standard.limits_um(size, standard.classes[0])):
        return {}

    def passes(grade: int) -> bool:
        ceilings = {each.name: um * (1 + SAMPLED_SLACK) for each, um in standard.limits_um(size, grade).items()}
        return (_probability(values, ceilings) or 0) >= enough

    return {
        "achievable_class": next(filter(passes, standard.classes), None),
        "achievable_class_standard": standard.name,
    }


def judge(job: AnyJob, prediction: Prediction | None = None, *, quick: bool = False) -> Result:
    """The result without advice."""
    process = process_of(job)
    return decide(
        prediction or predict(job), job, process=process.name, model_version=process.model_version, quick=quick
    )
