"""Inspected pieces placed in time: which value of each source a piece saw, and how much the piece counts."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.inspection.report import Report
from twin.learning.pieces import Model
from twin.learning.traces.piece import Evidence
from twin.processes.registry import CUTTING, parse_job

# Estimates: a piece that is this much older than the newest counts half, and so many sds apart is a change.
HALF_WEIGHT_AFTER = timedelta(days=180)
CHANGE_SDS = 3.5

Size = dict[str, Any]


class Mark(NamedTuple):
    """A measurement or a renewal of one source. Pieces before it no longer speak for that source."""

    at: datetime
    size: Size | None
    """As measured. None for a repair, a replacement or a sharpening."""


class Sighted(NamedTuple):
    """The size of a source by the pieces of one batch alone."""

    at: datetime
    value: float
    sd: float
    pieces: int
    last_piece: int


@dataclass(frozen=True)
class Known:
    """What is known of a machine or a tool without any piece."""

    id: str
    fields: dict[str, Any]
    """As a job holds them, at the time of the newest piece."""
    marks: Mapping[str, Sequence[Mark]] = field(default_factory=dict)
    """By source, oldest first."""
    wearing: Sequence[str] = ()
    """The sources that differ from batch to batch."""


@dataclass(frozen=True)
class Piece:
    id: int
    at: datetime
    check_id: int
    assets: Mapping[Role, str | None]
    """The ids of its machine and tool. None for one that is not registered."""
    job: dict[str, Any]
    """Of its check, with nothing learned in it."""
    report: Report
    evidence: Evidence | None = None

    @property
    def batch(self) -> tuple[date, str | None, str | None]:
        return self.at.date(), self.assets["machine"], self.assets["tool"]

    @property
    def setup(self) -> Hashable:
        """Pieces of one check and one day are taken to share the tool's mounting."""
        return self.check_id, self.at.date()


def unlearned(job: Mapping[str, Any]) -> dict[str, Any]:
    """A stored job without what earlier pieces had taught it, so that no piece counts twice."""
    found = dict(job)
    for role in CUTTING:
        if asset := job.get(role):
            errors = {name: size for name, size in asset.get("errors", {}).items() if not size.get("learned")}
            found[role] = {name: each for name, each in asset.items() if name != "unexplained"} | {"errors": errors}
    return found


class Models:
    """Each distinct job is predicted once."""

    def __init__(self) -> None:
        self._made: dict[str, Model] = {}

    def of(self, job: Mapping[str, Any]) -> Model:
        if (key := json.dumps(job, sort_keys=True, default=str)) not in self._made:
            self._made[key] = Model(parse_job(job))
        return self._made[key]


class Timeline:
    """The pieces of one machine and one tool, newest first, against the records of those two."""

    def __init__(self, pieces: Sequence[Piece], known: Mapping[Role, Known], models: Models) -> None:
        self.pieces, self.known, self._models = pieces, known, models
        self._changes: dict[str, list[datetime]] = {}
        self._of_pieces: dict[int, Model] = {}
        self._last_cut = {role: next((each for each in pieces if self.cut(each, role)), None) for role in known}

    def cut(self, piece: Piece, role: Role) -> bool:
        """Whether the piece was cut by the machine, or the tool, that is asked about."""
        return role in self.known and piece.assets[role] == self.known[role].id

    def today(self, piece: Piece, sizes: Mapping[str, Size] | None = None) -> Model:
        """This piece's job with machine and tool as they are known now, and with these sizes, by term name."""
        errors = {role: dict(known.fields.get("errors", {})) for role, known in self.known.items()}
        for name, size in (sizes or {}).items():
            errors[role_of(name)][source_of(name)] = size
        try:
            assets = {role: known.fields | {"errors": errors[role]} for role, known in self.known.items()}
            model = self._models.of(piece.job | assets)
            if model.terms:
                return model
        except InputError:
            # As revised since, they can no longer cut this part.
            pass
        return self._with_errors(piece, errors)

    def model(self, piece: Piece) -> Model:
        """The piece's job, with what was known of each error while that piece was cut."""
        if piece.id in self._of_pieces:
            return self._of_pieces[piece.id]
        errors = {}
        for role, known in self.known.items():
            if self.cut(piece, role):
                then = {name: self._size_at(piece, known, name) for name in known.marks}
                errors[role] = {name: size for name, size in (known.fields.get("errors", {}) | then).items() if size}
        return self._of_pieces.setdefault(piece.id, self._with_errors(piece, errors))

    def spans(self, piece: Piece) -> dict[str, Hashable]:
        """By term name, for each source that has taken another value since this piece."""
        lasting = (name for name in self.model(piece).terms if name.startswith(("machine.errors.", "tool.errors.")))
        return {name: span for name in lasting if (span := self._span(piece, name)) is not None}

    def weight(self, piece: Piece) -> float:
        return float(0.5 ** ((self.pieces[0].at - piece.at).days / HALF_WEIGHT_AFTER.days))

    def ended_by(self, piece: Piece, name: str) -> Mark | None:
        """The first measurement or renewal of a term's source after the piece."""
        marks = self.known[role_of(name)].marks.get(source_of(name), ())
        return next((mark for mark in marks if mark.at > piece.at), None)

    def note_changes(self, name: str, batches: Sequence[Sighted]) -> None:
        """Part the pieces wherever a batch differs clearly from the later ones, as after a crash or with wear."""
        precision = pull = 0.0
        for batch in sorted(batches, reverse=True):
            own = 1 / max(batch.sd, 1e-9) ** 2
            if precision and abs(batch.value - pull / precision) > CHANGE_SDS * math.sqrt(1 / own + 1 / precision):
                self._changes.setdefault(name, []).append(batch.at)
                precision = pull = 0.0
            precision, pull = precision + own, pull + own * batch.value

    def _span(self, piece: Piece, name: str) -> Hashable:
        role = role_of(name)
        if not self.cut(piece, role):
            return "of", piece.assets[role], piece.check_id
        mark, newest = self.ended_by(piece, name), self._last_cut[role]
        if source_of(name) in self.known[role].wearing and newest and (mark or piece.batch != newest.batch):
            return "batch", piece.batch, mark and mark.at
        changes = sum(piece.at <= at for at in self._changes.get(name, ()))
        return ("until", mark and mark.at, changes) if mark or changes else None

    def _size_at(self, piece: Piece, known: Known, source: str) -> Size | None:
        """By the next measurement in the same life, or else by the last one."""
        marks = known.marks[source]
        later = next((at for at, mark in enumerate(marks) if mark.at > piece.at), None)
        if later is None:
            return known.fields.get("errors", {}).get(source)
        return marks[later].size or (marks[later - 1].size if later else None)

    def _with_errors(self, piece: Piece, errors: Mapping[Role, Mapping[str, Size]]) -> Model:
        own, job = self._models.of(piece.job).job, dict(piece.job)
        for role, sizes in errors.items():
            sources = getattr(own, role).sources()
            job[role] = job[role] | {"errors": {name: size for name, size in sizes.items() if name in sources}}
        return self._models.of(job)


def role_of(term_name: str) -> Role:
    return "machine" if term_name.startswith("machine.") else "tool"


def source_of(term_name: str) -> str:
    return term_name.partition(".errors.")[2]
