"""Copying a table's rows between databases of either kind, with no value changed."""

import json
from typing import Any

from sqlalchemy import (
    JSON,
    BindParameter,
    ColumnElement,
    Connection,
    DateTime,
    Dialect,
    LargeBinary,
    Table,
    TableClause,
    Text,
    TypeDecorator,
    Uuid,
    cast,
    column,
    select,
    table,
)
from sqlalchemy.types import TypeEngine

from twin.store.tables.base import UtcTime

ROWS_AT_ONCE = 500


class _SqliteJsonText(TypeDecorator[str]):
    """A JSON column copied as text, which keeps the order of its keys, and its null apart from SQL's."""

    impl = Text
    cache_ok = True

    def process_result_value(self, value: Any, dialect: Dialect) -> str | None:
        # SQLite stores JSON that is a bare number as that number.
        return json.dumps(value) if isinstance(value, int | float) else value


class _PostgresqlJsonText(TypeDecorator[str]):
    impl = Text
    cache_ok = True

    def column_expression(self, column: ColumnElement[Any]) -> ColumnElement[Any]:
        return cast(column, Text)

    def bind_expression(self, bindparam: BindParameter[Any]) -> ColumnElement[Any]:
        return cast(bindparam, JSON)


def copy_rows(shape: Table, source: Connection, target: Connection) -> int:
    """Copy a table's rows, and count them. `shape` is the table as declared, or as reflected from PostgreSQL."""
    read, written = _as_copied(shape, source.dialect), _as_copied(shape, target.dialect)
    holds_files = any(isinstance(each.type, LargeBinary) for each in shape.columns)
    query = select(read).order_by(*(read.c[key.name] for key in shape.primary_key))
    count = 0
    with source.execute(query.execution_options(yield_per=1 if holds_files else ROWS_AT_ONCE)) as found:
        for rows in found.mappings().partitions():
            target.execute(written.insert(), [dict(row) for row in rows])
            count += len(rows)
    return count


def _as_copied(shape: Table, dialect: Dialect) -> TableClause:
    return table(shape.name, *(column(each.name, _type_as_copied(each.type, dialect)) for each in shape.columns))


def _type_as_copied(declared: TypeEngine[Any], dialect: Dialect) -> TypeEngine[Any]:
    if isinstance(declared, JSON):
        return _SqliteJsonText() if dialect.name == "sqlite" else _PostgresqlJsonText()
    if isinstance(declared, UtcTime | DateTime):
        return UtcTime()
    if isinstance(declared, Uuid):
        return Uuid(as_uuid=False)
    return declared.as_generic()
