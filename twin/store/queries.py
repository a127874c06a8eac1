"""The look-ups that every check makes."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, Select, Text, bindparam, literal, select, tuple_

from twin.store.tables.base import UtcTime
from twin.store.tables.records import entries, measurements, revisions

END_OF_TIME = datetime(9000, 1, 1, tzinfo=UTC)


def all_revisions() -> Select[*tuple[Any, ...]]:
    return select(entries, revisions).join_from(entries, revisions)


def latest_revisions(role: str) -> Select[*tuple[Any, ...]]:
    return all_revisions().where(entries.c.role == role, revisions.c.revision == entries.c.latest_revision)


def revision_in_force(connection: Connection, entry_id: str, as_of: datetime | None) -> RowMapping:
    """The last revision made by then. Before it was registered, an entry is taken as first described."""
    query = all_revisions().where(entries.c.id == entry_id).order_by(revisions.c.revision.desc()).limit(1)
    if as_of is not None:
        query = query.where((revisions.c.revised_at <= as_of) | (revisions.c.revision == 1))
    return connection.execute(query).mappings().one()


def newest_measurements(
    connection: Connection, entry_id: str, quantities: Iterable[str], as_of: datetime | None
) -> list[RowMapping]:
    """The newest valid measurement of each quantity, by one seek in `ix_measurements_standing` for each."""
    column = measurements.c
    wanted = bindparam("quantity", type_=Text)
    latest = literal(as_of or END_OF_TIME, UtcTime)
    # Asked for a quantity by equality, PostgreSQL may walk an index on time until it meets one. Asked for the last
    # row up to (quantity, time), it has only this index to take the order from.
    query = (
        select(measurements)
        .where(column.entry_id == entry_id, column.retracted_at.is_(None))
        .where(tuple_(column.quantity, column.measured_at) <= tuple_(wanted, latest))
        .order_by(column.quantity.desc(), column.measured_at.desc(), column.id.desc())
        .limit(1)
    )
    found = ((name, connection.execute(query, {"quantity": name}).mappings().first()) for name in quantities)
    return [row for name, row in found if row is not None and row["quantity"] == name]
