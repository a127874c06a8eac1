"""One inspection for each piece: a row that completes an earlier one supersedes it, and holds both."""

from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import Connection, select

from twin.base.authors import author
from twin.inspection.report import Report
from twin.services.records.due_marks import mark_due
from twin.services.shared.times import now
from twin.store.tables.records import import_repeats, inspections

Row = dict[str, Any]

OWN = ("measured", "report", "origin")
"""What one file or one request gave."""
SHARED = ("check_id", "part_id", "machine_id", "tool_id", "piece", "measured_at")
CHECKER = "Klingelnberg "


def has_detail(row: Mapping[Any, Any]) -> bool:
    """Whether it may be one of several files of a piece."""
    report = row["report"] or {}
    return bool(report.get("traces") or report.get("pitch_um") or _is_from_checker(row))


def insert_piece(connection: Connection, row: Row) -> tuple[int, list[int]]:
    """Store an inspection. Gives its number, and those of the inspections that it supersedes."""
    column = inspections.c
    same = (column[name] == row[name] for name in ("check_id", "part_id", "piece", "measured_at"))
    query = select(inspections).where(*same, column.retracted_at.is_(None)).order_by(column.id.desc())
    whole, superseded = row, []
    for earlier in connection.execute(query).mappings().all():
        if _belong_together(earlier, whole):
            whole = whole | _merged(earlier, whole) | {"own": {name: row[name] for name in OWN}}
            superseded.append(earlier["id"])
    number = connection.scalars(inspections.insert().returning(column.id), whole | {"recorded_at": now()}).one()
    if superseded:
        _supersede(connection, superseded, number, f"It is now part of inspection {number}.")
    return number, superseded


def withdraw_import(connection: Connection, import_id: int) -> int:
    """Store anew what others gave to the pieces that this import shares with them, and count those pieces.

    Call it before the import's own rows are retracted.
    """
    column = inspections.c
    shared = column.superseded_by.is_not(None) | column.id.in_(select(column.superseded_by))
    heads = {
        _latest(connection, each)
        for each in connection.scalars(select(column.id).where(column.import_id == import_id, shared)).all()
    }
    kept = 0
    for head in sorted(heads):
        shares = _shares(connection, head)
        others = [each for each in shares if each["import_id"] != import_id]
        if shares[-1]["retracted_at"] is not None or not others:
            continue
        marks = _marks(f"Import {import_id}, which gave a part of it, was retracted.")
        connection.execute(inspections.update().where(column.id == head).values(marks))
        for share in others:
            row = {name: share[name] for name in (*SHARED, *OWN, "import_id", "recorded_by")} | (share["own"] or {})
            number, _ = insert_piece(connection, row)
            repeats = (import_repeats.c.table_name == inspections.name, import_repeats.c.row_id == share["id"])
            connection.execute(import_repeats.update().where(*repeats).values(row_id=number))
        kept += 1
    return kept


def mark_setups_due(connection: Connection, rows: Iterable[Mapping[Any, Any]]) -> None:
    """What is learned of these inspections' machines and tools has changed."""
    for entry_id in sorted({row[name] for row in rows for name in ("machine_id", "tool_id")} - {None}):
        mark_due(connection, entry_id)


def _is_from_checker(row: Mapping[Any, Any]) -> bool:
    return (row["origin"] or "").startswith(CHECKER) and row["origin"].endswith(("results", "traces"))


def _belong_together(earlier: Mapping[Any, Any], later: Row) -> bool:
    # The checker stamps both of a piece's files with the second at which it began.
    if _is_from_checker(earlier) and _is_from_checker(later):
        return True
    if not (has_detail(earlier) or has_detail(later)):
        return False
    return Report.model_validate(earlier["report"]).completes(Report.model_validate(later["report"]))


def _merged(earlier: Mapping[Any, Any], later: Row) -> Row:
    first, second = (Report.model_validate(each["report"]) for each in (earlier, later))
    if second.gear and (second.figures or earlier["origin"] == later["origin"]):
        # Version 0.1.0 kept only the worst magnitudes of this same file.
        first = first.model_copy(update={"figures": [each for each in first.figures if each.flank or each.sign_known]})
    # The checker's printed figures hold over ours from its traces.
    printed_last = (later, earlier) if first.figures and not second.figures else (earlier, later)
    origin = later["origin"] or earlier["origin"]
    if _is_from_checker(earlier) and _is_from_checker(later) and earlier["origin"] != origin:
        origin = f"{CHECKER}results and traces"
    measured = printed_last[0]["measured"] | printed_last[1]["measured"]
    return {"report": first.merged(second).as_data(), "measured": measured, "origin": origin}


def _marks(reason: str) -> Row:
    return {"retracted_at": now(), "retracted_by": author(), "retraction_reason": reason}


def _supersede(connection: Connection, numbers: list[int], by: int, reason: str) -> None:
    earlier = inspections.update().where(inspections.c.id.in_(numbers))
    connection.execute(earlier.values(_marks(reason) | {"superseded_by": by}))


def _latest(connection: Connection, number: int) -> int:
    later = connection.scalar(select(inspections.c.superseded_by).where(inspections.c.id == number))
    return number if later is None else _latest(connection, later)


def _shares(connection: Connection, number: int) -> list[Row]:
    """This row, after all those that it holds."""
    column = inspections.c
    held = connection.scalars(select(column.id).where(column.superseded_by == number).order_by(column.id)).all()
    row = connection.execute(select(inspections).where(column.id == number)).mappings().one()
    return [*(share for each in held for share in _shares(connection, each)), dict(row)]
