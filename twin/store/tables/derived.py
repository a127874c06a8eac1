"""The table of what can be computed again from the records. Any row may be deleted at any time."""

from sqlalchemy import Column, Index, LargeBinary, Table, Text

from twin.store.tables.base import UtcTime, metadata

derived = Table(
    "derived",
    metadata,
    # A digest of all that the content depends on, so a row never goes stale: it only falls out of use.
    Column("key", Text, primary_key=True),
    Column("made_at", UtcTime, nullable=False),
    Column("content", LargeBinary, nullable=False),
    Index("ix_derived_made", "made_at"),
)
