"""The smallest changes that make a part pass, and the highest feed for one that does.

The work is bounded by counts and not by the clock, so that a job always gets the same advice.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

from twin.base.remarks import Advice
from twin.errors.owner import ErrorOwner
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.studies.advice.adjustments import FEED, Cost, Lever, Step, feed_of, feed_step, levers, round_figures
from twin.studies.advice.trials import Others, Trials
from twin.verdict.phrases import label, percent
from twin.verdict.result import Result

MOST_REMEDIES = 3
MOST_PAIRS = 2
LEVERS_PAIRED = 5
FULL_CHECKS_FOR_ONE = 3
# A rough probability can be this much too high.
ROUGH_MARGIN = 0.01
HIGHEST_FEED_MM = 10


def advise(
    job: AnyJob, prediction: Prediction, result: Result, check: Callable[[AnyJob], Result], others: Others
) -> list[Advice]:
    """`check` gives a job's result without advice."""
    trials = Trials(job, prediction, check, others)
    advice = []
    if result.verdict in ("marginal", "fail"):
        advice = _remedies(trials, levers(job, prediction, result, others)) or _no_remedy(prediction, result)
    elif result.verdict == "pass" and (feed_mm := feed_of(job)):
        advice = _highest_feed(trials, feed_mm, result)
    return advice + (_next_measurement(job, result) if result.provisional else [])


def _remedies(trials: Trials, found: Sequence[Lever]) -> list[Advice]:
    singles = list(islice(_solved(trials, ([lever] for lever in found)), MOST_REMEDIES))
    if singles:
        return singles
    possible = [lever for lever in found if trials.rough(lever.steps[-1].changes) >= 0]
    # A shape that fails hides every other gain, so its remedies are always among those paired.
    possible.sort(key=lambda lever: (lever.cost != Cost.DRAWING, -trials.rough(lever.steps[-1].changes)))
    pairs = [pair for pair in combinations(possible[:LEVERS_PAIRED], 2) if not _clash(*pair)]
    pairs.sort(key=lambda pair: sorted((lever.cost for lever in pair), reverse=True))
    in_pairs = _solved(trials, (sorted(pair, key=lambda lever: lever.cost) for pair in pairs))
    everything = [lever for lever in found if lever in possible and lever.cost != Cost.OTHER_ASSET]
    return list(islice(in_pairs, MOST_PAIRS)) or list(
        _solved(trials, iter([everything] if len(everything) > 2 else []))
    )


def _clash(one: Lever, other: Lever) -> bool:
    """Another tool or machine takes the place of any change to this one."""
    return any(f"{second.field}.".startswith(f"{first.field}.") for first, second in ((one, other), (other, one)))


def _solved(trials: Trials, groups: Iterator[Sequence[Lever]]) -> Iterator[Advice]:
    for group in groups:
        if found := _mildest(trials, _together(group)):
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


def _together(group: Sequence[Lever]) -> list[Step]:
    """The levers' steps side by side, so that each goes the same share of its way."""
    count = max(len(lever.steps) for lever in group)
    rows = ([lever.steps[-(-(at + 1) * len(lever.steps) // count) - 1] for lever in group] for at in range(count))
    return [
        Step(
            {field: value for step in row for field, value in step.changes.items()},
            " ".join(step.text for step in row),
        )
        for row in rows
    ]


def _mildest(trials: Trials, steps: Sequence[Step]) -> tuple[Step, Result] | None:
    """The first step that passes a full check, sought by halving."""
    if not steps or trials.rough(steps[-1].changes) < trials.enough - ROUGH_MARGIN:
        return None
    failing, passing = -1, len(steps) - 1
    while passing - failing > 1:
        middle = (failing + passing) // 2
        if trials.rough(steps[middle].changes) >= min(trials.enough + ROUGH_MARGIN / 2, 1):
            passing = middle
        else:
            failing = middle
    for step in steps[passing : passing + FULL_CHECKS_FOR_ONE]:
        if (result := trials.full(step.changes)) and result.verdict == "pass":
            return step, result
    return None


def _no_remedy(prediction: Prediction, result: Result) -> list[Advice]:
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
    """The assumed input that takes up most of some limit."""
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
