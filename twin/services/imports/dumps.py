"""Reading back what `exports` wrote. A CSV of measurements is a plain table, and needs none of this."""

import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator
from sqlalchemy import select

from twin.base.models import Name, Spec, Text, parse
from twin.base.problems import InputError, NotFoundError, suggest
from twin.formats.tables.csv_out import from_text
from twin.formats.text import decode
from twin.inspection.report import Report
from twin.services.checks import inspections
from twin.services.checks.checks import SUMMARY_OF_RESULT
from twin.services.imports import mappings
from twin.services.imports.entry_changes import register
from twin.services.imports.events import add_events
from twin.services.imports.exports import DUMP_MARK, DUMP_VERSION, KIND_COLUMN, LISTERS, from_cell
from twin.services.imports.letter_case import alike_but_for_case, spelling, symbols_in
from twin.services.imports.lost_case import with_ambiguous_limits_set_aside
from twin.services.imports.rows import Measured, add_inspections, add_measurements, note_repeats
from twin.services.imports.run import ImportRun
from twin.services.records.measurements import NewMeasurement, require_measurable
from twin.services.shared.lookup import find, find_id, is_storable, sources_of
from twin.services.shared.times import read_time
from twin.services.shared.views import ENTRY_ROLES, EntryRole, Evidence
from twin.store.tables.records import checks, measurements
from twin.verdict.result import Result

Placed = list[tuple[str, Any]]
Time = Annotated[datetime, BeforeValidator(lambda given: read_time(given, field=""))]
AnyTime = Annotated[datetime, BeforeValidator(lambda given: read_time(given, field="", future=True))]

JSON_START = re.compile(rf'\s*\{{\s*"{DUMP_MARK}"')
CSV_START = re.compile(rf'"?{KIND_COLUMN}"?([,;\t]|\s*$)')
LONGEST_CELL = 50_000_000


@dataclass(frozen=True)
class Dump:
    format: str
    records: dict[str, Placed]
    """By kind, each with its place in the file."""
    holds: str = "dump"


class DumpedMapping(Spec):
    name: Name
    quantity: Name | None = None
    unit: Name | None = None


class DumpedCheck(Spec):
    name: Name | None = None
    verdict: str | None = None
    probability: float | None = None
    created_at: Time
    as_of: AnyTime | None = None
    track_record_warning: Text | None = None
    job: dict[str, Any]
    evidence: dict[EntryRole, Evidence]
    result: Result


def read_dump(content: bytes, *, label: str) -> Dump | None:
    """The contents of a dump, or None for any other file."""
    start = content[:200].replace(b"\0", b"").decode("ascii", "ignore")
    if JSON_START.match(start):
        return Dump("json", _from_json(decode(content, label=label), label))
    if found := CSV_START.match(start):
        try:
            return Dump("csv", _from_csv(decode(content, label=label), found[1].strip(" \r\n") or ","))
        except csv.Error as error:
            raise InputError(label, f"is not valid CSV: {error}") from None
    return None


def _from_json(text: str, label: str) -> dict[str, Placed]:
    try:
        tables = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(label, f"is not valid JSON: {error}") from None
    if tables.pop(DUMP_MARK) != DUMP_VERSION:
        raise InputError(label, "was written by a newer version of Machine Twin")
    for kind, rows in tables.items():
        if not isinstance(rows, list):
            raise InputError(label, f"{kind!r:.60} must be a list of records")
        _require_kind(kind, label)
    return {kind: [(f"{kind}, row {row}", each) for row, each in enumerate(rows, 1)] for kind, rows in tables.items()}


def _from_csv(text: str, delimiter: str) -> dict[str, Placed]:
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    header, *rows = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    records: dict[str, Placed] = {}
    for number, row in enumerate(rows, start=2):
        if not any(row):
            continue
        if len(row) != len(header):
            raise InputError(f"row {number}", f"has {len(row)} cells, and the header has {len(header)}")
        _require_kind(row[0], f"row {number}")
        fields: dict[str, Any] = {}
        for column, cell in zip(header[1:], row[1:], strict=True):
            if cell:
                *path, name = column.split(".")
                table = fields
                for step in path:
                    if not isinstance(table := table.setdefault(step, {}), dict):
                        raise InputError(f"row {number}", f"{column!r:.60} clashes with the column {step!r:.60}")
                table[name] = from_cell(from_text(cell))
        records.setdefault(row[0], []).append((f"row {number}", fields))
    return records


def _require_kind(kind: str, place: str) -> None:
    if kind not in LISTERS:
        raise InputError(place, f"{kind!r:.60} is no kind of record; {suggest(kind, LISTERS)}")


def add_dump(run: ImportRun, dump: Dump) -> None:
    def records(kind: str) -> Iterator[tuple[str, dict[str, Any]]]:
        placed = dump.records.get(kind, [])
        for done, (place, fields) in enumerate(placed):
            if done % 1000 == 0:
                run.progress(f"Checking {kind}", done / len(placed))
            if _is_plain_table(fields):
                run.show({"record": kind} | {name: each for name, each in fields.items() if not isinstance(each, dict)})
                yield place, fields
            else:
                run.refuse(place, "must be a table of fields, with finite numbers and plain text")

    for role in ENTRY_ROLES:
        for place, fields in records(f"{role}s"):
            with run.at(place):
                retired = fields.pop("retired", False) is True
                register(run, role, with_ambiguous_limits_set_aside(fields), retired=retired)
    _add_measurements(run, records("measurements"))
    add_events(run, records("events"))
    _add_checks(run, records("checks"))
    pieces = []
    for place, fields in records("inspections"):
        with run.at(place):
            pieces.append(_inspection(run, fields))
    add_inspections(run, pieces)
    known, dumped = mappings.remembered(run.connection), list(records("mappings"))
    by_case = alike_but_for_case(str(fields.get("name")) for _, fields in dumped if isinstance(fields, dict))
    for place, fields in dumped:
        with run.at(place):
            new = parse(DumpedMapping, fields)
            meaning = mappings.Meaning(new.quantity, new.unit)
            minds_case = spelling(new.name) in by_case or bool(symbols_in(new.name))
            if (rule := known.find(new.name, exact=minds_case)) is None:
                mappings.remember(run.connection, mappings.Rule(new.name, meaning, minds_case))
                run.added += 1
                continue
            run.repeated += 1
            if rule.meaning != meaning:
                run.warn(f"{new.name!r} is mapped otherwise here, and stays so.")


def _is_plain_table(fields: Any) -> bool:
    try:
        text = json.dumps(fields, allow_nan=False, ensure_ascii=False)
    except (ValueError, RecursionError):
        return False
    return isinstance(fields, dict) and is_storable(text) and "\\u0000" not in text.replace("\\\\", "")


def _add_measurements(run: ImportRun, records: Iterator[tuple[str, dict[str, Any]]]) -> None:
    asset_named = cache(lambda role, name: (entry := find(run.connection, role, name), sources_of(entry)))
    rows = []
    for place, fields in records:
        with run.at(place):
            if fields.get("measured_at") is None:
                raise InputError("measured_at", "is required")
            new = parse(NewMeasurement, fields)
            asset, sources = asset_named(new.role, getattr(new, new.role))
            require_measurable(asset, sources, new)
            rows.append(Measured(asset.id, *(getattr(new, name) for name in Measured._fields[1:])))
    add_measurements(run, rows)


def _add_checks(run: ImportRun, records: Iterator[tuple[str, dict[str, Any]]]) -> None:
    unretracted = select(checks.c.created_at, checks.c.id).where(checks.c.retracted_at.is_(None))
    stored = {created_at: check_id for created_at, check_id in run.connection.execute(unretracted)}  # noqa: C416
    repeats = set()
    for place, fields in records:
        with run.at(place):
            new = parse(DumpedCheck, fields | {"job": with_ambiguous_limits_set_aside(fields.get("job"))})
            if new.created_at in stored:
                repeats.add(stored[new.created_at])
                continue
            result, evidence = json.loads(new.result.model_dump_json()), _evidence_here(run, new)
            row = new.model_dump(include={"name", "created_at", "as_of", "track_record_warning", "job"})
            row |= {name: result[name] for name in SUMMARY_OF_RESULT} | {"result": result, "evidence": evidence}
            row |= {"setup_id": evidence.get("setup", {}).get("id"), "import_id": run.import_id}
            run.connection.execute(checks.insert(), row)
            run.added += 1
    note_repeats(run, checks, list(repeats))


def _evidence_here(run: ImportRun, check: DumpedCheck) -> dict[str, Any]:
    """A check's evidence with this database's ids. A measurement that is not here is left out."""
    evidence: dict[str, Any] = {}
    column = measurements.c
    for role, used in check.evidence.items():
        entry_id, ids = find_id(run.connection, role, used.name), {}
        for quantity in used.measurements:
            with suppress(KeyError, TypeError, ValueError):
                size = check.job[role]["errors"][quantity]
                same = select(column.id).where(column.entry_id == entry_id, column.quantity == quantity)
                same = same.where(column.measured_at == read_time(size["measured_at"], field=""))
                same = same.where(column.value == float(size["value"])).order_by(column.id.desc())
                if found := run.connection.scalar(same):
                    ids[quantity] = found
        evidence[role] = used.model_dump() | {"id": entry_id, "measurements": ids}
    return evidence


def _inspection(run: ImportRun, fields: dict[str, Any]) -> dict[str, Any]:
    checked_at, check_id = fields.pop("checked_at", None), None
    if checked_at is not None:
        then = select(checks.c.id).where(checks.c.created_at == read_time(checked_at, field="checked_at"))
        if (check_id := run.connection.scalar(then.where(checks.c.retracted_at.is_(None)))) is None:
            raise NotFoundError("checked_at", f"there is no check of {checked_at}; import the checks first")
    if fields.get("measured_at") is None:
        raise InputError("measured_at", "is required")
    report = fields.pop("report", None)
    new = parse(inspections.NewInspection, fields)
    part_id = find_id(run.connection, "part", new.part) if new.part else None
    row = inspections.row_of(inspections.subject_of(run.connection, check_id=check_id, part_id=part_id), new)
    if report is None:
        # Version 0.1.0 kept neither flanks nor the signs of a checker's slopes.
        report = row["report"] | {"figures": [each | {"sign_known": False} for each in row["report"]["figures"]]}
    return row | {"report": parse(Report, report, at="report").as_data()}
