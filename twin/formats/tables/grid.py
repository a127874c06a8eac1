"""A table under its header, read a column at a time. Faults are gathered by row until `finish`."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, tzinfo
from functools import cached_property, lru_cache
from typing import TypeVar

from twin.base import settings
from twin.base.problems import Fault, InputError
from twin.formats.contents import ReadOptions
from twin.formats.dates import from_serial, orders_shown, read_date
from twin.formats.numbers import AmbiguousNumberError, Mark, is_number, marks_shown, read_number
from twin.formats.tables.header import MOST_COLUMNS, ROLE_OF, Column, column_of, find_header
from twin.formats.tables.rows import MOST_CELLS, Rows
from twin.formats.units import factor, find_unit, scaled

MOST_FAULTS = 50
NO_UNIT = ("", "-", "–", "[-]", "(-)")
SUMMARY_WORDS = {"total", "sum", "mean", "average", "min", "max", "summe", "gesamt", "mittelwert"}
Value = TypeVar("Value")
Progress = Callable[[int, int], None]
"""Told the rows done and the rows in all."""


class Grid:
    """A table's columns and its rows of data.

    Each list that a method returns has one item for each of `rows`: None where the cell is empty or bad.
    """

    def __init__(self, found: Rows, *, label: str, options: ReadOptions, progress: Progress | None = None) -> None:
        header = find_header(found.cells)
        if header is None:
            raise InputError(label, "has no header row; `twin template measurements` shows what a table looks like")
        place, titles = header[0], found.cells[header[0]]
        self.label, self.options, self.format, self.delimiter = label, options, found.format, found.delimiter
        self.progress = progress or (lambda done, total: None)
        self.header_row = found.numbers[place]
        self.title = [" ".join(filter(None, cells)) for cells in found.cells[:place]]
        self.columns = [column_of(index, text) for index, text in enumerate(titles) if text]
        self.warnings = list(found.warnings)
        self.rows: list[int] = []
        """The number of each row of data in the file."""
        self._cells: list[list[str]] = []
        self._faults: dict[int, list[str]] = {}
        if len(titles) > MOST_COLUMNS and len(self.columns) > MOST_COLUMNS:
            raise InputError(label, f"has more than {MOST_COLUMNS:,} columns")
        if len(self.columns) * len(found.cells) > MOST_CELLS:
            raise InputError(label, f"has more than {MOST_CELLS:,} cells; split it into several files")
        if any(sum(map(is_number, cells)) > 1 for cells in found.cells[:place]):
            self.warnings.append(f"Numbers above the header in row {self.header_row} are not read.")
        self._take_rows(found, place)

    def _take_rows(self, found: Rows, place: int) -> None:
        """Take the rows under the header, less a row of units, comments, totals and repeated headers."""
        titles, first = found.cells[place], place + 1
        under = found.cells[first] if first < len(found.cells) else []
        units = {index: cell for index, cell in enumerate(under) if cell not in NO_UNIT}
        if under and all(map(find_unit, units.values())):
            self.columns = [
                Column(each.index, each.title, each.name, each.unit or units.get(each.index, "").strip("[]()") or None)
                for each in self.columns
            ]
            first += 1
        width = self.columns[-1].index + 1
        names_come_first = ROLE_OF.get(self.columns[0].name) == "quantity" or self.columns[0].name == "name"
        for number, cells in zip(found.numbers[first:], found.cells[first:], strict=True):
            if cells == titles or (cells[0][:1] == "#" and not any(cells[1:])):
                continue
            if cells[0].lower().rstrip(":") in SUMMARY_WORDS and not names_come_first:
                self.warnings.append(f"Row {number} ({cells[0]}) sums up other rows and is not read.")
            elif len(cells) > width and any(cells[width:]):
                hint = "; a decimal comma or a comma in text needs quotes" if self.delimiter == "," else ""
                self.fault(number, f"has more cells than the header{hint}")
            elif len(cells) < width and found.is_unfinished and number == found.numbers[-1] and self._all_full(width):
                self.fault(number, "has fewer cells than the rows above; the file seems to be cut short")
            else:
                self.rows.append(number)
                self._cells.append(cells)
        for index in range(width):
            if not titles[index] and any(index < len(cells) and cells[index] for cells in self._cells):
                self.warnings.append(f"Column {index + 1} has no name and is not read.")
                break

    def _all_full(self, width: int) -> bool:
        return bool(self._cells) and all(len(cells) >= width for cells in self._cells)

    def column(self, *names: str) -> Column | None:
        """The one column with any of these names, with or without a unit at its end."""
        return self.only([each for each in self.columns if each.name in names or each.stem in names])

    def only(self, columns: Sequence[Column]) -> Column | None:
        """The one column among these, or None. Two are refused."""
        if len(columns) > 1:
            raise self.header_error(f"the columns {columns[0].title!r} and {columns[1].title!r} mean the same")
        return columns[0] if columns else None

    def has(self, *names: str) -> bool:
        return any(each.name in names or each.stem in names for each in self.columns)

    def texts(self, column: Column | None) -> list[str]:
        if column is None:
            return [""] * len(self.rows)
        index = column.index
        return [cells[index] if index < len(cells) else "" for cells in self._cells]

    def parsed(
        self, column: Column | None, read: Callable[[str], Value], *, required: bool = False
    ) -> list[Value | None]:
        """A column's values. `read` sees each distinct text once, and raises `ValueError` with a message's end."""
        return self._parsed(column.title if column else "", self.texts(column), read, required)

    def _parsed(self, title: str, texts: list[str], read: Callable[[str], Value], required: bool) -> list[Value | None]:
        values: dict[str, Value] = {}
        troubles = {"": "is empty"} if required else {}
        for text in set(texts) - {""}:
            try:
                values[text] = read(text)
            except InputError:
                raise
            except ValueError as error:
                troubles[text] = str(error)
        for row, text in zip(self.rows, texts, strict=True) if troubles else ():
            if text in troubles:
                self.fault(row, f"{title}: {troubles[text]}")
        return list(map(values.get, texts))

    def number_reader(self, column: Column | None) -> Callable[[str], float]:
        """A function that reads a column's numbers.

        One such as 1,250 is settled by the option, else by its column, else by the other columns.
        """
        if self.options.decimal:
            return lambda text: read_number(text, self.options.decimal, stated=self.delimiter is not None)
        settled: list[set[Mark]] = []

        def read(text: str) -> float:
            try:
                return read_number(text)
            except AmbiguousNumberError:
                if not settled:
                    settled.append(marks_shown(set(self.texts(column))) or self._marks or self._usual_marks(column))
            # A workbook's true numbers have no decimal mark, so they tell nothing about those typed as text.
            shown = settled[0] if self.delimiter else settled[0] - {"point"}
            marks = shown or ({"point"} if "." in text and self.delimiter != ";" else set())
            return read_number(text, next(iter(marks)) if len(marks) == 1 else None)

        return read

    def _usual_marks(self, column: Column | None) -> set[Mark]:
        """The comma as decimal mark, where a file with semicolons has a comma in each number of the column."""
        texts = set(filter(is_number, self.texts(column)))
        if not column or self.delimiter != ";" or len(texts) < 3 or not all("," in text for text in texts):
            return set()
        self.warnings.append(f"The commas in {column.title} are read as decimal marks. If not, give --decimal point.")
        return {"comma"}

    @cached_property
    def _marks(self) -> set[Mark]:
        """The decimal marks that the table's columns of numbers prove."""
        columns = (set(self.texts(column)) - {""} for column in self.columns)
        return marks_shown(text for texts in columns if all(map(is_number, texts)) for text in texts)

    def numbers(self, column: Column | None, unit: str | None = None, *, required: bool = False) -> list[float | None]:
        """A column's numbers, converted to `unit`. A header that states none is taken to be in `unit`."""
        by = 1.0
        if column and unit and column.any_unit:
            try:
                by = factor(column.any_unit, unit)
            except ValueError as error:
                raise self.header_error(f"{column.title}: {error}") from None
        read = self.number_reader(column)
        return self.parsed(column, lambda text: scaled(read(text), by), required=required)

    def counts(self, column: Column | None, *, required: bool = False) -> list[int | None]:
        read = self.number_reader(column)

        def count(text: str) -> int:
            if not (value := read(text)).is_integer() or value < 0:
                raise ValueError(f"{text!r:.40} must be a whole number, 0 or more")
            return int(value)

        return self.parsed(column, count, required=required)

    def times(self, column: Column | None, clock: Column | None = None) -> list[datetime | None]:
        """A column's times, each with its zone. `clock` is a second column with the time of day."""
        texts = self.texts(column)
        if column is None or not any(texts):
            return [None] * len(texts)
        if clock:
            texts = [_joined(day, hour) for day, hour in zip(texts, self.texts(clock), strict=True)]
        stated = self.options.date_order
        shown = orders_shown({text[:24] for text in texts if text[2:3] != "." and not text[:4].isdigit()})
        order = stated or (shown.pop() if len(shown) == 1 else None)
        read = self._parsed(column.title, texts, lambda text: read_date(text, order, stated=bool(stated)), False)
        return self._in_shop_zone(column, read)

    def _in_shop_zone(self, column: Column, moments: list[datetime | None]) -> list[datetime | None]:
        """Give the shop's zone to times that have none. One that the clocks skipped is a fault."""
        local = [(place, moment) for place, moment in enumerate(moments) if moment and not moment.tzinfo]
        if not local:
            return moments
        zone, repeated = settings.timezone(), []
        for place, moment in local:
            moments[place] = datetime.combine(moment, moment.time(), zone)
            if not _clocks_change(zone, moment.date()):
                continue
            first, second = zone.utcoffset(moment), zone.utcoffset(moment.replace(fold=1))
            if first == second or first is None or second is None or moment.time() == time.min:
                continue
            if first > second:
                repeated.append(self.rows[place])
            else:
                self.fault(
                    self.rows[place],
                    f"{column.title}: the clocks in {zone} skipped {moment:%Y-%m-%d %H:%M}; "
                    "add an offset such as +01:00, or set TWIN_TIMEZONE",
                )
        if repeated:
            self.warnings.append(
                f"The clocks in {zone} showed the time in {listed(repeated)} twice. The first is taken; "
                "add an offset such as +01:00 for the second."
            )
        return moments

    def fault(self, row: int, message: str) -> None:
        messages = self._faults.setdefault(row, [])
        if len(messages) < 5 and message not in messages:
            messages.append(message)

    def header_error(self, message: str) -> InputError:
        return InputError(f"row {self.header_row}", message)

    def finish(self) -> None:
        """Raise the faults found so far, in the order of their rows."""
        rows = sorted(self._faults)
        faults = [Fault(f"row {row}", message) for row in rows[:MOST_FAULTS] for message in self._faults[row]]
        if len(rows) > MOST_FAULTS:
            faults.append(Fault(self.label, f"has {len(rows):,} bad rows; the next are {listed(rows[MOST_FAULTS:])}"))
        if faults:
            raise InputError.of(faults)
        if not self.rows:
            raise InputError(self.label, f"has no rows under its header in row {self.header_row}")


def listed(rows: Iterable[int]) -> str:
    """Row numbers in words, such as "rows 3, 4, 9"."""
    numbers = sorted(set(rows))
    more = f" and {len(numbers) - 10:,} more" if len(numbers) > 10 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"


@lru_cache(maxsize=4096)
def _clocks_change(zone: tzinfo, day: date) -> bool:
    return zone.utcoffset(datetime.combine(day, time.min)) != zone.utcoffset(
        datetime.combine(day, time.max.replace(fold=1))
    )


def _joined(day: str, hour: str) -> str:
    """A day and a time of day as one text."""
    if not day or not hour:
        return day
    if len(day) == 5 and day.isascii() and day.isdigit() and 20_000 <= int(day) < 80_000:
        day = f"{from_serial(int(day)):%Y-%m-%d}"
    return f"{day.removesuffix('T00:00:00')} {hour}"
