"""Marking saved setups as due for re-evaluation, in the transaction that changes their records."""

from sqlalchemy import ColumnElement, Connection, select, union

from twin.base.assets import ROLES
from twin.services.shared.lookup import fold
from twin.store.queries import revision_in_force
from twin.store.tables.records import entries, events, import_changes, inspections, measurements
from twin.store.tables.watch import setup_assets, touches


def mark_due(connection: Connection, entry_id: str) -> None:
    """Mark this saved setup as due, or each one that names this asset. Call it after the change."""
    if connection.scalar(select(entries.c.role).where(entries.c.id == entry_id)) == "setup":
        _note_assets(connection, entry_id)
        affected = select(entries.c.id).where(entries.c.id == entry_id)
    else:
        affected = select(setup_assets.c.setup_id).where(setup_assets.c.entry_id == entry_id)
    clear_due_marks(connection, touches.c.setup_id.in_(affected))
    connection.execute(touches.insert().from_select(["setup_id"], affected))


def mark_due_for_import(connection: Connection, import_id: int) -> None:
    """Mark as due the setups of each entry that the import concerns."""
    tables = (measurements, events, import_changes)
    columns = (*(table.c.entry_id for table in tables), inspections.c.machine_id, inspections.c.tool_id)
    concerned = union(*(select(column).where(column.table.c.import_id == import_id) for column in columns))
    for entry_id in filter(None, connection.scalars(concerned).all()):
        mark_due(connection, entry_id)


def clear_due_marks(connection: Connection, which: ColumnElement[bool]) -> None:
    # A locked row is being removed by someone else. Not waiting for it rules out a deadlock.
    free = select(touches.c.id).where(which).with_for_update(skip_locked=True)
    connection.execute(touches.delete().where(touches.c.id.in_(free)))


def _note_assets(connection: Connection, setup_id: str) -> None:
    job = revision_in_force(connection, setup_id, None)["data"]
    connection.execute(setup_assets.delete().where(setup_assets.c.setup_id == setup_id))
    for role in ROLES:
        if isinstance(name := job.get(role), str):
            named = select(entries.c.id).where(entries.c.role == role, entries.c.folded_name == fold(name))
            if asset_id := connection.scalar(named):
                connection.execute(setup_assets.insert(), {"setup_id": setup_id, "entry_id": asset_id})
