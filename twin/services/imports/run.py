"""One import under way: its options, its transaction and what it has found so far."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from sqlalchemy import Connection

from twin.base.models import Name
from twin.base.problems import Fault, InputError
from twin.formats.contents import ReadOptions
from twin.services.imports.mappings import Rule
from twin.services.shared.times import read_time
from twin.services.shared.views import UnmappedName

MOST_FAULTS = 99
PREVIEW_ROWS = 200

Progress = Callable[[str, float], None]
"""Takes the stage, and how much of it is done, from 0 to 1."""


def _time_if_any(given: object) -> datetime | None:
    return None if given is None else read_time(given, field="")


def _pairs(given: object) -> object:
    if not isinstance(given, list | tuple):
        return given
    pairs: dict[str, str] = {}
    for text in map(str, given):
        theirs, _, ours = text.rpartition("=")
        if not theirs.strip() or not ours.strip():
            raise InputError("", f"must be THEIRS=OURS or THEIRS=ignore (got {text!r:.60})")
        if pairs.setdefault(theirs, ours) != ours:
            raise InputError("", f"{theirs!r:.60} is mapped twice")
    return pairs


class ImportOptions(ReadOptions):
    machine: Name | None = None
    tool: Name | None = None
    part: Name | None = None
    check: int | None = Field(None, ge=1, lt=10**18)
    map: Annotated[dict[Name, Name], BeforeValidator(_pairs)] = Field(default_factory=dict, max_length=2000)
    axis: Name | None = None
    chain: Name | None = None
    measured_at: Annotated[datetime | None, BeforeValidator(_time_if_any)] = None
    insist: bool | None = None
    """Store a report even if it is of another gear than the part."""


@dataclass
class ImportRun:
    """The state of one import while it runs."""

    connection: Connection
    import_id: int
    file_name: str
    options: ImportOptions
    first_seen: datetime
    """When this file was first imported. It dates a report or a curve that has no time."""
    dry_run: bool
    progress: Progress
    mapped: list[Rule] = field(default_factory=list)
    added: int = 0
    repeated: int = 0
    ignored: int = 0
    bad_rows: int = 0
    faults: list[Fault] = field(default_factory=list)
    unmapped: list[UnmappedName] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)

    def refuse(self, place: str, message: str) -> None:
        self.bad_rows += 1
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(Fault(place, message))

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Record an `InputError` within the block as a fault of this row, and go on."""
        try:
            yield
        except InputError as error:
            self.refuse(place, "; ".join(map(str, error.faults)))

    def warn(self, text: str) -> None:
        if len(self.warnings) < MOST_FAULTS and text not in self.warnings:
            self.warnings.append(text)

    @property
    def shows_more(self) -> bool:
        return len(self.rows) < PREVIEW_ROWS

    def show(self, row: Mapping[str, Any]) -> None:
        if self.shows_more:
            self.rows.append({name: value for name, value in row.items() if value is not None})

    def listed_faults(self) -> list[Fault]:
        unlisted = self.bad_rows - len(self.faults)
        return self.faults + ([Fault("", f"and {unlisted:,} more bad rows")] if unlisted else [])
