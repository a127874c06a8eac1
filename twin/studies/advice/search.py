"""The smallest changes that make a part pass, and the highest feed for one that does.

The work is bounded by counts and not by the clock, so that a job always gets the same advice.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from math import ceil

from twin.base.remarks import Advice
from twin.errors.owner import ErrorOwner
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.studies.advice.adjustments import (
    FEED,
    Adjustment,
    Cost,
    Step,
    adjustments_for,
    feed_of,
    feed_step,
    round_figures,
)
from twin.studies.advice.trials import IMPOSSIBLE, Others, Trials
from twin.verdict.phrases import label, percent
from twin.verdict.result import Result

MOST_REMEDIES = 3
MOST_PAIRS = 2
MOST_PAIRED = 5
FULL_CHECKS_FOR_ONE = 3
# A rough probability can be this much too high.
ROUGH_MARGIN = 0.01
HIGHEST_FEED_MM = 10


def advise(
    job: AnyJob, prediction: Prediction, result: Result, check: Callable[[AnyJob], Result], others: Others
) -> list[Advice]:
    """Remedies for a part that misses, the highest feed for one that passes, and what to measure next.

    `check` gives a job's result without advice.
    """
    trials = Trials(job, prediction, check, others)
    advice = []
    if result.verdict in ("marginal", "fail"):
        advice = _remedies(trials, adjustments_for(job, prediction, result, others)) or _no_remedy(prediction, result)
    elif result.verdict == "pass" and (feed_mm := feed_of(job)):
        advice = _highest_feed(trials, feed_mm, result)
    return advice + (_next_measurement(job, result) if result.provisional else [])


def _remedies(trials: Trials, adjustments: Sequence[Adjustment]) -> list[Advice]:
    """Single adjustments that make the part pass; failing that, pairs; failing that, all of them at once."""
    if singles := list(islice(_passing(trials, ([each] for each in adjustments)), MOST_REMEDIES)):
        return singles
    possible = [each for each in adjustments if trials.rough(each.steps[-1].changes) != IMPOSSIBLE]
    if pairs := list(islice(_passing(trials, _pairs(trials, possible)), MOST_PAIRS)):
        return pairs
    everything = [each for each in possible if each.cost != Cost.OTHER_ASSET]
    return list(_passing(trials, [everything])) if len(everything) > 2 else []


def _pairs(trials: Trials, adjustments: Sequence[Adjustment]) -> list[list[Adjustment]]:
    """Pairs of the adjustments that help most, the cheapest pair first."""
    # A shape that fails hides every other gain, so its remedies are always among those paired.
    ranked = sorted(adjustments, key=lambda each: (each.cost != Cost.DRAWING, -trials.rough(each.steps[-1].changes)))
    pairs = [
        sorted(pair, key=lambda each: each.cost) for pair in combinations(ranked[:MOST_PAIRED], 2) if not _clash(*pair)
    ]
    return sorted(pairs, key=lambda pair: (pair[1].cost, pair[0].cost))


def _clash(one: Adjustment, other: Adjustment) -> bool:
    """Whether one replaces what the other changes, as another tool does a reground one."""
    return any(f"{second.field}.".startswith(f"{first.field}.") for first, second in ((one, other), (other, one)))


def _passing(trials: Trials, groups: Iterable[Sequence[Adjustment]]) -> Iterator[Advice]:
    """A remedy from each group of adjustments that can make the part pass."""
    for group in groups:
        if found := _mildest(trials, _combined_steps(group)):
            step, result = found
            drawing = any(field.startswith("part.") for field in step.changes)
            yield Advice(
                kind="remedy",
                field=group[0].field,
                text=step.text + (" This changes the drawing." if drawing else ""),
                changes=dict(step.changes),
                changes_drawing=drawing,
                probability=result.probability,
            )


def _combined_steps(group: Sequence[Adjustment]) -> list[Step]:
    """Steps that make several adjustments at once: halfway down the list, each is halfway to its strongest."""
    count = max(len(each.steps) for each in group)
    combined = []
    for number in range(1, count + 1):
        steps = [each.steps[ceil(number * len(each.steps) / count) - 1] for each in group]
        changes = {field: value for step in steps for field, value in step.changes.items()}
        combined.append(Step(changes, " ".join(step.text for step in steps)))
    return combined


def _mildest(trials: Trials, steps: Sequence[Step]) -> tuple[Step, Result] | None:
    """The mildest step that passes a full check, with its result. Rough checks find it by bisection."""
    if not steps or trials.rough(steps[-1].changes) < trials.pass_probability - ROUGH_MARGIN:
        return None
    failing, passing = -1, len(steps) - 1
    while passing - failing > 1:
        middle = (failing + passing) // 2
        if trials.rough(steps[middle].changes) >= min(trials.pass_probability + ROUGH_MARGIN / 2, 1):
            passing = middle
        else:
            failing = middle
    for step in steps[passing : passing + FULL_CHECKS_FOR_ONE]:
        if (result := trials.full(step.changes)) and result.verdict == "pass":
            return step, result
    return None


def _no_remedy(prediction: Prediction, result: Result) -> list[Advice]:
    """The advice when nothing passes: the class that the part does hold, and the process's hints."""
    text = "No change of the setup, tool or machine that was tried, alone or together, makes this part pass."
    if result.details.get("achievable_class") is not None:
        grade, standard = result.details["achievable_class"], result.details["achievable_class_standard"]
        text += f" As it stands, its flanks hold class {grade} of {standard}."
    missed = (fixed for name, fixed in prediction.fixed.items() if result.characteristics[name].verdict == "fail")
    hints = {advice.field: advice for fixed in missed for advice in fixed.advice}
    return [
        Advice(kind="no_remedy", field="", text=text),
        *(Advice(kind="hint", field=field, text=advice.text) for field, advice in hints.items()),
    ]


def _highest_feed(trials: Trials, feed_mm: float, result: Result) -> list[Advice]:
    """The highest round feed at which the part still passes."""
    text = "The highest feed that still passes is about {} mm/rev, as far as the geometry goes."
    feeds_mm = round_figures(feed_mm * 1.001, HIGHEST_FEED_MM * 1.001)
    steps = [feed_step(mm, text) for mm in (*feeds_mm, feed_mm)]
    step, probability = steps[-1], result.probability
    if found := _mildest(trials, steps):
        step, probability = found[0], found[1].probability
    if step is steps[-1]:
        step = feed_step(feed_mm, "The feed of {} mm/rev is about the highest that passes.")
    return [
        Advice(kind="highest_feed", field=FEED, text=step.text, changes=dict(step.changes), probability=probability)
    ]


def _next_measurement(job: AnyJob, result: Result) -> list[Advice]:
    """Advice to measure the assumed error that takes up most of any limit."""
    candidates = [
        (cause.share * (found.p95 or 0) / max(found.limit, 1e-9), cause.source, name, cause.share)
        for name, found in result.characteristics.items()
        if found.limit is not None
        for cause in found.contributions
        if cause.basis == "assumed" and ".errors." in cause.source
    ]
    if not candidates:
        fields = ", ".join(assumption.field for assumption in result.assumptions if assumption.field != "assume")
        return [Advice(kind="measure", field="", text=f"State what was assumed: {fields}.")]
    _, source, characteristic, share = max(candidates)
    role, _, quantity = source.split(".")
    owner = getattr(job, role)
    declared = owner.sources().get(quantity) if isinstance(owner, ErrorOwner) else None
    text = f"Measure the {label(source)} next: as assumed, it makes up {percent(share)} of the {label(characteristic)}."
    return [Advice(kind="measure", field=source, text=f"{text} {declared.how_to_measure}" if declared else text)]
