"""From a process's prediction to a result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.base.remarks import Assumption
from twin.errors.terms import PERFECT
from twin.parts.part import Part
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.registry import characteristics, predict, process_of
from twin.tolerances.limits import Limit
from twin.verdict.characteristics import fixed, scattered, unpredicted
from twin.verdict.conformity import FAIL_PROBABILITY, Batch, verdict_of
from twin.verdict.inputs import assumed_errors, error_inputs
from twin.verdict.limits import left_out_of_class, limits_for
from twin.verdict.phrases import WHAT_IF, estimated_limit, left_to_finishing, reason
from twin.verdict.provisional import could_be_cured, deciding_estimates, rests_on_assumptions
from twin.verdict.result import Characteristic, Result
from twin.verdict.sampling import Sample, first_values, further_values, narrowed, refine, rough_values, sample
from twin.verdict.scrap import has_two_levels, next_measurement, sampled_scrap_rate, scrap_rate
from twin.verdict.screening import Screening, screen

# Nearer than this to 0 or 1, the first sample's probability is already good to 0.01.
CLEAR_MARGIN = 0.015
VERDICT_MARGIN = 0.05
# A job that asks for more than this is not passed on a screening alone.
SCREENED_PROBABILITY = 0.97


def judge(
    job: AnyJob, prediction: Prediction | None = None, *, quick: bool = False, with_interval: bool = True
) -> Result:
    """The result without advice."""
    process = process_of(job)
    return decide(
        prediction or predict(job),
        job,
        process=process.name,
        model_version=process.model_version,
        quick=quick,
        with_interval=with_interval,
    )


def decide(
    prediction: Prediction,
    job: AnyJob,
    *,
    process: str,
    model_version: str,
    quick: bool = False,
    with_interval: bool = True,
) -> Result:
    """Judge a prediction. `quick` leaves out the worst case, and refines only a verdict that is in doubt.

    If `quick`, or without `with_interval`, the scrap rate's interval is only estimated and no measurement is named.
    """
    enough, terms = job.options.pass_probability, list(prediction.scatter.terms) if prediction.scatter else []
    samples = sample(prediction.scatter, with_worst_case=not quick) if prediction.scatter else {}
    batch = _batch(prediction, samples)
    limits, unjudged = limits_for(job.part, prediction, batch.values)
    sampled_limits = {name: limits[name] for name in samples if name in limits}
    doubtful, quicker = _in_doubt(batch, sampled_limits, enough, quick=quick), None
    if prediction.scatter and doubtful:
        quicker = narrowed(prediction.scatter, doubtful)
        samples = refine(quicker, samples, doubtful)
        batch = _batch(prediction, samples)

    found = _characteristics(prediction, samples, batch, limits, unjudged, enough)
    probability = batch.probability(limits)
    verdict = verdict_of(probability, enough) or "unknown"
    if verdict != "fail" and (_is_untoleranced(job.part, prediction) or limits.keys() - batch.values.keys()):
        verdict = "unknown"

    faults = {name: figure.fault for name, figure in prediction.fixed.items()}
    faults |= {name: limit.why_unknown for name, limit in limits.items() if limit.why_unknown}
    sentences = [reason(verdict, probability, enough, found, scattered=samples.keys(), faults=faults)]
    if unjudged and verdict != "fail":
        sentences.append(left_to_finishing(unjudged))
    if verdict != "fail":
        sentences += left_out_of_class(job.part)
    if verdict in ("pass", "marginal") and any(term.estimate == PERFECT for term in terms):
        sentences.append(WHAT_IF)
    estimates = deciding_estimates(batch, limits, enough)
    if verdict == "fail":
        is_provisional = could_be_cured(prediction, batch, limits, enough)
    else:
        is_provisional = bool(estimates) or rests_on_assumptions(prediction, samples, limits)

    scrap, measurement = None, None
    if verdict != "unknown" and probability is not None:
        scrap = scrap_rate(probability, batch, samples, sampled_limits)
        at_risk = {name: limits[name] for name in doubtful}
        if quicker and with_interval and not quick and _is_open(probability, enough):
            measurement = next_measurement(batch, samples, at_risk)
            if has_two_levels(samples, at_risk):
                scrap = sampled_scrap_rate(probability, prediction, quicker, samples, at_risk)

    return Result(
        verdict=verdict,
        probability=None if verdict == "unknown" else probability,
        scrap_rate=scrap,
        next_measurement=measurement,
        provisional=is_provisional,
        reason=" ".join(sentences),
        process=process,
        model_version=model_version,
        pass_probability=enough,
        characteristics=found,
        details=_achievable_class(job.part, batch, enough) | {**prediction.details},
        errors=error_inputs(terms),
        assumptions=[
            *(
                Assumption(field=f"part.tolerance.limits.{name}", text=estimated_limit(limits[name]))
                for name in estimates
            ),
            *assumed_errors(terms),
            *prediction.assumptions,
        ],
        warnings=list(prediction.warnings),
        advice=[],
    )


def rough_probability(prediction: Prediction, job: AnyJob, first: Screening | None = None) -> float:
    """The probability that the predicted limits hold, from at most a few hundred parts."""
    first = first or screen(prediction, job)
    if first.is_missed or not (first.unsettled and prediction.scatter):
        return float(not first.is_missed)
    found_um = rough_values(narrowed(prediction.scatter, first.unsettled))
    return Batch.of(prediction, found_um).probability(first.unsettled) or 0.0


def passing_probability(prediction: Prediction, job: AnyJob, first: Screening) -> float | None:
    """The probability that `judge` gives if the verdict is a pass, and otherwise None."""
    probability = bare_probability(prediction, job, first)
    return probability if verdict_of(probability, job.options.pass_probability) == "pass" else None


def bare_probability(prediction: Prediction, job: AnyJob, first: Screening) -> float | None:
    """The probability that `judge` gives, with nothing else. None if a limit is clearly missed or cannot be judged."""
    enough, scatter = job.options.pass_probability, prediction.scatter
    if first.is_missed or not first.is_complete or _is_untoleranced(job.part, prediction):
        return None
    limits = first.unsettled if enough <= SCREENED_PROBABILITY else first.limits
    if not (limits and scatter):
        return 1.0
    found_um, shares = first_values(scatter, narrowed(scatter, limits))
    batch, sampled = Batch.of(prediction, found_um), {name: limits[name] for name in found_um if name in limits}
    if doubtful := _in_doubt(batch, sampled, enough, quick=False):
        more_um = further_values(narrowed(scatter, doubtful), [shares[name] for name in doubtful])[0]
        batch = Batch.of(prediction, found_um | {name: np.append(found_um[name], more_um[name]) for name in doubtful})
    return batch.probability(limits)


def _is_untoleranced(part: Part, prediction: Prediction) -> bool:
    return prediction.scatter is not None and not part.has_tolerance and not prediction.left_to_finishing


def _batch(prediction: Prediction, samples: Mapping[str, Sample]) -> Batch:
    return Batch.of(prediction, {name: found.values_um for name, found in samples.items()})


def _is_open(probability: float, enough: float) -> bool:
    return CLEAR_MARGIN < probability < 1 - min(CLEAR_MARGIN, (1 - enough) / 2)


def _in_doubt(batch: Batch, limits: Mapping[str, Limit], enough: float, *, quick: bool) -> list[str]:
    """The characteristics that need further parts: all that any part misses, unless every probability is clear."""
    alone = {name: batch.probability({name: limit}) or 0 for name, limit in limits.items()}
    joint = batch.probability(limits) or 0
    if quick and FAIL_PROBABILITY + VERDICT_MARGIN < joint < enough - VERDICT_MARGIN:
        return []
    if any(_is_open(found, enough) for found in (joint, *(() if quick else alone.values()))):
        return [name for name, found in alone.items() if found < 1]
    return []


def _characteristics(
    prediction: Prediction,
    samples: Mapping[str, Sample],
    batch: Batch,
    limits: Mapping[str, Limit],
    unjudged: Mapping[str, Limit],
    enough: float,
) -> dict[str, Characteristic]:
    """The scattered ones, the fixed ones, and those that the drawing limits and the process does not predict."""

    def judgement(name: str) -> dict[str, Any]:
        probability = batch.probability({name: limits[name]}) if name in limits else None
        return {"probability": probability, "verdict": verdict_of(probability, enough)}

    found, shown = {}, {**unjudged, **limits}
    if scatter := prediction.scatter:
        terms = {term.name: term for term in scatter.terms}
        for name, each in samples.items():
            found[name] = scattered(each, scatter.nominal.get(name), terms, shown.get(name), judgement(name))
    found |= {name: fixed(figure, shown.get(name), judgement(name)) for name, figure in prediction.fixed.items()}
    for name in [name for name in shown if name not in found]:
        declared = characteristics().get(name)
        found[name] = unpredicted(shown[name], declared.unit if declared else "", is_left_to_finishing=name in unjudged)
    return found


def _achievable_class(part: Part, batch: Batch, enough: float) -> dict[str, Any]:
    """The finest class that would pass, or None where even the coarsest would not.

    No class is claimed for a standard that limits something which is not predicted.
    """
    standard = part.named_standard() or part.covering_standard()
    if standard is None or part.class_limits(standard, standard.classes[0]).keys() - batch.values.keys():
        return {}
    passing = (
        each for each in standard.classes if (batch.probability(part.class_limits(standard, each)) or 0) >= enough
    )
    return {"achievable_class": next(passing, None), "achievable_class_standard": standard.name}
