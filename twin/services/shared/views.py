"""What the services return."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from twin.base.assets import ROLES, Role
from twin.base.models import Record
from twin.base.remarks import Assumption, TakenAdvice
from twin.errors.sources import Nature
from twin.inspection.figures import Figure
from twin.inspection.report import Report
from twin.verdict.result import Result, Verdict

EntryRole = Literal[Role, "setup"]
EventKind = Literal["sharpening", "repair", "replacement"]
ENTRY_ROLES: tuple[EntryRole, ...] = (*ROLES, "setup")


class Entry(Record):
    """One revision of a machine, tool, part or saved setup."""

    id: str
    role: EntryRole
    name: str
    revision: int
    retired: bool
    created_at: datetime
    revised_at: datetime
    revised_by: str
    data: dict[str, Any]
    """Its fields, as a job holds them."""

    def as_data(self) -> dict[str, Any]:
        """Its fields and its bookkeeping in one flat table."""
        return self.model_dump(mode="json", exclude={"role", "data"}) | self.data


class Measurement(Record):
    id: int
    machine: str | None = None
    tool: str | None = None
    part: str | None = None
    quantity: str
    value: float
    sd: float | None
    phase_deg: float | None
    measured_at: datetime
    usage_hours: float | None
    usage_parts: int | None
    origin: str | None
    recorded_at: datetime
    recorded_by: str
    retracted_at: datetime | None
    retracted_by: str | None
    retraction_reason: str | None
    import_id: int | None
    """The import that it stands or falls with. None if it was typed."""
    warnings: list[str] = Field(default_factory=list)
    """As it is recorded: the readings of which it is not known whether they came before or after an event."""


class Event(Record):
    id: int
    machine: str | None = None
    tool: str | None = None
    kind: EventKind
    happened_at: datetime
    quantities: list[str]
    """The errors that began a new life."""
    ground_back_mm: float | None
    usage_hours: float | None
    usage_parts: int | None
    note: str | None
    recorded_at: datetime
    recorded_by: str
    retracted_at: datetime | None
    retracted_by: str | None
    retraction_reason: str | None
    import_id: int | None
    warnings: list[str] = Field(default_factory=list)
    """As it is recorded: the readings of which it is not known whether they came before or after an event."""


class UsedPiece(Record):
    """An inspected piece that something was learned from."""

    id: int
    """The inspection's."""
    piece: str | None
    measured_at: datetime
    check_id: int


class LearnedSize(Record):
    value: float
    sd: float
    pieces: list[UsedPiece]
    """Newest first."""


class Quantity(Record):
    """An error source that can be measured on an asset."""

    name: str
    unit: str
    nature: Nature
    meaning: str
    how_to_measure: str
    stated: dict[str, Any] | None
    """The size in the asset's own `errors`."""
    measurement: Measurement | None
    """The one that counts, in place of the stated size."""
    assumed: dict[str, Any] | None = None
    """The size that a check takes where nothing is known. None where that depends on the job."""
    learned: LearnedSize | None = None
    """From inspected pieces, together with any earlier measurement. It counts in place of all the others."""
    contradiction: str | None = None
    """Says so where the pieces and the measurement disagree."""


class PartBatch(Record):
    parts: int
    starts_at: datetime | None
    """None for a batch that started when the check was made."""


class Evidence(Record):
    """A stored entry, as a check used it."""

    id: str
    name: str
    revision: int
    measurements: dict[str, int]
    """The id of the measurement that counted, by quantity."""
    notes: list[Assumption] = Field(default_factory=list)
    """What was forecast, widened for its age or renewed by an event. A check lists them among its assumptions."""
    batch: PartBatch | None = None
    """It was taken as it will stand at the end of this batch."""
    pieces: list[UsedPiece] = Field(default_factory=list)
    """Those that its learned errors rest on, newest first."""
    warnings: list[str] = Field(default_factory=list)
    """Where pieces contradict a measurement, or could not be used. A check lists them among its own."""


class Check(Result):
    """A stored result, with what it was computed from."""

    id: int
    created_at: datetime
    created_by: str
    as_of: datetime | None
    job: dict[str, Any]
    """The job in full, with the measurements in its `errors`. It can be checked with no database."""
    evidence: dict[EntryRole, Evidence]

    @property
    def batch(self) -> PartBatch | None:
        return next((used.batch for used in self.evidence.values() if used.batch), None)


class CheckSummary(Record):
    id: int
    created_at: datetime
    created_by: str
    as_of: datetime | None
    name: str | None
    """The job's own name, or the saved setup's."""
    verdict: Verdict
    probability: float | None
    provisional: bool
    reason: str
    process: str
    model_version: str
    evidence: dict[EntryRole, Evidence]
    advice_taken: list[TakenAdvice] = Field(default_factory=list)


class Replay(Record):
    check_id: int
    same: bool
    """Whether today's model gives the stored result, apart from rounding and the model's version."""
    differences: list[str]
    """The fields of the result that differ."""
    stored_model_version: str
    result: Result
    """What today's model gives."""


class Mapping(Record):
    """Another program's name for a quantity."""

    name: str
    quantity: str | None
    """None where the name is ignored."""
    unit: str | None
    """Of its values, where a file gives none."""
    created_at: datetime


class Tally(Record):
    file_name: str
    format: str
    holds: str
    added: int
    """Measurements, inspected pieces, entries or curves."""
    repeated: int
    """Those that were already stored."""
    ignored: int
    """Values whose name is mapped to nothing."""
    warnings: list[str]


class Import(Tally):
    id: int
    created_at: datetime
    created_by: str
    sha256: str
    size_bytes: int
    options: dict[str, Any]
    retracted_at: datetime | None
    retracted_by: str | None
    retraction_reason: str | None


class UnmappedName(Record):
    name: str
    unit: str | None
    first_row: int
    count: int
    suggestions: list[str]
    """The likeliest first."""
    choices: list[str]


class RowFault(Record):
    field: str
    message: str


class ImportPreview(Tally):
    """What an import would do. The counts leave out bad rows and unmapped names."""

    ready: bool
    """No name is unmapped and no row is bad."""
    rows: list[dict[str, Any]]
    """The first of them, as they would be stored. Those with an unmapped name are as the file has them."""
    unmapped: list[UnmappedName]
    errors: list[RowFault]


class Comparison(Record):
    unit: str
    measured: float
    expected: float | None
    p95: float | None
    limit: float | None
    inside: bool | None
    """It is among 95 % of the predicted parts: up to `p95`, or for a size the middle ones. None if not predicted."""
    within_limit: bool | None
    p05: float | None = None
    lower_limit: float | None = None

    @property
    def is_under_limit(self) -> bool:
        return self.lower_limit is not None and self.measured < self.lower_limit


class Inspection(Record):
    """One inspected piece, beside what its check predicted."""

    id: int
    check_id: int | None
    part: str | None
    machine: str | None
    tool: str | None
    piece: str | None
    measured_at: datetime
    origin: str | None
    measured: dict[str, float]
    characteristics: dict[str, Comparison]
    figures: list[Figure]
    """By flank and tooth, with their signs: those of the report, and ours from its tables and traces."""
    report: Report
    """In a list, it lacks its pitch tables and traces."""
    superseded_by: int | None
    """The inspection that holds this one together with a later file of the same piece."""
    recorded_at: datetime
    recorded_by: str
    retracted_at: datetime | None
    retracted_by: str | None
    retraction_reason: str | None
    import_id: int | None


class Hits(Record):
    compared: int
    inside: int
    recent_compared: int
    recent_inside: int
    chance: float
    """Of recent values as far outside, if the predictions were right. It allows for errors that pieces share."""
    too_often_outside: bool


class TrackRecord(Record):
    """How often the parts of a machine measured inside the predicted range."""

    machine: str
    pieces: int
    compared: int
    inside: int
    characteristics: dict[str, Hits]
    warning: str | None
