"""Replacing all rows of a database with a backup's, within the caller's transaction."""

from sqlalchemy import Connection, Table, func, inspect, select, table

from twin.store.copying import copy_rows
from twin.store.tables import metadata
from twin.store.tables.watch import analysis_jobs, workers

# DBOS runs each workflow id once. Ids left from the replaced records would swallow restored and new work alike.
WORKFLOW_TABLES = (
    "notifications",
    "streams",
    "workflow_events",
    "workflow_events_history",
    "operation_outputs",
    "workflow_input",
    "workflow_output",
    "workflow_status",
)


def record_tables() -> list[Table]:
    """The tables that a restore fills, each after those that it refers to. The list of workers is left out."""
    return [each for each in metadata.sorted_tables if each is not workers]


def shut_out_writers(connection: Connection) -> None:
    """Block other writers until the transaction ends. On SQLite, a writing transaction already does."""
    if connection.dialect.name == "postgresql":
        names = ", ".join(map(connection.dialect.identifier_preparer.format_table, metadata.sorted_tables))
        connection.exec_driver_sql(f"LOCK TABLE {names} IN EXCLUSIVE MODE")


def has_records(connection: Connection) -> bool:
    """Whether anything is stored, apart from the nightly jobs that the schedule adds even to an empty shop."""
    queries = {each: select(1).select_from(each) for each in record_tables()}
    queries[analysis_jobs] = queries[analysis_jobs].where(analysis_jobs.c.kind != "nightly")
    return any(connection.scalar(query.limit(1)) for query in queries.values())


def empty(connection: Connection) -> None:
    present = inspect(connection).get_table_names()
    workflows = [table(name) for name in WORKFLOW_TABLES if name in present and "dbos_migrations" in present]
    doomed = [*workflows, *reversed(metadata.sorted_tables)]
    if connection.dialect.name == "postgresql":
        # Deleting would search the referring tables once for each row.
        connection.exec_driver_sql(f"TRUNCATE {', '.join(each.name for each in doomed)}")
    else:
        for each in doomed:
            connection.execute(each.delete())


def fill(shape: Table, backup: Connection, connection: Connection) -> int:
    """Fill a table from the backup, and count the rows. New rows are numbered on from the last of them."""
    count = copy_rows(shape, backup, connection)
    if connection.dialect.name == "postgresql":
        if (serial := shape.autoincrement_column) is not None:
            sequence = connection.scalar(select(func.pg_get_serial_sequence(shape.name, serial.name)))
            last = connection.scalar(select(func.max(serial))) or 0
            # Unlike setval, this is undone with the transaction.
            connection.exec_driver_sql(f"ALTER SEQUENCE {sequence} RESTART WITH {last + 1}")
        connection.exec_driver_sql(f"ANALYZE {shape.name}")
    return count
