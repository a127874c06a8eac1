"""Tables as CSV that a spreadsheet opens correctly and does not take for formulas."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

# Apostrophes that are already there get one more, so that a reader can take exactly one off.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
ROWS_AT_ONCE = 2000


def as_text(cell: str) -> str:
    """A cell with an apostrophe before it, if a spreadsheet would take it for a formula."""
    return "'" + cell if FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """A cell without the apostrophe that `as_text` adds."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """A table as chunks of UTF-8. Without the byte-order mark Excel would guess a code page. None is an empty cell."""
    yield codecs.BOM_UTF8 + _lines([header])
    remaining = iter(rows)
    while chunk := list(islice(remaining, ROWS_AT_ONCE)):
        yield _lines(chunk)


def _lines(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode()
