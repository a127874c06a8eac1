"""The tables of the shop's records: entries, measurements, events, checks, inspections and imports."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
    Uuid,
    text,
)

from twin.base.authors import author
from twin.store.tables.base import Serial, UtcTime, metadata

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
    Column("revised_by", Text, nullable=False, default=author),
    Column("retired", Boolean, nullable=False),
    Column("data", JSON, nullable=False),
)

# The originals of imports, each kept once.
files = Table(
    "files",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

imports = Table(
    "imports",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("created_at", UtcTime, nullable=False),
    Column("created_by", Text, nullable=False, default=author),
    Column("file_name", Text, nullable=False),
    Column("sha256", ForeignKey("files.sha256"), nullable=False),
    Column("size_bytes", BigInteger, nullable=False),
    Column("format", Text, nullable=False),
    Column("holds", Text, nullable=False),
    Column("options", JSON, nullable=False),
    Column("added", BigInteger, nullable=False),
    Column("repeated", BigInteger, nullable=False),
    Column("ignored", BigInteger, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("retracted_at", UtcTime),
    Column("retracted_by", Text),
    Column("retraction_reason", Text),
    # Empty for an import of version 0.1.0, which took Fp and fp for one name.
    Column("minds_case", Boolean),
    Index("ix_imports_file", "sha256"),
)

# Rows that an import found already stored. It takes them over if the import that added them is retracted.
import_repeats = Table(
    "import_repeats",
    metadata,
    Column("table_name", Text, primary_key=True),
    Column("row_id", BigInteger, primary_key=True, autoincrement=False),
    Column("import_id", ForeignKey("imports.id"), primary_key=True),
)

# What an import said about an entry: one field of it, or with an empty `field` the whole.
import_changes = Table(
    "import_changes",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("import_id", ForeignKey("imports.id"), nullable=False),
    Column("entry_id", ForeignKey("entries.id"), nullable=False),
    Column("field", JSON, nullable=False),
    Column("before", JSON),
    Column("after", JSON),
    Column("applied", Boolean, nullable=False),
    Index("ix_import_changes_import", "import_id"),
    Index("ix_import_changes_entry", "entry_id"),
)

# Other programs' names for our quantities. With no quantity, the name is ignored.
mappings = Table(
    "mappings",
    metadata,
    Column("folded_name", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("quantity", Text),
    Column("unit", Text),
    Column("created_at", UtcTime, nullable=False),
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
    Column("recorded_by", Text, nullable=False, default=author),
    Column("retracted_at", UtcTime),
    Column("retracted_by", Text),
    Column("retraction_reason", Text),
    Column("import_id", ForeignKey("imports.id")),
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
    Index("ix_measurements_import", "import_id"),
)

# Sharpening, repair and replacement, which start a new life for the errors they touch.
events = Table(
    "events",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("entry_id", ForeignKey("entries.id"), nullable=False),
    Column("kind", Text, nullable=False),
    Column("happened_at", UtcTime, nullable=False),
    Column("quantities", JSON),
    Column("ground_back_mm", Double),
    Column("usage_hours", Double),
    Column("usage_parts", BigInteger),
    Column("note", Text),
    Column("recorded_at", UtcTime, nullable=False),
    Column("recorded_by", Text, nullable=False, default=author),
    Column("retracted_at", UtcTime),
    Column("retracted_by", Text),
    Column("retraction_reason", Text),
    Column("import_id", ForeignKey("imports.id")),
    # Only an event that was read from a dump has it: the tool's own `ground_back_mm` already allows for this event.
    Column("in_stated_total", Boolean),
    Index("ix_events_entry", "entry_id", "happened_at", "id"),
    Index("ix_events_import", "import_id"),
)

checks = Table(
    "checks",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("created_at", UtcTime, nullable=False),
    Column("created_by", Text, nullable=False, default=author),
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
    # Apart from the result, which holds only what the job gives and so can be replayed.
    Column("track_record_warning", Text),
    # Only a check that was read from a dump has these.
    Column("import_id", ForeignKey("imports.id")),
    Column("retracted_at", UtcTime),
    Index("ix_checks_setup", "setup_id", "id"),
)

# One inspected piece each.
inspections = Table(
    "inspections",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("check_id", ForeignKey("checks.id")),
    Column("part_id", ForeignKey("entries.id")),
    Column("machine_id", ForeignKey("entries.id")),
    Column("piece", Text),
    Column("measured_at", UtcTime, nullable=False),
    Column("origin", Text),
    Column("measured", JSON, nullable=False),
    Column("recorded_at", UtcTime, nullable=False),
    Column("recorded_by", Text, nullable=False, default=author),
    Column("retracted_at", UtcTime),
    Column("retracted_by", Text),
    Column("retraction_reason", Text),
    Column("import_id", ForeignKey("imports.id")),
    # A `Report` as plain data. `measured` is its worst flanks.
    Column("report", JSON),
    Column("tool_id", ForeignKey("entries.id")),
    # The files of one piece are one inspection. A later file makes a new row that holds them all, and keeps its own
    # share in `own`. The earlier row is retracted in its favour, so `retracted_at` alone says which rows count.
    Column("superseded_by", BigInteger),
    Column("own", JSON(none_as_null=True)),
    Index("ix_inspections_tool", "tool_id", "measured_at"),
    Index("ix_inspections_check", "check_id"),
    Index("ix_inspections_part", "part_id", "measured_at"),
    Index("ix_inspections_machine", "machine_id", "measured_at"),
    Index("ix_inspections_import", "import_id"),
)
