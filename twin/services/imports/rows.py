"""Adding only the rows that are new. A stored row matches at most one of the file's, so equal readings are kept."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from pydantic_core import to_jsonable_python
from sqlalchemy import ColumnElement, Table, select

from twin.base.authors import author
from twin.services.checks.pieces import has_detail, insert_piece
from twin.services.imports.run import ImportRun
from twin.services.shared.times import now
from twin.store.bulk import insert_columns
from twin.store.tables.records import import_repeats, imports, inspections, measurements

ROWS_AT_ONCE = 5000
MOST_NEAR_MATCHES = 50
RETRACTED = "retracted"


class Measured(NamedTuple):
    entry_id: str
    quantity: str
    measured_at: datetime
    value: float
    sd: float | None
    phase_deg: float | None
    usage_hours: float | None
    usage_parts: int | None
    origin: str | None


def rounded(value: float) -> float:
    """The value to 12 digits, since a change of unit disturbs the last ones."""
    return float(f"{value:.12g}")


def not_withdrawn(table: Table) -> ColumnElement[bool]:
    """The rows that no retracted import brought. One retracted singly counts, so it is not imported again."""
    withdrawn = select(imports.c.id).where(imports.c.retracted_at.is_not(None))
    return table.c.import_id.is_(None) | table.c.import_id.not_in(withdrawn)


def add_measurements(run: ImportRun, rows: Sequence[Measured]) -> None:
    series: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        series[row.entry_id, row.quantity].append(index)
    known: dict[int, int] = {}
    compared = 0
    for indexes in series.values():
        known.update(_matches(run, rows, indexes))
        compared += len(indexes)
        run.progress("Comparing", compared / len(rows))
    note_repeats(run, measurements, list(known.values()))
    new = [row for index, row in enumerate(rows) if index not in known]
    run.added += len(new)
    if run.dry_run:
        return
    shared = {"import_id": run.import_id, "recorded_at": now(), "recorded_by": author()}
    for start in range(0, len(new), ROWS_AT_ONCE):
        columns = zip(*new[start : start + ROWS_AT_ONCE], strict=True)
        insert_columns(run.connection, measurements, dict(zip(Measured._fields, columns, strict=True)), shared=shared)
        run.progress("Storing", min((start + ROWS_AT_ONCE) / len(new), 1))


def _matches(run: ImportRun, rows: Sequence[Measured], indexes: list[int]) -> Iterator[tuple[int, int]]:
    """Pairs of a file's row and the id of the stored one that it repeats, for one quantity of one asset."""
    column, first = measurements.c, rows[indexes[0]]
    times = [rows[index].measured_at for index in indexes]
    query = (
        select(column.id, column.measured_at, column.value, *(column[name] for name in Measured._fields[4:8]))
        .where(column.entry_id == first.entry_id, column.quantity == first.quantity)
        .where(column.measured_at.between(min(times), max(times)), not_withdrawn(measurements))
        .order_by(column.retracted_at.is_(None), column.id.desc())
    )
    stored: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for row_id, measured_at, value, *extras in run.connection.execute(query):
        stored[measured_at, rounded(value), *_rounded_extras(extras)].append(row_id)
    if not stored:
        return
    unmatched = []
    for index in indexes:
        row = rows[index]
        key = (row.measured_at, rounded(row.value), *_rounded_extras(row[4:8]))
        if ids := stored.get(key):
            yield index, ids.pop()
        else:
            unmatched.append((index, key))
    # What remains may differ only in a field that one side leaves out, as a typed row often does.
    near = defaultdict(list)
    for full_key, ids in stored.items():
        if ids:
            near[full_key[:2]].append((full_key, ids))
    for index, key in unmatched:
        for other, ids in near.get(key[:2], [])[:MOST_NEAR_MATCHES]:
            if ids and all(ours == theirs or None in (ours, theirs) for ours, theirs in zip(key, other, strict=True)):
                yield index, ids.pop()
                break


def _rounded_extras(extras: Sequence[float | None]) -> list[float | None]:
    return [extra and rounded(extra) for extra in extras]


def add_inspections(run: ImportRun, rows: Sequence[dict[str, Any]]) -> None:
    """Store the new inspections. One with no time repeats any stored one with the same piece and figures."""
    stored: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    detailed: set[tuple[Any, ...]] = set()
    column = inspections.c
    for check_id, part_id in {(row["check_id"], row["part_id"]) for row in rows}:
        query = select(inspections).where(column.check_id == check_id, column.part_id == part_id)
        query = query.where(not_withdrawn(inspections)).order_by(column.retracted_at.is_(None), column.id.desc())
        for found in run.connection.execute(query).mappings():
            for key in _identities(dict(found)):
                stored[key].append(found["id"])
            if has_detail(found):
                detailed.add(_piece(found))
    repeats: set[int] = set()
    new = []
    for row in rows:
        ids = stored.get(_identity(row)) or stored.get((*_identity(row)[:-1], RETRACTED), [])
        if not ids and not has_detail(row):
            # The same figures may have been stored without their flanks.
            ids = stored.get(_identity(row | {"report": None}), [])
        while ids and ids[-1] in repeats:
            ids.pop()
        if ids:
            repeats.add(ids.pop())
        else:
            moment = row["measured_at"] or run.first_seen
            report = row["report"] | {"measured_at": to_jsonable_python(moment.astimezone(UTC))}
            new.append(row | {"measured_at": moment, "report": report, "import_id": run.import_id})
    note_repeats(run, inspections, list(repeats))
    run.added += len(new)
    detailed.update(_piece(row) for row in new if has_detail(row))
    if (plain := [row for row in new if _piece(row) not in detailed]) and not run.dry_run:
        run.connection.execute(inspections.insert().values(recorded_at=now()), plain)
    for row in (row for row in new if _piece(row) in detailed):
        for number in insert_piece(run.connection, row)[1]:
            run.warn(f"Inspection {number} is of the same piece, so the two count as one.")


def _piece(row: Mapping[Any, Any]) -> tuple[Any, ...]:
    return row["check_id"], row["part_id"], row["piece"], row["measured_at"]


def _identity(row: Mapping[Any, Any]) -> tuple[Any, ...]:
    """The piece, its worst figures, and last a digest of all else that its report holds."""
    figures = frozenset((name, rounded(value)) for name, value in row["measured"].items())
    report = row["report"] or {}
    detail = [report.get(name) or None for name in ("gear", "pitch_um", "traces", "thickness")]
    detail.append([each for each in report.get("figures", []) if each.get("flank")])
    return *_piece(row), figures, hashlib.sha256(json.dumps(detail, sort_keys=True).encode()).digest()


def _identities(found: dict[str, Any]) -> set[tuple[Any, ...]]:
    """Those that a stored row answers to: whole and as its own file gave it, each with its time and without."""
    forms = (found | share | time for share in ({}, found["own"] or {}) for time in ({}, {"measured_at": None}))
    keys = set(map(_identity, forms))
    if found["retracted_at"] is not None and found["superseded_by"] is None and not (found["report"] or {}).get("gear"):
        # Version 0.1.0 kept only a file's worst flanks. Reading it whole must not bring a retracted piece back.
        keys |= {(*key[:-1], RETRACTED) for key in keys}
    return keys


def note_repeats(run: ImportRun, table: Table, row_ids: Sequence[int]) -> None:
    run.repeated += len(row_ids)
    retracted = select(table.c.id).where(table.c.retracted_at.is_not(None), not_withdrawn(table))
    if table is inspections:
        retracted = retracted.where(table.c.superseded_by.is_(None))
    if row_ids and (count := len(set(run.connection.scalars(retracted)).intersection(row_ids))):
        run.warn(f"Of the {table.name} in this file, {count:,} had been retracted one by one, and still are.")
    if row_ids and not run.dry_run:
        shared = {"table_name": table.name, "import_id": run.import_id}
        insert_columns(run.connection, import_repeats, {"row_id": sorted(row_ids)}, shared=shared)
