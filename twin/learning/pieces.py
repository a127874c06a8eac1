"""An inspected piece with the job that made it, and what several of them teach together."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from twin.errors.terms import Term
from twin.inspection.flanks import Flanks
from twin.inspection.report import Report
from twin.learning.priors import Prior
from twin.learning.traces.joint import Seen, Solution, Unknown, solve
from twin.learning.traces.piece import Evidence, PieceFit, fit_piece, usual_sizes
from twin.machines.trains.sources import CHANGE_GEAR
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.registry import predict

OWNERS = ("machine", "tool", "setup")
# The squared correlation above which two waves look the same to a checker.
ALIKE = 0.95


@dataclass(frozen=True)
class Model:
    """A job as learning sees it. No error is taken as zero for being unstated."""

    job: AnyJob

    @cached_property
    def prediction(self) -> Prediction:
        return predict(self._typical)

    @cached_property
    def terms(self) -> dict[str, Term]:
        return {term.name: term for term in self.prediction.scatter.terms} if self.prediction.scatter else {}

    @cached_property
    def assumed(self) -> dict[str, Term]:
        """The terms as they would be if no error were known."""
        job = self._typical
        bare: dict[str, Any] = {
            role: owner.model_copy(update={"errors": {}})
            for role in OWNERS
            if (owner := getattr(job, role)) and owner.errors
        }
        return Model(replace(job, **bare)).terms if bare else self.terms

    @cached_property
    def usual(self) -> dict[str, float]:
        """By term name: the root mean square of its size where nothing is known of it, or its own if that is more."""
        own, unknown = (usual_sizes(list(terms.values())) for terms in (self.terms, self.assumed))
        return {name: max(size, unknown.get(name, 0), 1e-6) for name, size in own.items()}

    def prior(self, name: str) -> Prior:
        return Prior.of(self.terms[name], self.usual[name])

    def flanks(self, report: Report) -> Flanks | None:
        """None where the report has only figures, or the process learns from nothing else."""
        if not (report.has_points and self.prediction.linearise and isinstance(self.job.part, CylindricalGear)):
            return None
        return report.flanks(self.job.part.gear())

    def fit(self, report: Report) -> PieceFit | None:
        flanks, linearise = self.flanks(report), self.prediction.linearise
        return fit_piece(flanks, linearise, self.usual) if flanks and linearise else None

    @property
    def _typical(self) -> AnyJob:
        return replace(self.job, options=self.job.options.model_copy(update={"assume": "typical"}))


@dataclass(frozen=True)
class Traced:
    """The evidence of one piece's traces, placed in time."""

    evidence: Evidence
    model: Model
    """Gives the priors of the values that hold no longer."""
    setup: Hashable = None
    """The same for all pieces of one mounting of the tool. None for the mounting that is asked about."""
    spans: Mapping[str, Hashable] = field(default_factory=dict)
    """By term name, for each source that has taken another value since: by a repair, a sharpening or another tool."""
    weight: float = 1.0


def solve_traced(pieces: Sequence[Traced], today: Model, *, lumped: bool = False) -> Solution:
    """The unknowns of a piece's own are told apart by its place among `pieces`.

    `lumped` is for a prediction, which must hold the whole of a wave even where several sources could have made it.
    Only the likeliest of those is then estimated, and the others stay as they were believed.
    """
    seen, terms, priors = _laid_out(pieces, today)
    for each in _rivals(seen, terms, priors) if lumped else ():
        # Like a pattern, it then blurs each piece by its believed size, and gets no estimate.
        terms[each], priors[each] = replace(terms[each], nature="scattered"), replace(priors[each], surprise=0)
    return solve(seen, terms, priors)


def _laid_out(pieces: Sequence[Traced], today: Model) -> tuple[list[Seen], dict[Unknown, Term], dict[Unknown, Prior]]:
    seen, terms, priors = [], dict[Unknown, Term](), dict[Unknown, Prior]()
    for number, piece in enumerate(pieces):
        unknowns = {name: unknown_of(piece, number, name) for name in piece.evidence.rows}
        seen.append(Seen(piece.evidence, unknowns, piece.weight))
        for name, unknown in unknowns.items():
            if unknown not in terms:
                model = today if unknown.span is None and name in today.terms else piece.model
                terms[unknown], priors[unknown] = model.terms[name], model.prior(name)
    return seen, terms, priors


class Rival(NamedTuple):
    """A source that could as well have made the wave that is put down to another."""

    of: Unknown
    size_ratio: float
    """How many times as large as the other it would have to be."""
    odds: float
    """That it is the one, against the other, for a wave far beyond what is believed of either."""


def rivals_in(pieces: Sequence[Traced], today: Model) -> dict[Unknown, Rival]:
    return _rivals(*_laid_out(pieces, today))


def _rivals(
    pieces: Sequence[Seen], terms: Mapping[Unknown, Term], priors: Mapping[Unknown, Prior]
) -> dict[Unknown, Rival]:
    """The lasting periodic sources that, on every piece, look like another which would more likely be far off.

    A change gear yields to any unmeasured source that stays in the machine: the next part may not use that gear,
    and would then be predicted without the wave.
    """
    hidden, distinct = dict[Unknown, Rival](), set[Unknown]()
    for piece in pieces:
        information, unknowns = piece.evidence.information, piece.unknowns
        waves = {
            unknowns[name]: rows
            for name, rows in piece.evidence.rows.items()
            if terms[unknowns[name]].nature == "periodic" and terms[unknowns[name]].varies_per == "never"
        }
        sizes = {each: float(np.linalg.norm(information[rows, rows])) + 1e-30 for each, rows in waves.items()}
        chances = {each: priors[each].surprise * priors[each].usual ** 2 * sizes[each] for each in waves}
        alike = {
            each: [
                other
                for other in waves
                if (information[rows, waves[other]] ** 2).sum() > ALIKE * sizes[each] * sizes[other]
            ]
            for each, rows in waves.items()
        }
        staying = {each for each in waves if CHANGE_GEAR not in each.name and terms[each].basis == "assumed"}
        yielding = {each for each in waves if CHANGE_GEAR in each.name and not staying.isdisjoint(alike[each])}
        ranked = sorted(waves, key=lambda each: (each in yielding, -chances[each]))
        for at, each in enumerate(ranked):
            if first := next((other for other in ranked[:at] if other in alike[each]), None):
                ratio = (sizes[first] / sizes[each]) ** 0.5
                hidden.setdefault(each, Rival(first, ratio, chances[each] / chances[first]))
            else:
                distinct.add(each)
    return {each: rival for each, rival in hidden.items() if each not in distinct}


def unknown_of(piece: Traced, number: int, name: str) -> Unknown:
    spans = {"part": ("piece", number), "setup": piece.setup, "never": piece.spans.get(name)}
    return Unknown(name, spans[piece.model.terms[name].varies_per])
