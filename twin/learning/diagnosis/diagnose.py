"""From a job and the reports of its pieces to a diagnosis."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from twin.base.problems import InputError
from twin.errors.sizes import ErrorSize
from twin.inspection.report import Report
from twin.learning.diagnosis.answer import Cause, Diagnosis, Effect, Leftover, Piece, Size, Sizes
from twin.learning.diagnosis.corrections import depth_correction, slope_corrections
from twin.learning.diagnosis.effects import limits_um, weight
from twin.learning.diagnosis.figured import FigureFindings
from twin.learning.diagnosis.leftovers import blemishes_of, leftovers_of
from twin.learning.diagnosis.remedies import listed
from twin.learning.diagnosis.spectrum import spectrum_of
from twin.learning.diagnosis.traced import Findings
from twin.learning.pieces import OWNERS, Model
from twin.learning.traces.lines import LEAST_TRACE_POINTS
from twin.learning.traces.piece import KINDS, PieceFit
from twin.processes.job import AnyJob
from twin.verdict.phrases import amount, label

MOST_PIECES = 50
# A smaller cause is not named, unless there is no larger one.
LEAST_SHARE, LEAST_EFFECT_UM = 0.05, 0.5
# Below this share of every limit, even the largest cause calls for nothing.
HARMLESS_SHARE = 0.5
SAME_SHARE = 0.6
FIGURES_ALONE = (
    "This rests on figures alone, which seldom tell one cause from another, and on the ranges that are assumed for "
    "what is not measured. On a hobbed gear, pitch tables and traces of both flanks say far more."
)
PLACES = {"machine": "machine", "tool": "tool", "mounting": "mounting", "process": "way of cutting"}


def diagnose(job: AnyJob, reports: Sequence[Report]) -> Diagnosis:
    """Each report is one piece of this job, cut with one mounting of the tool. No database is involved."""
    if not 1 <= len(reports) <= MOST_PIECES:
        raise InputError("reports", f"give the reports of 1 to {MOST_PIECES} pieces (got {len(reports)})")
    model = Model(job)
    if not model.prediction.scatter:
        raise InputError("part.kind", "nothing is predicted to differ between such parts, so they cannot be diagnosed")
    limits = limits_um(model)
    fits = {at: fit for at, report in enumerate(reports) if (fit := _fit(model, report))}
    pieces = [Piece(name=report.piece or f"Piece {at + 1}") for at, report in enumerate(reports)]
    causes, sizes, traced = list[Cause](), dict[str, Size](), Findings.of(model, list(fits.values())) if fits else None
    if traced:
        causes, sizes = traced.causes(limits), traced.sizes[0]
        for at, explained, own in zip(fits, traced.pieces, traced.sizes, strict=True):
            found = {"errors": _of("setup", own), "blemishes": [*blemishes_of(explained)], "curves": explained.curves()}
            pieces[at] = pieces[at].model_copy(update=found)
    sizes = {name: size for name, size in sizes.items() if model.terms[name].varies_per != "part"}
    if others := [report for at, report in enumerate(reports) if at not in fits]:
        figured = FigureFindings.of(_knowing(model, sizes), others)
        causes += _news(causes, figured.causes(limits))
        sizes = figured.sizes() | {name: size for name, size in sizes.items() if size.is_seen}

    explained_pieces = traced.pieces if traced else []
    causes, unexplained = _ranked(causes), list(leftovers_of(explained_pieces, limits))
    return Diagnosis(
        summary=_summary(causes, unexplained),
        causes=causes,
        corrections=[*depth_correction(model, reports), *slope_corrections(model, explained_pieces)],
        unexplained=unexplained,
        spectrum=spectrum_of(job, traced.pieces, traced.groups) if traced else None,
        learned=Sizes(**{role: _of(role, sizes) for role in OWNERS}),
        pieces=pieces,
        notes=list(_notes(model, traced)) if traced else [FIGURES_ALONE],
    )


def _fit(model: Model, report: Report) -> PieceFit | None:
    """Runout is read from the two flanks, on which each cause's effect is known, and not from its own column."""
    traces = [trace for trace in report.traces if len(trace.evaluated()[0]) >= LEAST_TRACE_POINTS]
    tables = report.pitch_um.model_copy(update={"runout": None})
    return model.fit(report.model_copy(update={"pitch_um": tables, "traces": traces}))


def _knowing(model: Model, sizes: Mapping[str, Size]) -> Model:
    """The job with the sizes that traces have shown."""
    owners = {}
    for role in OWNERS if sizes else ():
        seen = {
            name: ErrorSize(value=size.value, sd=size.sd) for name, size in _of(role, sizes).items() if size.is_seen
        }
        owner = getattr(model.job, role)
        owners[role] = owner.model_copy(update={"errors": owner.errors | seen})
    return Model(replace(model.job, **owners)) if owners else model


def _news(named: Sequence[Cause], others: Iterable[Cause]) -> list[Cause]:
    """Those of the others that are not, in the main, a larger cause over again."""
    news: list[Cause] = []
    for cause in sorted(others, key=lambda each: weight(each.effect), reverse=True):
        larger = [each for each in named if (each.effect.share or 0) >= SAME_SHARE * (cause.effect.share or 0)]
        if all(cause.sources[0] not in each.sources for each in [*larger, *news]):
            news.append(cause)
    return news


def _of(role: str, sizes: Mapping[str, Size]) -> dict[str, Size]:
    """One owner's sizes, by source name."""
    start = f"{role}.errors."
    return {name.removeprefix(start): size for name, size in sizes.items() if name.startswith(start)}


def _ranked(causes: Sequence[Cause]) -> list[Cause]:
    ranked = sorted(causes, key=lambda cause: weight(cause.effect), reverse=True)
    ranked = [cause for cause in ranked if cause.effect.um >= LEAST_EFFECT_UM]
    return ranked[:1] + [
        cause for cause in ranked[1:] if cause.effect.share is None or cause.effect.share >= LEAST_SHARE
    ]


def _summary(causes: Sequence[Cause], unexplained: Sequence[Leftover]) -> str:
    left = max((each.effect for each in unexplained), key=weight, default=None)
    if not causes:
        text = "No cause stands out in these reports."
    else:
        first = causes[0]
        where = listed([f"the {PLACES[place]}" for place in first.lies_in], "or")
        text = f"The largest cause lies in {where}: {first.title}. Alone, it leaves {_said(first.effect)}."
        if first.effect.share is not None and first.effect.share < HARMLESS_SHARE:
            text = f"No single cause takes half of a limit. {text}"
    if left and left.um >= 2 * LEAST_EFFECT_UM and (not causes or weight(left) > weight(causes[0].effect)):
        text = f"What matters most is explained by no source: {_said(left)}. {text}"
    return text


def _said(effect: Effect) -> str:
    text = f"{amount(effect.um, 'µm')} of {label(effect.characteristic)}"
    return text if effect.share is None else f"{text}, which is {100 * effect.share:.0f} % of the limit"


def _notes(model: Model, found: Findings) -> Iterator[str]:
    lines = [line for piece in found.pieces for line in piece.fit.lines.lines]
    words = {"pitch": "pitch table", "profile": "profile trace", "helix": "helix trace"}
    if missing := [words[kind] for kind in KINDS if all(line.kind != kind for line in lines)]:
        yield f"The reports hold no {listed(missing, 'or')}, so causes that show only there are not seen."
    if len({line.points.side for line in lines}) == 1:
        yield "Only one flank was measured. Both are needed to tell radial errors from those along the pitch circle."
    if any(each.field == "machine.index_wheel_teeth" for each in model.prediction.assumptions):
        yield "The index wheel's tooth count is not given, so a worn index worm may be missed."
    if any(line.kind == "helix" for line in lines):
        yield "The piece is taken to have stood the same way up on the checker as on the machine."
