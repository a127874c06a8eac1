"""The records, the standings and alerts of saved setups, analysis jobs, accounts and the journal."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
Time = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "entries",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("folded_name", sa.Text, nullable=False),
        sa.Column("latest_revision", sa.Integer, nullable=False),
        sa.Column("created_at", Time, nullable=False),
        sa.UniqueConstraint("role", "folded_name"),
    )
    op.create_table(
        "revisions",
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("revised_at", Time, nullable=False),
        sa.Column("revised_by", sa.Text, nullable=False),
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("data", sa.JSON, nullable=False),
    )
    op.create_table(
        "files",
        sa.Column("sha256", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "imports",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("created_at", Time, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("file_name", sa.Text, nullable=False),
        sa.Column("sha256", sa.Text, sa.ForeignKey("files.sha256"), nullable=False),
        sa.Column("size_bytes", sa.BigInteger, nullable=False),
        sa.Column("format", sa.Text, nullable=False),
        sa.Column("holds", sa.Text, nullable=False),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("added", sa.BigInteger, nullable=False),
        sa.Column("repeated", sa.BigInteger, nullable=False),
        sa.Column("ignored", sa.BigInteger, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("retracted_at", Time),
        sa.Column("retracted_by", sa.Text),
        sa.Column("retraction_reason", sa.Text),
    )
    op.create_index("ix_imports_file", "imports", ["sha256"])
    op.create_table(
        "import_repeats",
        sa.Column("table_name", sa.Text, primary_key=True),
        sa.Column("row_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id"), primary_key=True),
    )
    op.create_table(
        "import_changes",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id"), nullable=False),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), nullable=False),
        sa.Column("field", sa.JSON, nullable=False),
        sa.Column("before", sa.JSON),
        sa.Column("after", sa.JSON),
        sa.Column("applied", sa.Boolean, nullable=False),
    )
    op.create_index("ix_import_changes_import", "import_changes", ["import_id"])
    op.create_index("ix_import_changes_entry", "import_changes", ["entry_id"])
    op.create_table(
        "mappings",
        sa.Column("folded_name", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("quantity", sa.Text),
        sa.Column("unit", sa.Text),
        sa.Column("created_at", Time, nullable=False),
    )
    op.create_table(
        "measurements",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.Column("sd", sa.Double),
        sa.Column("phase_deg", sa.Double),
        sa.Column("measured_at", Time, nullable=False),
        sa.Column("usage_hours", sa.Double),
        sa.Column("usage_parts", sa.BigInteger),
        sa.Column("origin", sa.Text),
        sa.Column("recorded_at", Time, nullable=False),
        sa.Column("recorded_by", sa.Text, nullable=False),
        sa.Column("retracted_at", Time),
        sa.Column("retracted_by", sa.Text),
        sa.Column("retraction_reason", sa.Text),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id")),
    )
    op.create_index(
        "ix_measurements_standing",
        "measurements",
        ["entry_id", "quantity", "measured_at", "id"],
        sqlite_where=sa.text("retracted_at IS NULL"),
        postgresql_where=sa.text("retracted_at IS NULL"),
    )
    op.create_index("ix_measurements_entry", "measurements", ["entry_id", "measured_at", "id"])
    op.create_index("ix_measurements_time", "measurements", ["measured_at", "id"])
    op.create_index("ix_measurements_import", "measurements", ["import_id"])
    op.create_table(
        "checks",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("created_at", Time, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("as_of", Time),
        sa.Column("setup_id", sa.Uuid, sa.ForeignKey("entries.id")),
        sa.Column("name", sa.Text),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("probability", sa.Double),
        sa.Column("provisional", sa.Boolean, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("process", sa.Text, nullable=False),
        sa.Column("model_version", sa.Text, nullable=False),
        sa.Column("job", sa.JSON, nullable=False),
        sa.Column("evidence", sa.JSON, nullable=False),
        sa.Column("result", sa.JSON, nullable=False),
        sa.Column("track_record_warning", sa.Text),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id")),
        sa.Column("retracted_at", Time),
    )
    op.create_index("ix_checks_setup", "checks", ["setup_id", "id"])
    op.create_table(
        "inspections",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("check_id", Serial, sa.ForeignKey("checks.id")),
        sa.Column("part_id", sa.Uuid, sa.ForeignKey("entries.id")),
        sa.Column("machine_id", sa.Uuid, sa.ForeignKey("entries.id")),
        sa.Column("piece", sa.Text),
        sa.Column("measured_at", Time, nullable=False),
        sa.Column("origin", sa.Text),
        sa.Column("measured", sa.JSON, nullable=False),
        sa.Column("recorded_at", Time, nullable=False),
        sa.Column("recorded_by", sa.Text, nullable=False),
        sa.Column("retracted_at", Time),
        sa.Column("retracted_by", sa.Text),
        sa.Column("retraction_reason", sa.Text),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id")),
    )
    op.create_index("ix_inspections_check", "inspections", ["check_id"])
    op.create_index("ix_inspections_part", "inspections", ["part_id", "measured_at"])
    op.create_index("ix_inspections_machine", "inspections", ["machine_id", "measured_at"])
    op.create_index("ix_inspections_import", "inspections", ["import_id"])
    op.create_table(
        "events",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("happened_at", Time, nullable=False),
        sa.Column("quantities", sa.JSON),
        sa.Column("ground_back_mm", sa.Double),
        sa.Column("usage_hours", sa.Double),
        sa.Column("usage_parts", sa.BigInteger),
        sa.Column("note", sa.Text),
        sa.Column("recorded_at", Time, nullable=False),
        sa.Column("recorded_by", sa.Text, nullable=False),
        sa.Column("retracted_at", Time),
        sa.Column("retracted_by", sa.Text),
        sa.Column("retraction_reason", sa.Text),
        sa.Column("import_id", Serial, sa.ForeignKey("imports.id")),
    )
    op.create_index("ix_events_entry", "events", ["entry_id", "happened_at", "id"])
    op.create_index("ix_events_import", "events", ["import_id"])
    op.create_table(
        "setup_assets",
        sa.Column("setup_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
    )
    op.create_index("ix_setup_assets_entry", "setup_assets", ["entry_id"])
    op.create_table(
        "touches",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("setup_id", sa.Uuid, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_touches_setup", "touches", ["setup_id", "id"])
    op.create_table(
        "standings",
        sa.Column("setup_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
        sa.Column("evaluations", sa.BigInteger, nullable=False),
        sa.Column("evaluated_at", Time, nullable=False),
        sa.Column("check_id", Serial, sa.ForeignKey("checks.id")),
        sa.Column("verdict", sa.Text),
        sa.Column("probability", sa.Double),
        sa.Column("provisional", sa.Boolean),
        sa.Column("reason", sa.Text),
        sa.Column("outlook", sa.JSON),
        sa.Column("trouble", sa.Text),
        sa.Column("records_digest", sa.Text),
        sa.Column("job_digest", sa.Text),
    )
    op.create_table(
        "overdue_measurements",
        sa.Column("setup_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), primary_key=True),
        sa.Column("quantity", sa.Text, primary_key=True),
    )
    op.create_index("ix_overdue_measurements_entry", "overdue_measurements", ["entry_id", "quantity"])
    op.create_table(
        "alerts",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("message_id", sa.Uuid, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("entry_id", sa.Uuid, sa.ForeignKey("entries.id"), nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("verdict", sa.Text),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("check_id", Serial, sa.ForeignKey("checks.id")),
        sa.Column("due_at", Time),
        sa.Column("opened_at", Time, nullable=False),
        sa.Column("acknowledged_at", Time),
        sa.Column("acknowledged_by", sa.Text),
        sa.Column("acknowledgement_note", sa.Text),
        sa.Column("closed_at", Time),
    )
    op.create_index(
        "ix_alerts_open",
        "alerts",
        ["entry_id", "kind", "quantity"],
        unique=True,
        sqlite_where=sa.text("closed_at IS NULL"),
        postgresql_where=sa.text("closed_at IS NULL"),
    )
    op.create_index("ix_alerts_closed", "alerts", ["closed_at", "id"])
    op.create_table(
        "deliveries",
        sa.Column("alert_id", Serial, sa.ForeignKey("alerts.id"), primary_key=True),
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("attempted_at", Time, nullable=False),
        sa.Column("last_error", sa.Text),
        sa.Column("delivered_at", Time),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("seen_at", Time, nullable=False),
    )
    op.create_table(
        "analysis_jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("created_at", Time, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
    )
    op.create_index("ix_analysis_jobs_time", "analysis_jobs", ["created_at", "id"])
    op.create_table(
        "analysis_items",
        sa.Column("job_id", sa.Text, sa.ForeignKey("analysis_jobs.id"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("check_id", Serial, sa.ForeignKey("checks.id")),
        sa.Column("trouble", sa.Text),
    )
    op.create_table(
        "accounts",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("folded_name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("password_hash", sa.Text),
        sa.Column("created_at", Time, nullable=False),
        sa.Column("disabled_at", Time),
        sa.UniqueConstraint("folded_name"),
    )
    op.create_table(
        "tokens",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("account_id", Serial, sa.ForeignKey("accounts.id"), nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("label", sa.Text),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("created_at", Time, nullable=False),
        sa.Column("expires_at", Time),
        sa.Column("revoked_at", Time),
        sa.UniqueConstraint("sha256"),
    )
    op.create_table(
        "login_failures",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("name_sha256", sa.Text, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("failed_at", Time, nullable=False),
    )
    op.create_index("ix_login_failures_time", "login_failures", ["failed_at"])
    op.create_table(
        "journal",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("written_at", Time, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("record_id", sa.Text),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_sha256", sa.Text),
        sa.UniqueConstraint("author", "idempotency_key"),
    )
