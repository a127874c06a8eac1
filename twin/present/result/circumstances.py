"""When a verdict holds: only after a change, or at another time than the check's own."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Protocol

from twin.present.blocks import Notice
from twin.present.figures import moment
from twin.verdict.result import Result

AFTER_THE_CHANGE = "after the change"
ONLY_THEN = "The verdict holds only once this is done. No record of a machine, tool, part or setup has been changed."


class UsedRecord(Protocol):
    """A registered machine, tool, part or setup, as a check used it."""

    @property
    def name(self) -> str: ...
    @property
    def revision(self) -> int: ...


class Batch(Protocol):
    @property
    def parts(self) -> int: ...
    @property
    def starts_at(self) -> datetime | None: ...


class StoredCheck(Protocol):
    """What a check that was stored tells beside its result."""

    @property
    def id(self) -> int: ...
    @property
    def created_at(self) -> datetime: ...
    @property
    def as_of(self) -> datetime | None: ...
    @property
    def batch(self) -> Batch | None: ...
    @property
    def evidence(self) -> Mapping[Any, UsedRecord]: ...


def changes_first(result: Result) -> Notice:
    """The advice that the check takes as followed."""
    lines = [taken.text for taken in result.advice_taken]
    return Notice("Change this first", [*lines, ONLY_THEN] if lines else [])


def other_time(result: Result, stored: StoredCheck | None = None) -> Notice:
    """The date or the batch that the verdict is for, and the verdict on the day of the check."""
    lines = []
    if stored and (batch := stored.batch):
        start = f" that starts on {moment(batch.starts_at)[:10]}" if batch.starts_at else ""
        lines.append(f"It is for the last part of a batch of {batch.parts:,}{start}.")
    elif stored and stored.as_of:
        lines.append(f"It is for the machine and tool as of {moment(stored.as_of)}.")
    if today := result.today:
        day = moment(today.at)[:10]
        lead = f"Today, {day}, it is" if day == moment(datetime.now().astimezone())[:10] else f"On {day} it was"
        after = f" {AFTER_THE_CHANGE}" * bool(result.advice_taken)
        lines.append(f"{lead} {today.verdict.upper()}{' (provisional)' * today.provisional}{after}. {today.reason}")
    return Notice("When this verdict holds", lines)
