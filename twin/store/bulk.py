"""Inserting very many rows, without SQLAlchemy's work on each one."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

from sqlalchemy import Connection, Table


def insert_columns(
    connection: Connection, table: Table, columns: Mapping[str, Sequence[Any]], *, shared: Mapping[str, Any]
) -> None:
    """Insert rows given as columns. `shared` has the values that all rows have in common."""
    dialect = connection.dialect

    def for_driver(name: str, values: Sequence[Any]) -> Sequence[Any]:
        convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
        if convert is None:
            return values
        converted = {value: convert(value) for value in set(values)}
        return [converted[value] for value in values]

    own = [for_driver(name, values) for name, values in columns.items()]
    common = [repeat(for_driver(name, [value])[0]) for name, value in shared.items()]
    names = [dialect.identifier_preparer.quote(table.c[name].name) for name in (*columns, *shared)]
    marks = ["?" if dialect.paramstyle == "qmark" else "%s"] * len(names)
    statement = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES ({', '.join(marks)})"
    connection.exec_driver_sql(statement, list(zip(*own, *common, strict=False)))
