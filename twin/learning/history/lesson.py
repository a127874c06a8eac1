"""What inspected pieces have taught of one machine and one tool."""

from datetime import datetime

from pydantic import Field

from twin.base.models import Record
from twin.errors.sizes import ErrorSize
from twin.learning.history.timeline import Sighted


class Taught(Record):
    """One source's size as the pieces show it."""

    size: ErrorSize
    at: datetime
    """When the last of them was inspected."""
    pieces: list[int]
    """The inspections' ids, newest first."""
    usual: float
    """The root mean square of such a source where nothing is known of it."""


class Lesson(Record):
    """Every table goes by term name. It depends on the records alone, and not on the date."""

    taught: dict[str, Taught] = Field(default_factory=dict)
    batches: dict[str, list[Sighted]] = Field(default_factory=dict)
    """Oldest first."""
    assumed: dict[str, ErrorSize] = Field(default_factory=dict)
    """What the newest piece's job would take if nothing were known."""
    contradictions: dict[str, str] = Field(default_factory=dict)
    """A sentence for each measurement that the pieces do not bear out."""
    unused: list[int] = Field(default_factory=list)
    """The inspections that the model cannot follow."""
