"""The stored records as JSON or CSV, in forms that an import reads back."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic_core import to_json, to_jsonable_python
from sqlalchemy import Connection, Select, select

from twin.base.assets import ROLES
from twin.base.problems import InputError, suggest
from twin.formats.tables.csv_out import csv_chunks
from twin.services.checks.inspections import WITH_NAMES
from twin.services.imports import mappings
from twin.services.imports.rows import Measured
from twin.services.records import events
from twin.services.records.ground_back import IN_STATED_TOTAL, ground_back, is_ground_back
from twin.services.records.measurements import WITH_ASSET
from twin.services.shared.lookup import entry_of
from twin.services.shared.shop import Shop
from twin.services.shared.views import ENTRY_ROLES
from twin.store.queries import latest_revisions
from twin.store.tables.records import checks, entries, inspections, measurements

Row = dict[str, Any]

DUMP_MARK, DUMP_VERSION = "machine_twin_dump", 1
KIND_COLUMN = "twin_record"
MEDIA_TYPES = {"json": "application/json", "csv": "text/csv; charset=utf-8"}
MEASUREMENT_COLUMNS = (*ROLES, *Measured._fields[1:])
CHECK_FIELDS = ("created_at", "as_of", "track_record_warning", "job", "evidence", "result")
EVENT_FIELDS = ("kind", "happened_at", "quantities", "ground_back_mm", "usage_hours", "usage_parts", "note")
ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class Dumped:
    file_name: str
    media_type: str
    chunks: Iterator[bytes]


def dump(shop: Shop, what: str = "all", *, file_format: str = "json") -> Dumped:
    """The records from one consistent view: the latest revisions, and nothing that was retracted."""
    if what not in ("all", *LISTERS):
        raise InputError("what", f"{what!r:.60} is no kind of record; {suggest(what, ('all', *LISTERS))}")
    if file_format not in MEDIA_TYPES:
        raise InputError("format", f"must be json or csv (got {file_format!r:.60})")
    if (what, file_format) == ("all", "csv"):
        raise InputError("what", f"a CSV file holds one kind of record; {suggest('', LISTERS)}")
    chunks = _csv(shop, what) if file_format == "csv" else _json(shop, list(LISTERS) if what == "all" else [what])
    return Dumped(f"twin-{what}.{file_format}", MEDIA_TYPES[file_format], chunks)


def _json(shop: Shop, kinds: list[str]) -> Iterator[bytes]:
    text = bytearray(f'{{"{DUMP_MARK}": {DUMP_VERSION}'.encode())
    with shop.reading() as connection:
        for kind in kinds:
            text += f',\n"{kind}": ['.encode()
            for index, row in enumerate(LISTERS[kind](connection)):
                text += (b",\n" if index else b"\n") + to_json(row, ensure_ascii=True)
                if index % ROWS_AT_ONCE == 0:
                    yield bytes(text)
                    text.clear()
            text += b"]"
    yield bytes(text + b"}\n")


def _csv(shop: Shop, kind: str) -> Iterator[bytes]:
    with shop.reading() as connection:
        rows = map(to_jsonable_python, LISTERS[kind](connection))
        if kind == "measurements":
            yield from csv_chunks(
                MEASUREMENT_COLUMNS, ([row.get(name) for name in MEASUREMENT_COLUMNS] for row in rows)
            )
            return
        flat = [{KIND_COLUMN: kind} | dict(_cells(row, nested=kind != "checks")) for row in rows]
    header = list(dict.fromkeys([KIND_COLUMN, *(name for row in flat for name in row)]))
    yield from csv_chunks(header, ([row.get(name) for name in header] for row in flat))


def _cells(fields: Mapping[str, Any], prefix: str = "", *, nested: bool) -> Iterator[tuple[str, object]]:
    """A record as CSV cells under dotted columns. A cell is JSON, except for text that cannot be taken for JSON."""
    for name, value in fields.items():
        if nested and isinstance(value, dict) and value and not any("." in key for key in value):
            yield from _cells(value, f"{prefix}{name}.", nested=True)
        elif type(value) in (int, float) or (isinstance(value, str) and value and from_cell(value) is value):
            yield prefix + name, value
        else:
            yield prefix + name, json.dumps(value, ensure_ascii=False)


def from_cell(cell: str) -> Any:
    try:
        # Spreadsheets save truth values in capitals.
        return json.loads(cell.lower() if cell in ("TRUE", "FALSE") else cell)
    except (ValueError, RecursionError):
        return cell


def _rows(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[Mapping[Any, Any]]:
    yield from connection.execute(query.execution_options(yield_per=ROWS_AT_ONCE)).mappings()


def _given(row: Mapping[Any, Any], names: tuple[str, ...]) -> Row:
    return {name: row[name] for name in names if row[name] is not None}


def _entries(role: str, connection: Connection) -> Iterator[Row]:
    for row in _rows(connection, latest_revisions(role).order_by(entries.c.folded_name)):
        yield {"name": row["name"]} | row["data"] | ({"retired": True} if row["retired"] else {})


def _measurements(connection: Connection) -> Iterator[Row]:
    for row in _rows(connection, WITH_ASSET.where(measurements.c.retracted_at.is_(None)).order_by(measurements.c.id)):
        yield {row["role"]: row["name"]} | _given(row, Measured._fields[1:])


def _events(connection: Connection) -> Iterator[Row]:
    column = events.WITH_ASSET.selected_columns
    # A dump has no revisions, by which to tell these from the others.
    tools = filter(is_ground_back, map(entry_of, connection.execute(latest_revisions("tool")).mappings().all()))
    held = {event_id for tool in tools for event_id in ground_back(connection, tool).held}
    for row in _rows(connection, events.WITH_ASSET.where(column.retracted_at.is_(None)).order_by(column.id)):
        yield (
            {row["role"]: row["name"]}
            | _given(row, EVENT_FIELDS)
            | ({IN_STATED_TOTAL: True} if row["id"] in held else {})
        )


def _checks(connection: Connection) -> Iterator[Row]:
    for row in _rows(connection, select(checks).where(checks.c.retracted_at.is_(None)).order_by(checks.c.id)):
        yield _given(row, ("name", "verdict", "probability", *CHECK_FIELDS))


def _inspections(connection: Connection) -> Iterator[Row]:
    # A check's number differs from one database to the next. Its time does not.
    query = WITH_NAMES.add_columns(checks.c.created_at.label("checked_at"))
    query = query.outerjoin(checks, (checks.c.id == inspections.c.check_id) & checks.c.retracted_at.is_(None))
    for row in _rows(connection, query.where(inspections.c.retracted_at.is_(None)).order_by(inspections.c.id)):
        yield _given(row, ("checked_at", "part", "piece", "measured_at", "origin", "measured", "report"))


def _mappings(connection: Connection) -> Iterator[Row]:
    return (each.model_dump(exclude={"created_at"}, exclude_none=True) for each in mappings.stored(connection))


# Each kind refers only to those before it.
LISTERS: dict[str, Callable[[Connection], Iterator[Row]]] = {
    **{f"{role}s": partial(_entries, role) for role in ENTRY_ROLES},
    "measurements": _measurements,
    "events": _events,
    "checks": _checks,
    "inspections": _inspections,
    "mappings": _mappings,
}
