"""Entries with their revisions, measurements and checks."""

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
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("data", sa.JSON, nullable=False),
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
        sa.Column("retracted_at", Time),
        sa.Column("retraction_reason", sa.Text),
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
    op.create_table(
        "checks",
        sa.Column("id", Serial, primary_key=True),
        sa.Column("created_at", Time, nullable=False),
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
    )
    op.create_index("ix_checks_setup", "checks", ["setup_id", "id"])
