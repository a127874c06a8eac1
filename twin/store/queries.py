"""The look-ups that every check makes."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, Select, bindparam, select

from twin.store.tables import entries, measurements, revisions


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


def newest_measurement(entry_id: str, as_of: datetime | None) -> Select[*tuple[Any, ...]]:
    """One seek in `ix_measurements_standing`, for the parameter `quantity`."""
    column = measurements.c
    query = (
        select(measurements)
        .where(column.entry_id == entry_id, column.quantity == bindparam("quantity"), column.retracted_at.is_(None))
        .order_by(column.measured_at.desc(), column.id.desc())
        .limit(1)
    )
    return query if as_of is None else query.where(column.measured_at <= as_of)


def newest_measurements(
    connection: Connection, entry_id: str, quantities: Iterable[str], as_of: datetime | None
) -> list[RowMapping]:
    query = newest_measurement(entry_id, as_of)
    found = (connection.execute(query, {"quantity": quantity}).mappings().first() for quantity in quantities)
    return [row for row in found if row is not None]
