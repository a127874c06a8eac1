"""The smallest changes that make a part pass, and the highest feed for one that does.

The work is bounded by counts and not by the clock, so that a job always gets the same advice.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice
from math import ceil
from typing import Literal

from twin.base.remarks import COMES_NEAREST, Advice
from twin.parts.part import Part
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.process import FeedRange
from twin.studies.advice.adjustments import (
    CONDITION,
    Adjustment,
    Cost,
    Step,
    adjustments_for,
    feed_step,
    round_figures,
)
from twin.studies.advice.questions import what_to_find_out
from twin.studies.advice.trials import IMPOSSIBLE, Others, Records, Trials
from twin.verdict.phrases import weakest_point
from twin.verdict.result import Result

MOST_REMEDIES = 3
MOST_PAIRS = 2
MOST_PAIRED = 5
FULL_CHECKS_FOR_ONE = 3
# A rough probability can be this much too high.
ROUGH_MARGIN = 0.01
# The least gain in probability, or in the use of a limit, that is worth a change.
WORTHWHILE_GAIN = 0.02
WORTHWHILE_SHARE = 0.05


def advise(
    job: AnyJob, prediction: Prediction, result: Result, others: Others, records: Records | None = None
) -> list[Advice]:
    """Remedies for a part that misses, the highest feed for one that passes, and what to measure next."""
    trials = Trials(job, prediction, others, records)
    advice = []
    if result.verdict in ("marginal", "fail"):
        adjustments = adjustments_for(job, prediction, result, others, trials.feeds, records.batch if records else 0)
        advice = _remedies(trials, adjustments) or _no_remedy(
            job.part, prediction, result, _nearest(trials, adjustments, result)
        )
    elif result.verdict == "pass" and trials.feeds:
        advice = _highest_feed(trials, trials.feeds, getattr(job.setup, trials.feeds.field), result)
    questions = what_to_find_out(job, result)
    if advice and advice[0].field == CONDITION:
        return advice + [each for each in questions if each.field != CONDITION]
    # The tool's condition takes no work to state, so it is asked for before any remedy.
    return sorted(advice + questions, key=lambda each: each.field != CONDITION or result.verdict == "pass")


def _remedies(trials: Trials, adjustments: Sequence[Adjustment]) -> list[Advice]:
    """Single adjustments that make the part pass; failing that, pairs; failing that, all of them at once."""
    if singles := list(islice(_passing(trials, ([each] for each in adjustments)), MOST_REMEDIES)):
        return singles
    possible = _possible(trials, adjustments)
    if pairs := list(islice(_passing(trials, _pairs(trials, possible)), MOST_PAIRS)):
        return pairs
    return list(_passing(trials, _all_at_once(possible)))


def _possible(trials: Trials, adjustments: Sequence[Adjustment]) -> list[Adjustment]:
    return [each for each in adjustments if trials.rough(each.steps[-1].changes) != IMPOSSIBLE]


def _all_at_once(adjustments: Sequence[Adjustment]) -> list[list[Adjustment]]:
    everything = [each for each in adjustments if each.cost != Cost.OTHER_ASSET]
    return [everything] if len(everything) > 2 else []


def _nearest(trials: Trials, adjustments: Sequence[Adjustment], now: Result) -> tuple[Step, Result] | None:
    """Of all that was tried, the fewest and mildest changes that come about as near to a pass as any."""
    possible = _possible(trials, adjustments)
    groups = [*([each] for each in possible), *_pairs(trials, possible), *_all_at_once(possible)]
    tried = [steps for steps in map(_combined_steps, groups) if trials.rough(steps[-1].changes) != IMPOSSIBLE]
    if not tried:
        return None
    enough = max(trials.rough(steps[-1].changes) for steps in tried) - WORTHWHILE_GAIN
    if enough > 0:
        steps = next(steps for steps in tried if trials.rough(steps[-1].changes) >= enough)
        step = steps[_first_reaching(trials, steps, enough)]
    else:
        # Where no part would hold, probabilities tell nothing apart, and the most changes go furthest.
        step = max((steps[-1] for steps in tried), key=lambda step: len(step.changes))
    if (result := trials.full(step.changes)) is None:
        return None
    is_likelier = (result.probability or 0) >= (now.probability or 0) + WORTHWHILE_GAIN
    is_closer = enough <= 0 and _most_used(result) < (1 - WORTHWHILE_SHARE) * _most_used(now)
    return (step, result) if is_likelier or is_closer else None


def _most_used(result: Result) -> float:
    return max((found.limit_used() or 0 for found in result.characteristics.values()), default=0)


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
    return any(
        f"{second.field}.".startswith(f"{field}.")
        for first, second in ((one, other), (other, one))
        for field in (first.field, *first.steps[-1].changes)
    )


def _passing(trials: Trials, groups: Iterable[Sequence[Adjustment]]) -> Iterator[Advice]:
    """A remedy from each group of adjustments that can make the part pass."""
    for group in groups:
        if found := _mildest(trials, _combined_steps(group)):
            yield _as_advice("remedy", group[0].field, *found)


def _combined_steps(group: Sequence[Adjustment]) -> list[Step]:
    """Steps that make several adjustments at once: halfway down the list, each is halfway to its strongest."""
    count = max(len(each.steps) for each in group)
    combined = []
    for number in range(1, count + 1):
        steps = [each.steps[ceil(number * len(each.steps) / count) - 1] for each in group]
        changes = {field: value for step in steps for field, value in step.changes.items()}
        combined.append(Step(changes, " ".join(step.text for step in steps)))
    return combined


def _mildest(trials: Trials, steps: Sequence[Step]) -> tuple[Step, float | None] | None:
    """The mildest step that passes a full check, with its probability. Rough checks find it by bisection."""
    if not steps or trials.rough(steps[-1].changes) < trials.pass_probability - ROUGH_MARGIN:
        return None
    return _first_passing(trials, steps[_first_reaching(trials, steps, _rough_aim(trials)) :])


def _rough_aim(trials: Trials) -> float:
    return min(trials.pass_probability + ROUGH_MARGIN / 2, 1)


def _first_passing(trials: Trials, steps: Sequence[Step]) -> tuple[Step, float | None] | None:
    for step in steps[:FULL_CHECKS_FOR_ONE]:
        if (probability := trials.passing(step.changes)) is not None:
            return step, probability
    return None


def _first_reaching(trials: Trials, steps: Sequence[Step], probability: float) -> int:
    """By bisection, the index of the first step with this rough probability, or else of the last."""
    short, reaching = -1, len(steps) - 1
    while reaching - short > 1:
        middle = (short + reaching) // 2
        short, reaching = (short, middle) if trials.rough(steps[middle].changes) >= probability else (middle, reaching)
    return reaching


def _no_remedy(part: Part, prediction: Prediction, result: Result, nearest: tuple[Step, Result] | None) -> list[Advice]:
    """The advice when nothing passes: the class that the part does hold, what comes nearest, and any hints."""
    text = "No change of the setup, tool or machine that was tried, alone or together, makes this part pass."
    if (grade := result.details.get("achievable_class")) is not None:
        standard = next(each for each in part.STANDARDS if each.name == result.details["achievable_class_standard"])
        text += f" As it stands, its flanks hold {standard.title_of(grade)}."
    advice = Advice(kind="no_remedy", field="", text=text)
    if nearest:
        step, then = nearest
        if then.verdict == "pass":
            return [_as_advice("remedy", next(iter(step.changes)), step, then.probability)]
        text += f" {COMES_NEAREST} {step.text} {weakest_point(then.characteristics)}"
        advice = _as_advice("no_remedy", "", Step(step.changes, text), then.probability)
    missed = (fixed for name, fixed in prediction.fixed.items() if result.characteristics[name].verdict == "fail")
    hints = {hint.field: hint for fixed in missed for hint in fixed.advice}
    return [advice, *(Advice(kind="hint", field=field, text=hint.text) for field, hint in hints.items())]


def _highest_feed(trials: Trials, feeds: FeedRange, feed: float, result: Result) -> list[Advice]:
    """The highest round feed at which the part still passes and the chip can be cut."""
    text = f"The highest feed that still passes is about {{}}, with {feeds.bound}."
    if can_be_cut := feeds.can_be_cut(result.details):
        tried = [*round_figures(feed * 1.001, feeds.most * 1.001), feed]
    else:
        tried, text = round_figures(feeds.least, min(feed, feeds.most)), f"Lower the feed to {{}}, for {feeds.bound}."
    steps = [feed_step(feeds, each, text) for each in tried]
    if can_be_cut:
        # Most often the chip sets the bound, so the highest feed is tried first. The last is known to pass.
        aim = _rough_aim(trials)
        is_highest = len(steps) == 1 or trials.rough(steps[0].changes) >= aim
        found = _first_passing(trials, steps[0 if is_highest else _first_reaching(trials, steps, aim) : -1])
        as_it_is = feed_step(feeds, feed, f"The feed of {{}} is about the highest that passes with {feeds.bound}.")
        found = found or (as_it_is, result.probability)
    else:
        # A feed that is lowered for its chip passes at once, and the finest ones are slow to try.
        found = _mildest(trials, steps[:FULL_CHECKS_FOR_ONE])
    return [_as_advice("highest_feed", f"setup.{feeds.field}", *found)] if found else []


def _as_advice(
    kind: Literal["remedy", "highest_feed", "no_remedy"], field: str, step: Step, probability: float | None
) -> Advice:
    drawing = any(changed.startswith("part.") for changed in step.changes)
    return Advice(
        kind=kind,
        field=field,
        text=step.text + " This changes the drawing." * drawing,
        changes=dict(step.changes),
        changes_drawing=drawing,
        probability=probability,
    )
