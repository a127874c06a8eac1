"""Reading any of a shop's files, recognised by its content."""

from collections.abc import Callable

from twin.base.problems import InputError
from twin.formats.contents import Contents, ReadOptions
from twin.formats.instruments.axis_runs import is_axis_runs, read_axis_runs
from twin.formats.instruments.klingelnberg.reader import is_klingelnberg, read_klingelnberg
from twin.formats.instruments.qdas.reader import is_qdas, read_qdas
from twin.formats.instruments.transmission import is_transmission_error, read_transmission_error
from twin.formats.report_json import read_json_reports
from twin.formats.tables.entries import is_entry_list, is_stock, read_entry_list, read_stock
from twin.formats.tables.grid import Grid, Progress, RoleOf
from twin.formats.tables.json_rows import is_json, json_rows
from twin.formats.tables.measurements import read_measurements
from twin.formats.tables.rows import LARGEST_BYTES, XLS_MARK, ZIP_MARK, Rows, text_rows, too_large, workbook_rows
from twin.formats.text import decode

__all__ = ["LARGEST_BYTES", "Progress", "read_file"]

# Each is a test and a reader. The first test that holds decides; any other table holds measurements.
TEXT_FORMATS: list[tuple[Callable[[str], bool], Callable[[str, ReadOptions], Contents]]] = [
    (is_klingelnberg, read_klingelnberg),
    (is_qdas, read_qdas),
]
TABLE_FORMATS: list[tuple[Callable[[Grid], bool], Callable[[Grid], Contents]]] = [
    (is_axis_runs, read_axis_runs),
    (is_transmission_error, read_transmission_error),
    (is_entry_list, read_entry_list),
    (is_stock, read_stock),
]

WORKBOOK_MARKS = (ZIP_MARK, XLS_MARK)
UNREAD_MARKS = {
    b"%PDF": "is a PDF; export the figures from the instrument as a table or a Q-DAS file",
}
ENCODING_REMEDY = "name its code page with --encoding, such as cp1250 or cp1251, or save it as UTF-8"


def read_file(
    content: bytes, *, label: str, options: ReadOptions, progress: Progress | None = None, role_of: RoleOf | None = None
) -> Contents:
    """Read a file of any known format.

    `label` names it in messages. `progress` is told the rows done and the rows in all. `role_of` gives the
    meaning that the user has mapped a column's title to, such as usage_parts.
    """
    if len(content) > LARGEST_BYTES:
        raise too_large(label)
    if trouble := UNREAD_MARKS.get(content[:4]):
        raise InputError(label, trouble)
    if content.startswith(WORKBOOK_MARKS):
        return _read_table(workbook_rows(content, label=label, sheet=options.sheet), label, options, progress, role_of)
    text = decode(content, label=label, encoding=options.encoding, remedy=ENCODING_REMEDY).rstrip("\x1a")
    for recognises, read in TEXT_FORMATS:
        if recognises(text):
            return read(text, options)
    if is_json(text) and (contents := read_json_reports(text, label=label)):
        return contents
    rows = json_rows(text, label=label) if is_json(text) else text_rows(text)
    return _read_table(rows, label, options, progress, role_of)


def _read_table(
    rows: Rows, label: str, options: ReadOptions, progress: Progress | None, role_of: RoleOf | None
) -> Contents:
    if not rows.cells:
        raise InputError(label, "is empty")
    grid = Grid(rows, label=label, options=options, progress=progress, role_of=role_of)
    read = next((read for recognises, read in TABLE_FORMATS if recognises(grid)), read_measurements)
    contents = read(grid)
    grid.finish()
    contents.warnings = list(dict.fromkeys([*grid.warnings, *contents.warnings]))
    grid.progress(len(grid.rows), len(grid.rows))
    return contents
