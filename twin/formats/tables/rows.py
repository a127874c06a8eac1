"""Delimited text and workbooks as rows of trimmed text. Empty rows are left out."""

import csv
import io
import re
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import TYPE_CHECKING

from twin.base.problems import InputError, suggest
from twin.formats.tables.csv_out import from_text
from twin.formats.tables.header import MOST_ROWS_ABOVE, find_header

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

LARGEST_BYTES = 50_000_000
MOST_CELLS = 12_000_000
DELIMITERS = ",;\t|"
SAMPLE_CHARACTERS = 30_000
SEPARATOR_LINE = re.compile(r'\s*"?sep=([^\w"\n])"?[,;\t ]*\n', re.IGNORECASE)
CELL_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["']""")
CELL = rb'<(?:\w+:)?c (?:s="\d+" )?r="([A-Z]{1,3}\d+)"[^<>]{0,80}?'
FORMULA = rb"<(?:\w+:)?f(?: [^<>]{0,200}?)?(?:/>|(?<!/)>[^<]*</(?:\w+:)?f>)\s*"
# An error such as #DIV/0!, or a formula that was never calculated. The library reads either as an empty cell.
NO_VALUE = re.compile(
    CELL + rb'(?: t="e"|>\s*' + FORMULA + rb"</(?:\w+:)?c>"
    rb'|(?<! t="str")>\s*' + FORMULA + rb"<(?:\w+:)?v(?: ?/>|></))"
)
FORMULA_RESULT = re.compile(FORMULA + rb"<(?:\w+:)?v>([^<]+)<")
# The same in an xls file: the row and column of a BOOLERR or FORMULA record that holds an error.
XLS_ERROR = re.compile(rb"\x05\x02\x08\x00(...)\x00...\x01|\x06\x00..(...)\x00..\x02\x00.\x00{3}\xff\xff", re.DOTALL)
ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class Rows:
    """A file's rows that are not empty, each with its number in the file."""

    format: str
    numbers: list[int] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    delimiter: str | None = None
    is_unfinished: bool = False
    """The text ends without a line end."""
    warnings: list[str] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The row numbers and column indexes of each merged cell. Only its first place holds its text."""

    def add(self, number: int, cells: list[str]) -> None:
        trimmed = list(map(str.strip, cells))
        if joined := "".join(trimmed):
            self.numbers.append(number)
            self.cells.append(list(map(from_text, trimmed)) if "'" in joined else trimmed)


def too_large(label: str, *, unpacked: bool = False) -> InputError:
    size = f"{LARGEST_BYTES // 1_000_000} MB{' when unpacked' if unpacked else ''}"
    return InputError(label, f"is larger than {size}; split it into several files")


def text_rows(text: str) -> Rows:
    """The rows of delimited text. The delimiter is the stated one, or the one that gives the best header."""
    if stated := SEPARATOR_LINE.match(text):
        text = "\n" * stated[0].count("\n") + text[stated.end() :]
    delimiter = stated[1] if stated else max(DELIMITERS, key=lambda each: _fit(text[:SAMPLE_CHARACTERS], each))
    rows = Rows("tsv" if delimiter == "\t" else "csv", delimiter=delimiter, is_unfinished=not text.endswith("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallowed_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error
            rows.add(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {line}", "has a quotation mark that is never closed, or too long a cell") from None
    return rows


def _swallowed_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a cell's later lines look like rows, which shows a stray quotation mark."""
    return any(line.count(delimiter) >= max(1, width - 1) for line in cell.split("\n")[1:])


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The score of the best header that this delimiter gives."""
    rows = Rows("csv")
    for cells in csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True):
        rows.add(0, cells)
    found = find_header(rows.cells)
    return found[1] if found else (0, 0)


def workbook_rows(content: bytes, *, label: str, sheet: str | None) -> Rows:
    """The rows of the named sheet, or of the only visible one that holds a table."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        is_xls = content.startswith(XLS_MARK)
        without_value = _xls_errors(content) if is_xls else _inspect(content, label)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            shown = [each.name for each in listed if each.visible == SheetVisibleEnum.Visible]
            chosen = [found for name in shown if (found := book.get_sheet_by_name(name)).height]
        else:
            names = [each.name for each in listed]
            chosen = [book.get_sheet_by_name(name) for name in names if name.strip().lower() == sheet.lower()]
            if not chosen:
                raise InputError("sheet", f"the workbook has no sheet {sheet!r}; {suggest(sheet, names)}")
        notes = []
        if len(chosen) > 1 and len(tables := [each for each in chosen if _is_table(each)]) == 1:
            chosen, notes = tables, [f"Only the sheet {tables[0].name!r} is read. --sheet chooses another."]
        if len(chosen) > 1:
            raise InputError(label, f"has several sheets; give --sheet and {suggest('', (s.name for s in chosen))}")
        rows = _sheet_rows(chosen[0]) if chosen else Rows("xlsx")
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        raise _unreadable(label) from None
    except BaseException as error:
        # A panic in the library's Rust code is no Exception.
        if type(error).__name__ == "PanicException":
            raise _unreadable(label) from None
        raise
    if without_value:
        cells = ", ".join(without_value[:10]) + ", …" * (len(without_value) > 10)
        notes.append(f"Cells of the workbook that hold an error or an uncalculated formula count as empty: {cells}.")
    rows.warnings, rows.format = notes, "xls" if is_xls else "xlsx"
    return rows


def _sheet_rows(sheet: "CalamineSheet", most: int | None = None) -> Rows:
    rows = Rows("xlsx")
    for number, cells in enumerate(sheet.to_python(skip_empty_area=False, nrows=most), 1):
        rows.add(number, list(map(cell_text, cells)))
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        rows.merged.append((range(top + 1, bottom + 2), range(left, right + 1)))
    return rows


def _is_table(sheet: "CalamineSheet") -> bool:
    """Whether a sheet holds a table. A sheet of notes has one column."""
    return any(
        sum(map(bool, cells)) > 1 or cells[0].lower() == "teeth" for cells in _sheet_rows(sheet, MOST_ROWS_ABOVE).cells
    )


def _unreadable(label: str) -> InputError:
    return InputError(label, "is damaged, has a password, or is not a workbook; save it again as xlsx or CSV")


def _xls_errors(content: bytes) -> list[str]:
    from openpyxl.utils import get_column_letter

    places = (plain or formula for plain, formula in XLS_ERROR.findall(content))
    return [f"{get_column_letter(place[2] + 1)}{int.from_bytes(place[:2], 'little') + 1}" for place in places]


def _inspect(content: bytes, label: str) -> list[str]:
    """Refuse what would take too much memory, and name the cells that have no value."""
    without_value, results, is_stale = [], set[bytes](), False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > LARGEST_BYTES:
            raise too_large(label, unpacked=True)
        if "xl/workbook.xml" not in archive.namelist():
            raise _unreadable(label)
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _unreadable(label)
            # Reading stops at the stated size and then checks the sum, so a false size is found here.
            with archive.open(member) as stream:
                xml = stream.read(member.file_size + 1)
            _require_compact(xml, label)
            is_stale |= b'fullCalcOnLoad="1"' in xml
            if b't="e"' in xml or re.search(rb"[<:]f[ >/]", xml):
                without_value += [place.decode() for place in NO_VALUE.findall(xml)]
                results.update(FORMULA_RESULT.findall(xml))
    # Some programs write 0 for every formula, and leave the calculation to the spreadsheet.
    if is_stale and results == {b"0"}:
        raise InputError(label, "has formulas that were never calculated; open it in a spreadsheet and save it")
    return without_value


def _require_compact(xml: bytes, label: str) -> None:
    """Refuse a sheet with a far cell, since the library fills the whole rectangle up to it."""
    letters, height = set(), 0
    for place in CELL_PLACE.finditer(xml):
        letters.add(place[1])
        height = max(height, int(place[2]))
    last = max((each.upper() for each in letters), key=lambda each: (len(each), each), default=b"")
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last[-4:])))
    if width * height > MOST_CELLS:
        reach = f"reaches to cell {last[-4:].decode()}{height}, past {MOST_CELLS:,} cells"
        raise InputError(label, f"has a sheet that {reach}; copy the table to a new workbook")


def cell_text(cell: object) -> str:
    """A cell as text. A number with three decimals gets a fourth, so that it cannot pass for grouped digits."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell)
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, timedelta) and (seconds := round(cell.total_seconds())) >= 0:
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
