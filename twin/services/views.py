"""What the services return."""

from datetime import datetime
from typing import Any, Literal

from twin.specs.assets import ROLES, Role
from twin.specs.sources import Nature
from twin.verdict.result import Record, Result, Verdict

EntryRole = Literal[Role, "setup"]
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
    retracted_at: datetime | None
    retraction_reason: str | None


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


class Evidence(Record):
    """A stored entry, as a check used it."""

    id: str
    name: str
    revision: int
    measurements: dict[str, int]
    """The id of the measurement that counted, by quantity."""


class Check(Result):
    """A stored result, with what it was computed from."""

    id: int
    created_at: datetime
    as_of: datetime | None
    job: dict[str, Any]
    """The job in full, with the measurements in its `errors`. It can be checked with no database."""
    evidence: dict[EntryRole, Evidence]


class CheckSummary(Record):
    id: int
    created_at: datetime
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


class Replay(Record):
    check_id: int
    same: bool
    """Whether today's model gives the stored result, apart from rounding and the model's version."""
    differences: list[str]
    """The fields of the result that differ."""
    stored_model_version: str
    result: Result
    """What today's model gives."""
