"""Stored imports that version 0.1.0 may have misread, since it took names such as Fp and fp for one."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, select

from twin.base.problems import InputError
from twin.formats.contents import ReadOptions
from twin.formats.reading import read_file
from twin.services.imports.letter_case import alike_but_for_case, rival_quantities, symbol_quantity
from twin.store.tables.records import files, imports, inspections

_names_by_file: dict[tuple[str, ReadOptions], frozenset[str]] = {}


def touched(connection: Connection) -> dict[int, str]:
    """By import: a sentence on what may be wrong with it."""
    query = select(imports).where(imports.c.minds_case.is_(None), imports.c.retracted_at.is_(None))
    rows = connection.execute(query.order_by(imports.c.id)).mappings().all()
    return {row["id"]: found for row in rows if (found := doubt(connection, row))}


def doubt(connection: Connection, row: Mapping[Any, Any]) -> str | None:
    """What may be wrong with this import, if anything."""
    if row["minds_case"] or row["retracted_at"] or row["holds"] not in ("measurements", "inspection"):
        return None
    names = _names(connection, row)
    doubtful = alike_but_for_case(names)
    if symbols := [name for name in names if rival_quantities(name) and name not in row["options"].get("map", {})]:
        pieces = connection.scalars(select(inspections.c.measured).where(inspections.c.import_id == row["id"]))
        stored = {quantity for measured in pieces for quantity in measured}
        doubtful |= {
            name for name in symbols if symbol_quantity(name) not in stored and rival_quantities(name) & stored
        }
    if not doubtful:
        return None
    return (
        f"Import {row['id']} of {row['file_name']} was read without regard to letter case, so the values of "
        f"{', '.join(sorted(doubtful)[:10])} may be stored as another quantity. Read its original again."
    )


def _names(connection: Connection, row: Mapping[Any, Any]) -> frozenset[str]:
    """The names in an import's file. Each file is read once."""
    options = ReadOptions(**{name: row["options"].get(name) for name in ReadOptions.model_fields})
    if (key := (row["sha256"], options)) not in _names_by_file:
        content = connection.scalars(select(files.c.content).where(files.c.sha256 == row["sha256"])).one()
        try:
            readings = read_file(content, label=row["file_name"], options=options).records
        except InputError:
            readings = []
        _names_by_file[key] = frozenset(each.quantity for each in readings)
    return _names_by_file[key]
