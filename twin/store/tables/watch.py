"""The tables for watching saved setups: due marks (`touches`), statuses (`standings`), alerts and analysis jobs."""

from sqlalchemy import JSON, BigInteger, Boolean, Column, Double, ForeignKey, Index, Integer, Table, Text, Uuid, text

from twin.base.authors import author
from twin.store.tables.base import Serial, UtcTime, metadata

# The registered assets that each saved setup names.
setup_assets = Table(
    "setup_assets",
    metadata,
    Column("setup_id", ForeignKey("entries.id"), primary_key=True),
    Column("entry_id", ForeignKey("entries.id"), primary_key=True),
    Index("ix_setup_assets_entry", "entry_id"),
)

# Due marks: a setup is due while it has one. No id is used twice, so removing those already seen loses no later one.
# It has no foreign key, which would make every measurement wait for whoever is revising a setup.
touches = Table(
    "touches",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("setup_id", Uuid(as_uuid=False), nullable=False),
    Index("ix_touches_setup", "setup_id", "id"),
    sqlite_autoincrement=True,
)

# Each saved setup's status, as it was last evaluated.
standings = Table(
    "standings",
    metadata,
    Column("setup_id", ForeignKey("entries.id"), primary_key=True),
    Column("evaluations", BigInteger, nullable=False),
    Column("evaluated_at", UtcTime, nullable=False),
    Column("check_id", ForeignKey("checks.id")),
    Column("verdict", Text),
    Column("probability", Double),
    Column("provisional", Boolean),
    Column("reason", Text),
    Column("outlook", JSON),
    Column("trouble", Text),
    # Digests of what was judged, by which an unchanged setup is told.
    Column("records_digest", Text),
    Column("job_digest", Text),
)

# An alert about an overdue measurement is open while any setup has a row for it here.
overdue_measurements = Table(
    "overdue_measurements",
    metadata,
    Column("setup_id", ForeignKey("entries.id"), primary_key=True),
    Column("entry_id", ForeignKey("entries.id"), primary_key=True),
    Column("quantity", Text, primary_key=True),
    Index("ix_overdue_measurements_entry", "entry_id", "quantity"),
)

# The entry is a saved setup, with an empty `quantity`, or the asset whose measurement is overdue.
alerts = Table(
    "alerts",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("message_id", Uuid(as_uuid=False), nullable=False),
    Column("kind", Text, nullable=False),
    Column("entry_id", ForeignKey("entries.id"), nullable=False),
    Column("quantity", Text, nullable=False),
    Column("verdict", Text),
    Column("message", Text, nullable=False),
    Column("check_id", ForeignKey("checks.id")),
    Column("due_at", UtcTime),
    Column("opened_at", UtcTime, nullable=False),
    Column("acknowledged_at", UtcTime),
    Column("acknowledged_by", Text),
    Column("acknowledgement_note", Text),
    Column("closed_at", UtcTime),
    # `due_at` as people last heard it: when the alert opened, or was acknowledged.
    Column("told_due_at", UtcTime),
    Index(
        "ix_alerts_open",
        "entry_id",
        "kind",
        "quantity",
        unique=True,
        sqlite_where=text("closed_at IS NULL"),
        postgresql_where=text("closed_at IS NULL"),
    ),
    Index("ix_alerts_closed", "closed_at", "id"),
)

# The notes that came after an alert's acknowledgement, which holds its own.
alert_notes = Table(
    "alert_notes",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("alert_id", ForeignKey("alerts.id"), nullable=False),
    Column("written_at", UtcTime, nullable=False),
    Column("author", Text, nullable=False, default=author),
    Column("text", Text, nullable=False),
    Index("ix_alert_notes_alert", "alert_id", "id"),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("alert_id", ForeignKey("alerts.id"), primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("attempts", Integer, nullable=False),
    Column("attempted_at", UtcTime, nullable=False),
    Column("last_error", Text),
    Column("delivered_at", UtcTime),
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("seen_at", UtcTime, nullable=False),
)

analysis_jobs = Table(
    "analysis_jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("created_by", Text, nullable=False, default=author),
    Column("request", JSON, nullable=False),
    Column("total", Integer, nullable=False),
    Index("ix_analysis_jobs_time", "created_at", "id"),
)

analysis_items = Table(
    "analysis_items",
    metadata,
    Column("job_id", ForeignKey("analysis_jobs.id"), primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("check_id", ForeignKey("checks.id")),
    Column("trouble", Text),
)
