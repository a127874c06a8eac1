"""What a shop's file holds, whatever its format, and the options that settle how to read it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from twin.base.models import Name, Spec
from twin.inspection.report import Report

Holds = Literal["measurements", "inspection", "axis_runs", "transmission_error", "entries", "stock"]


class ReadOptions(Spec):
    encoding: Name | None = None
    """A code page such as cp1251, for a file that is neither Unicode nor Windows-1252."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Settles dates such as 03/04/2026 or 26-03-01."""
    decimal: Literal["point", "comma"] | None = None
    """Settles numbers such as 1,250."""
    sheet: Name | None = None
    """Of a workbook that has several."""
    deviation_unit: Name | None = None
    """Of the deviations in a Klingelnberg file in inches, such as thou."""


@dataclass(slots=True)
class Reading:
    """One measured value. A quantity that is ours is in its own unit; any other is as the file has it."""

    row: int
    """The file's line or the sheet's row, from 1."""
    quantity: str
    value: float
    unit: str | None = None
    sd: float | None = None
    phase_deg: float | None = None
    measured_at: datetime | None = None
    """With its zone."""
    usage_hours: float | None = None
    usage_parts: int | None = None
    origin: str | None = None
    machine: str | None = None
    tool: str | None = None
    part: str | None = None
    """With `machine` and `tool`: what the file says that it was measured on."""
    piece: str | None = None
    """The serial number or batch of an inspected piece."""
    flagged: bool = False
    """The file marks it as not valid. It is shown, but neither summed up nor stored."""


@dataclass(frozen=True)
class EntryRow:
    """A machine, tool or part from a list, with its fields as a job holds them."""

    row: int
    role: Literal["machine", "tool", "part"]
    fields: dict[str, Any]


@dataclass
class Contents:
    format: str
    holds: Holds
    records: list[Reading] = field(default_factory=list)
    """Measurements; or, for an inspection, each characteristic's worst flank, named like `single_pitch_um`."""
    reports: list[Report] = field(default_factory=list)
    """The whole reports of a file that holds more than figures. `records` then has their worst flanks."""
    entries: list[EntryRow] = field(default_factory=list)
    machine_fields: dict[str, Any] = field(default_factory=dict)
    """An axis's curve, a chain's transmission error or a stock, as the table or list that a machine holds."""
    summary: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    """Headers, traces and figures by flank, as plain data."""
    warnings: list[str] = field(default_factory=list)
