"""The database's tables. A change needs a migration and a new `SCHEMA_VERSION`."""

from twin.store.tables import access, derived, records, watch
from twin.store.tables.base import metadata

__all__ = ["SCHEMA_VERSION", "access", "derived", "metadata", "records", "watch"]

SCHEMA_VERSION = "0002"
