"""The tables of accounts, tokens, log-ins and the journal."""

from sqlalchemy import Column, ForeignKey, Index, Table, Text, UniqueConstraint

from twin.store.tables.base import Serial, UtcTime, metadata

accounts = Table(
    "accounts",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("password_hash", Text),
    Column("created_at", UtcTime, nullable=False),
    Column("disabled_at", UtcTime),
    UniqueConstraint("folded_name"),
)

# The kind is "script", or "session" for a log-in to the pages.
tokens = Table(
    "tokens",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False),
    Column("kind", Text, nullable=False),
    Column("label", Text),
    Column("sha256", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("expires_at", UtcTime),
    Column("revoked_at", UtcTime),
    UniqueConstraint("sha256"),
)

# The name is hashed, since people type their password there by mistake.
login_failures = Table(
    "login_failures",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name_sha256", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("failed_at", UtcTime, nullable=False),
    Index("ix_login_failures_time", "failed_at"),
)

# A row for each request or command that wrote, added in the same transaction as what it wrote.
journal = Table(
    "journal",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("written_at", UtcTime, nullable=False),
    Column("author", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("record_id", Text),
    Column("idempotency_key", Text),
    Column("request_sha256", Text),
    UniqueConstraint("author", "idempotency_key"),
)
