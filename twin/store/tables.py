"""The schema. A change here needs a migration, and a new `SCHEMA_VERSION`."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    Uuid,
    text,
)

SCHEMA_VERSION = "0001"


class UtcTime(TypeDecorator[datetime]):
    """SQLite drops a time's zone, so every time goes in and comes out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("a time to be stored needs a zone")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


# SQLite numbers the rows itself only in a column of the type INTEGER.
Serial = BigInteger().with_variant(Integer(), "sqlite")

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

# Machines, tools, parts and saved setups, told apart by role. What is said about one is in its revisions.
entries = Table(
    "entries",
    metadata,
    Column("id", Uuid(as_uuid=False), primary_key=True),
    Column("role", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False),
    Column("latest_revision", Integer, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    UniqueConstraint("role", "folded_name"),
)

revisions = Table(
    "revisions",
    metadata,
    Column("entry_id", ForeignKey("entries.id"), primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("revised_at", UtcTime, nullable=False),
    Column("retired", Boolean, nullable=False),
    Column("data", JSON, nullable=False),
)

measurements = Table(
    "measurements",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("entry_id", ForeignKey("entries.id"), nullable=False),
    Column("quantity", Text, nullable=False),
    Column("value", Double, nullable=False),
    Column("sd", Double),
    Column("phase_deg", Double),
    Column("measured_at", UtcTime, nullable=False),
    Column("usage_hours", Double),
    Column("usage_parts", BigInteger),
    Column("origin", Text),
    Column("recorded_at", UtcTime, nullable=False),
    Column("retracted_at", UtcTime),
    Column("retraction_reason", Text),
    # Partial, so that finding the newest one never walks over retracted rows.
    Index(
        "ix_measurements_standing",
        "entry_id",
        "quantity",
        "measured_at",
        "id",
        sqlite_where=text("retracted_at IS NULL"),
        postgresql_where=text("retracted_at IS NULL"),
    ),
    Index("ix_measurements_entry", "entry_id", "measured_at", "id"),
    Index("ix_measurements_time", "measured_at", "id"),
)

checks = Table(
    "checks",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("created_at", UtcTime, nullable=False),
    Column("as_of", UtcTime),
    Column("setup_id", ForeignKey("entries.id")),
    Column("name", Text),
    Column("verdict", Text, nullable=False),
    Column("probability", Double),
    Column("provisional", Boolean, nullable=False),
    Column("reason", Text, nullable=False),
    Column("process", Text, nullable=False),
    Column("model_version", Text, nullable=False),
    Column("job", JSON, nullable=False),
    Column("evidence", JSON, nullable=False),
    Column("result", JSON, nullable=False),
    Index("ix_checks_setup", "setup_id", "id"),
)
