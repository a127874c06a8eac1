"""Whole inspection reports, each inspection's tool, derived data, and limits whose symbol has lost its case."""

import re
import unicodedata
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Time = sa.DateTime(timezone=True)
Id = sa.Uuid(as_uuid=False)
inspections = sa.table(
    "inspections",
    *(sa.column(name) for name in ("id", "check_id", "piece", "origin", "retracted_by", "retraction_reason")),
    *(sa.column(name, Id) for name in ("part_id", "tool_id")),
    *(sa.column(name, Time) for name in ("measured_at", "retracted_at")),
    *(sa.column(name, sa.JSON) for name in ("measured", "report")),
    sa.column("superseded_by"),
)
checks = sa.table("checks", sa.column("id"), sa.column("evidence", sa.JSON))

# Version 0.1.0 stored the names of limits in lower case. These may have been Fp, FpT, Ff or Fi″.
AMBIGUOUS = re.compile(r"(fpt?|ff|fi''|f''i)([ _](?:um|μm|mm|in))?")
PRIMES = str.maketrans({"′": "'", "’": "'", '"': "''", "”": "''"})
HOLDING_LIMITS = {
    "revisions": (("entry_id", "revision"), ("data",)),
    "checks": (("id",), ("job",)),
    "import_changes": (("id",), ("before", "after")),
    "analysis_jobs": (("id",), ("request",)),
}


def upgrade() -> None:
    with op.batch_alter_table("inspections") as table:
        table.add_column(sa.Column("report", sa.JSON))
        table.add_column(sa.Column("tool_id", sa.Uuid))
        table.add_column(sa.Column("superseded_by", sa.BigInteger))
        table.add_column(sa.Column("own", sa.JSON))
        table.create_foreign_key(op.f("fk_inspections_tool_id"), "entries", ["tool_id"], ["id"])
    op.add_column("imports", sa.Column("minds_case", sa.Boolean))
    op.create_index("ix_inspections_tool", "inspections", ["tool_id", "measured_at"])
    op.create_table(
        "derived",
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("made_at", Time, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_derived")),
    )
    op.create_index("ix_derived_made", "derived", ["made_at"])
    op.add_column("events", sa.Column("in_stated_total", sa.Boolean))
    _extend_alerts()
    connection = op.get_bind()
    _fill_reports(connection)
    _fill_tools(connection)
    _count_each_piece_once(connection)
    _set_ambiguous_limits_aside(connection)


def _extend_alerts() -> None:
    op.add_column("alerts", sa.Column("told_due_at", Time))
    op.create_table(
        "alert_notes",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("alert_id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("written_at", Time, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["alert_id"], ["alerts.id"], name=op.f("fk_alert_notes_alert_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_alert_notes")),
    )
    op.create_index("ix_alert_notes_alert", "alert_notes", ["alert_id", "id"])


def _fill_reports(connection: sa.Connection) -> None:
    column = inspections.c
    for row in connection.execute(sa.select(column.id, column.piece, column.measured_at, column.measured)).all():
        moment = row.measured_at.astimezone(UTC) if row.measured_at.tzinfo else row.measured_at.replace(tzinfo=UTC)
        figures = [
            {"characteristic": name.removesuffix("_um"), "value_um": value, "sign_known": False}
            for name, value in row.measured.items()
            if name.endswith("_um")
        ]
        report: dict[str, Any] = {"measured_at": moment.isoformat().replace("+00:00", "Z"), "figures": figures}
        report |= {"pitch_um": {}, "traces": [], "of_another_gear": False} | ({"piece": row.piece} if row.piece else {})
        connection.execute(inspections.update().where(column.id == row.id).values(report=report))


def _fill_tools(connection: sa.Connection) -> None:
    inspected = sa.select(checks).where(checks.c.id.in_(sa.select(inspections.c.check_id)))
    for check_id, evidence in connection.execute(inspected).all():
        if tool_id := evidence.get("tool", {}).get("id"):
            connection.execute(inspections.update().where(inspections.c.check_id == check_id).values(tool_id=tool_id))


def _count_each_piece_once(connection: sa.Connection) -> None:
    """A piece's traces give way to its printed results, where those hold the same characteristics."""
    column = inspections.c

    def standing(origin: str) -> dict[tuple[Any, ...], Any]:
        piece = (column.check_id, column.part_id, column.piece, column.measured_at)
        query = sa.select(*piece, column.id, column.measured)
        rows = connection.execute(query.where(column.origin == origin, column.retracted_at.is_(None)))
        return {tuple(row[: len(piece)]): row for row in rows}

    printed = standing("Klingelnberg results")
    for piece, traced in standing("Klingelnberg traces").items():
        if (results := printed.get(piece)) and traced.measured.keys() <= results.measured.keys():
            marks = {"superseded_by": results.id, "retracted_at": datetime.now(UTC), "retracted_by": "upgrade"}
            marks["retraction_reason"] = f"It is now part of inspection {results.id}."
            connection.execute(inspections.update().where(column.id == traced.id).values(marks))


def _set_ambiguous_limits_aside(connection: sa.Connection) -> None:
    """In capitals, such a name is no symbol. It is then not judged, as before, and the result says why."""
    for name, (keys, holders) in HOLDING_LIMITS.items():
        for holder in holders:
            data = sa.column(holder, sa.JSON)
            table = sa.table(name, *map(sa.column, keys), data)
            for *key, stored in connection.execute(
                sa.select(table).where(sa.cast(data, sa.Text).like('%"limits"%'))
            ).all():
                if (renamed := _renamed(stored)) != stored:
                    same_row = (table.c[each] == value for each, value in zip(keys, key, strict=True))
                    connection.execute(table.update().where(*same_row).values({holder: renamed}))


def _renamed(data: Any, under: str = "") -> Any:
    if isinstance(data, list):
        return [_renamed(each) for each in data]
    if not isinstance(data, dict):
        return data
    return {_in_capitals(key) if under == "limits" else key: _renamed(value, key) for key, value in data.items()}


def _in_capitals(name: str) -> str:
    match = AMBIGUOUS.fullmatch(unicodedata.normalize("NFKC", name).translate(PRIMES))
    return match[1].upper().replace("F''I", "FI''") + (match[2] or "") if match else name
