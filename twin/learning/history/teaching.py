"""From pieces placed in time to a lesson: first the traces, then the figures that no trace stands for."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from twin.errors.sizes import ErrorSize, Learned
from twin.learning.figures.sources import learn_from_figures
from twin.learning.history.figures import still_speaking, to_explain
from twin.learning.history.lesson import Lesson, Taught
from twin.learning.history.timeline import Piece, Sighted, Timeline, role_of, source_of
from twin.learning.pieces import Model, Traced, solve_traced
from twin.learning.priors import Prior
from twin.learning.state import learned_sizes, sd_of
from twin.learning.traces.joint import Solution, Unknown
from twin.learning.unexplained import unexplained_of
from twin.verdict.phrases import label

# Pieces contradict a measurement that lies so many sds away, and also this share of the usual size (estimates).
CONTRADICTION_SDS, CONTRADICTION_SHARE = 3, 0.25
# A batch gives a reading only where its own pieces, and not the prior, decide the size.
READING_SHARE = 0.5


def lesson_of(timeline: Timeline, fit: str) -> Lesson:
    """`fit` names this lesson in the sizes that are uncertain together."""
    shared = max(timeline.pieces, key=lambda each: sum(timeline.cut(each, role) for role in timeline.known))
    today = timeline.today(shared)
    traced = [each for each in timeline.pieces if each.evidence]
    batches = _by_batch(timeline, traced)
    for name, sighted in batches.items():
        timeline.note_changes(name, sighted)

    sizes, contradictions = dict[str, ErrorSize](), dict[str, str]()
    models = {name: timeline.model(each) for each in traced for name in _speaks_of(timeline, each)}
    models |= {name: today for name in today.terms if _is_own(timeline, name)}
    if traced:
        solution = solve_traced([_traced(timeline, each) for each in traced], today, lumped=True)
        sizes = learned_sizes(solution, models, pieces=len(traced), fit=fit)
        contradictions = dict(_before_measurements(timeline, traced, solution))
    behind = {name: list(traced) for name in sizes}
    sharp = [name for name, size in sizes.items() if _is_sharp(size, models[name].prior(name))]
    if speaking_figures := still_speaking(timeline, sharp):
        figured = [each for each in timeline.pieces if each.id in speaking_figures]
        so_far = timeline.today(shared, {name: size.as_data() for name, size in sizes.items()})
        for name, size in learn_from_figures(list(speaking_figures.values()), so_far).items():
            if name in models:
                sizes[name], behind[name] = size, behind.get(name, []) + figured

    speaks_of = {each.id: _speaks_of(timeline, each) for each in timeline.pieces}
    taught = {}
    for name, size in sizes.items():
        speaking = {each.id for each in behind[name] if name in speaks_of[each.id]}
        if pieces := [each for each in timeline.pieces if each.id in speaking]:
            learned = (size.learned or Learned(pieces=1)).model_copy(update={"pieces": len(pieces)})
            taught[name] = Taught(
                size=size.model_copy(update={"learned": learned}),
                at=pieces[0].at,
                pieces=[each.id for each in pieces],
                usual=models[name].usual[name],
            )
            if said := _contradiction(name, models[name], size.centre, sd_of(size), are_later=True):
                contradictions[name] = said
    assumed = {name: term.size for name, term in today.assumed.items() if _is_own(timeline, name)}
    return Lesson(taught=taught, batches=batches, assumed=assumed, contradictions=contradictions)


def left_unexplained(timeline: Timeline, taught: Mapping[str, Taught]) -> dict[str, Any]:
    """As a machine's fields hold it, from pieces that are all of one part."""
    today = timeline.today(timeline.pieces[0], {name: each.size.as_data() for name, each in taught.items()})
    found = unexplained_of(to_explain(timeline), today)
    return {name: each.as_data() for name, each in found.items()}


def _traced(timeline: Timeline, piece: Piece) -> Traced:
    assert piece.evidence
    return Traced(piece.evidence, timeline.model(piece), piece.setup, timeline.spans(piece), timeline.weight(piece))


def _is_sharp(size: ErrorSize, prior: Prior) -> bool:
    return sd_of(size) < READING_SHARE * max(prior.sd, abs(size.centre - prior.mean) / 2)


def _is_own(timeline: Timeline, name: str) -> bool:
    return name.startswith(tuple(f"{role}.errors." for role in timeline.known))


def _speaks_of(timeline: Timeline, piece: Piece) -> list[str]:
    """The terms whose present value the piece has seen."""
    spans = timeline.spans(piece)
    return [name for name in timeline.model(piece).terms if _is_own(timeline, name) and name not in spans]


def _by_batch(timeline: Timeline, traced: Sequence[Piece]) -> dict[str, list[Sighted]]:
    """Each batch solved by itself. A renewal or a measurement within a day parts its batch."""
    batches: dict[Hashable, list[Piece]] = defaultdict(list)
    for piece in reversed(traced):
        batches[piece.batch, id(timeline.model(piece)), frozenset(timeline.spans(piece).items())].append(piece)
    found = defaultdict(list)
    for pieces in batches.values() if len(batches) > 1 else ():
        model, last = timeline.model(pieces[0]), pieces[-1]
        solution = solve_traced(
            [replace(_traced(timeline, each), spans={}, weight=1) for each in pieces], model, lumped=True
        )
        own = {name: model for name in model.terms if _is_own(timeline, name) and timeline.cut(last, role_of(name))}
        for name, size in learned_sizes(solution, own, pieces=len(pieces), fit="batch").items():
            if _is_sharp(size, model.prior(name)):
                found[name].append(Sighted(last.at, size.centre, sd_of(size), len(pieces), last.id))
    return {name: sorted(sighted) for name, sighted in found.items()}


def _before_measurements(timeline: Timeline, traced: Sequence[Piece], solution: Solution) -> Iterator[tuple[str, str]]:
    """Where the last pieces before a source's newest measurement show another size."""
    for role, known in timeline.known.items():
        for source, marks in known.marks.items():
            name = f"{role}.errors.{source}"
            if source in known.wearing or not marks[-1].size:
                continue
            last = next((each for each in traced if timeline.cut(each, role)), None)
            if last and timeline.ended_by(last, name) == marks[-1]:
                found = solution.estimates.get(Unknown(name, timeline.spans(last).get(name)))
                if found and (said := _contradiction(name, timeline.model(last), found.value, found.sd)):
                    yield name, said


def _contradiction(name: str, model: Model, value: float, sd: float, *, are_later: bool = False) -> str | None:
    term = model.terms[name]
    if not (measured_at := term.size.measured_at):
        return None
    allowed = max(CONTRADICTION_SDS * math.hypot(sd, sd_of(term.size)), CONTRADICTION_SHARE * model.usual[name])
    if abs(value - term.size.centre) <= allowed:
        return None
    measured, shown = (f"{float(f'{each:.3g}'):g} {term.unit}" for each in (term.size.centre, value))
    outcome = "The pieces count, as they are newer" if are_later else "The measurement counts, as it is newer"
    return (
        f"The {label(source_of(name))} of the {role_of(name)} was measured as {measured} on {measured_at:%Y-%m-%d}, "
        f"but pieces inspected {'since' if are_later else 'before that'} show about {shown}. {outcome}. "
        "Measure it again, or record the repair if there was one."
    )
