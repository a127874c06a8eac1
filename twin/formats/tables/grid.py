"""A table under its header, read a column at a time. Faults are gathered by row until `finish`."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, tzinfo
from functools import cached_property, lru_cache
from typing import TypeVar

from twin.base import settings
from twin.base.problems import Fault, InputError
from twin.formats.contents import ReadOptions
from twin.formats.dates import from_serial, orders_shown, read_date
from twin.formats.numbers import (
    AmbiguousNumberError,
    Mark,
    clock_hours,
    is_number,
    marks_of_counts,
    marks_shown,
    read_number,
    split_amount,
)
from twin.formats.tables.header import MOST_COLUMNS, Column, column_of, find_header
from twin.formats.tables.rows import MOST_CELLS, Rows
from twin.formats.tables.totals import summary_label, sums_in
from twin.formats.units import factor, find_unit, same_unit, scaled

MOST_FAULTS = 50
NO_UNIT = ("", "-", "–", "[-]", "(-)")
MOST_SUMMED_ROWS = 2000
Value = TypeVar("Value")
Progress = Callable[[int, int], None]
"""Told the rows done and the rows in all."""
RoleOf = Callable[[str], str | None]


class Grid:
    """A table's columns and its rows of data.

    Each list that a method returns has one item for each of `rows`: None where the cell is empty or bad.
    """

    def __init__(
        self,
        found: Rows,
        *,
        label: str,
        options: ReadOptions,
        progress: Progress | None = None,
        role_of: RoleOf | None = None,
    ) -> None:
        header = find_header(found.cells)
        if header is None:
            raise InputError(label, "has no header row; `twin template measurements` shows what a table looks like")
        place, titles = header[0], found.cells[header[0]]
        self.label, self.options, self.format, self.delimiter = label, options, found.format, found.delimiter
        self.progress = progress or (lambda done, total: None)
        self.header_row = found.numbers[place]
        self.title = [" ".join(filter(None, cells)) for cells in found.cells[:place]]
        self.columns = [column_of(index, text) for index, text in enumerate(titles) if text]
        if role_of:
            roles = ((each, role_of(each.title)) for each in self.columns)
            self.columns = [replace(each, name=role, unit=each.any_unit) if role else each for each, role in roles]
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
        self._spread_merged(found)
        self._take_rows(found, place)
        self._drop_unlabelled_sums()

    def _spread_merged(self, found: Rows) -> None:
        """Give a merged cell under the header to each of its rows. Only a unit also holds for each of its columns."""
        for rows, columns in found.merged:
            first, end = bisect_left(found.numbers, rows.start), bisect_left(found.numbers, rows.stop)
            if rows.start <= self.header_row or first >= end or found.numbers[first] != rows.start:
                continue
            if not (text := "".join(found.cells[first][columns.start : columns.start + 1])):
                continue
            if is_number(split_amount(text)[0]) and sum(each.index in columns for each in self.columns) > 1:
                self.fault(rows.start, f"{text!r:.40} is merged over several columns; give each its own cell")
            for cells in found.cells[first:end]:
                for index in range(
                    columns.start, min(columns.stop, len(cells)) if find_unit(text) else columns.start + 1
                ):
                    cells[index] = text

    def _drop_unlabelled_sums(self) -> None:
        """Leave out a last row that plainly sums up the others. Ask about one that may be a reading."""
        start = 0
        for place, cells in enumerate(self._cells):
            is_last = place == len(self._cells) - 1
            if not place or sum(map(bool, cells)) >= sum(map(bool, self._cells[place - 1])):
                continue
            if not is_last and place > MOST_SUMMED_ROWS:
                continue
            if not (sums := sums_in(cells, self._cells[start:place])):
                continue
            if is_last and sums * (place - start) > 2:
                self.warnings.append(f"Row {self.rows.pop()} has no label, sums up the rows above and is not read.")
                self._cells.pop()
            else:
                question = "Is it a total? Then write Total in its first cell; if not, fill in its empty cells"
                self.fault(self.rows[place], f"has no label, and is the sum of the rows above. {question}")
                start = place + 1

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
        for number, cells in zip(found.numbers[first:], found.cells[first:], strict=True):
            if cells == titles or (cells[0][:1] == "#" and not any(cells[1:])):
                continue
            if any(cells) and (word := summary_label(cells, self.columns, self._cells)):
                self.warnings.append(f"Row {number} ({word}) sums up other rows and is not read.")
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

    def take_units(self, column: Column | None) -> list[str]:
        """The unit in each cell such as `45 µm`, which then holds only its number."""
        texts = self.texts(column)
        amounts = {text: amount for text in set(texts) if (amount := split_amount(text))[1]}
        for cells, text in zip(self._cells, texts, strict=True) if amounts else ():
            if column and text in amounts:
                cells[column.index] = amounts[text][0]
        return [amounts[text][1] if text in amounts else "" for text in texts]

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

    def number_reader(
        self, column: Column | None, *, whole: bool = False, wary: bool = False
    ) -> Callable[[str], float]:
        """A function that reads a column's numbers.

        One such as 1,250 is settled by the option, else by its column, else by the other columns. A point is
        taken as a decimal point where nothing speaks against it, but not in a column of `whole` numbers or if `wary`.
        """
        if self.options.decimal:
            return lambda text: read_number(text, self.options.decimal, stated=self.delimiter is not None)
        settled: list[set[Mark]] = []

        def read(text: str) -> float:
            try:
                return read_number(text)
            except AmbiguousNumberError:
                if not settled:
                    settled.extend(self._marks_for(column, whole=whole, wary=wary))
            marks = settled["." in text]
            return read_number(text, next(iter(marks)) if len(marks) == 1 else None)

        return read

    def _marks_for(self, column: Column | None, *, whole: bool, wary: bool) -> tuple[set[Mark], set[Mark]]:
        """The decimal marks that may hold for a column's numbers such as 1,250, and for those such as 1.250."""
        texts = set(self.texts(column))
        # A workbook's true numbers have no decimal mark, so they tell nothing about those typed as text.
        mute: set[Mark] = set() if self.delimiter else {"point"}
        if own := (marks_shown(texts) - mute) or (marks_of_counts(texts) if whole else set()):
            return own, own
        shown = (self._marks - mute) or (set() if whole else self._usual_marks(column))
        # 500 beside 1.500 looks like grouped digits: whoever pads decimals with zeros pads them all.
        padded = any(text.endswith("0") and "." in text for text in texts)
        looks_grouped = padded and any(text.isdigit() and len(text) == 3 for text in texts)
        if whole or looks_grouped or (wary and not shown):
            return (shown - {"comma"} if whole else shown), shown - {"point"}
        return shown, shown or ({"point"} if self.delimiter != ";" else set())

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
        own_units = self.take_units(column) if unit else []
        read = self.number_reader(column)
        in_hours = column is not None and unit == "h" and by == 1

        def number(text: str) -> float:
            return hours if in_hours and (hours := clock_hours(text)) is not None else scaled(read(text), by)

        values = self.parsed(column, number, required=required)
        for place, own in enumerate(own_units):
            if not (own and column and unit) or (value := values[place]) is None:
                continue
            try:
                if column.any_unit and not same_unit(own, column.any_unit):
                    raise ValueError(f"is given in both {column.any_unit!r} and {own!r}")
                values[place] = value if column.any_unit else scaled(value, factor(own, unit))
            except ValueError as error:
                self.fault(self.rows[place], f"{column.title}: {error}")
        return values

    def counts(self, column: Column | None, *, required: bool = False) -> list[int | None]:
        read = self.number_reader(column, whole=True)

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
