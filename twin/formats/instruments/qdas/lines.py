"""The lines of a Q-DAS transfer file, gathered into parts, characteristics and values. All of them are still text."""

import re
from dataclasses import dataclass, field

from twin.formats.instruments.values import MOMENT, at_line, number

NEXT_CHARACTERISTIC, NEXT_FIELD = "\x0f", "\x14"
KEY_LINE = re.compile(r"K(\d{4})(?:/(\d{1,6}))?(?:/(\d{1,9}))?(?:[ \t](.*))?", re.ASCII | re.IGNORECASE)
VALUE, ATTRIBUTE, TIME, BATCH, SERIAL_NUMBER = 1, 2, 4, 6, 14
KIND = 2004
# An attribute characteristic has these in place of a value.
SAMPLE_SIZE, DEFECTS = 20, 21
MOST_FIELDS = 10
# The keys that the fields of a value line stand for. The fourth holds events.
LINE_FIELDS = (VALUE, ATTRIBUTE, TIME, 5, BATCH)
USED_FIELDS = (ATTRIBUTE, TIME, BATCH, SERIAL_NUMBER)
USED_CHARACTERISTIC_KEYS = (2001, 2002, KIND, 2101, 2110, 2111, 2142)
# Keys may repeat, but a change in one of these would relabel the values read so far.
LABEL_KEYS = (1001, 1081, 2001, 2002, 2142)
BLANKS = " \t\ufeff\x1a"

Keys = dict[int, tuple[str, int]]
"""By key: the text and its line."""


@dataclass
class Characteristic:
    part: int
    keys: Keys = field(default_factory=dict)
    values: list[Keys] = field(default_factory=list)


@dataclass
class Transfer:
    """What a transfer file has stated so far."""

    parts: dict[int, Keys] = field(default_factory=dict)
    characteristics: dict[int, Characteristic] = field(default_factory=dict)
    values: list[tuple[int, Keys]] = field(default_factory=list)
    """In the file's order, each with the index of its characteristic."""
    for_all: Keys = field(default_factory=dict)
    for_all_parts: Keys = field(default_factory=dict)
    for_all_values: dict[int, Keys] = field(default_factory=dict)
    """By characteristic, where 0 is every one."""
    short_lines: list[int] = field(default_factory=list)
    """The lines of values that end before the last characteristic."""
    _part: int = 1
    _piece: dict[int, Keys] = field(default_factory=dict)

    def take(self, text: str, line: int) -> None:
        """Add one line: a K-field, or a line of values."""
        if not (match := KEY_LINE.fullmatch(text)):
            self._take_value_line(text, line)
            return
        key, given = int(match[1]), match[4] or ""
        if 1000 <= key < 2000 and match[2] and not int(match[2]):
            _state(self.for_all_parts, key, (given.strip(), line))
            return
        if 1000 <= key < 2000:
            self._part = int(match[2] or 0) or self._part
            _state(self.parts.setdefault(self._part, {}), key, (given.strip(), line))
            return
        if match[2] and key in (VALUE, *USED_FIELDS, *USED_CHARACTERISTIC_KEYS):
            given = given.rstrip(NEXT_CHARACTERISTIC)
        cells = [(int(match[2]), given)] if match[2] else enumerate(given.split(NEXT_CHARACTERISTIC), start=1)
        for index, cell in cells:
            if key in USED_CHARACTERISTIC_KEYS:
                self._describe(index, key, (cell.strip(), line))
            elif key == VALUE:
                self._start_value(index, {VALUE: (cell.strip(), line)}, line)
            elif key in (SAMPLE_SIZE, DEFECTS) and index in self.characteristics and not self.is_variable(index):
                if index not in self._piece or key in self._piece[index]:
                    self._start_value(index, {VALUE: ("", line)}, line)
                self._piece[index][key] = (cell.strip(), line)
            elif index in self.characteristics and key in USED_FIELDS and not self.is_variable(index):
                continue
            elif key in USED_FIELDS and cell.strip() and match[3] and not int(match[3]):
                if index and index not in self.characteristics:
                    raise at_line(line, f"adds to characteristic {index}, which nothing before it describes")
                if self.for_all_values.setdefault(index, {}).setdefault(key, (cell.strip(), line))[0] != cell.strip():
                    raise at_line(line, f"gives all values another K{key:04} than an earlier line does")
            elif key in USED_FIELDS and cell.strip():
                for value in self._values_meant(index, int(match[3] or 0), line):
                    value[key] = (cell.strip(), line)

    def _describe(self, index: int, key: int, entry: tuple[str, int]) -> None:
        if index:
            _state(self.characteristics.setdefault(index, Characteristic(self._part)).keys, key, entry)
        else:
            _state(self.for_all, key, entry)

    def _take_value_line(self, text: str, line: int) -> None:
        """Add one piece's values from a line without keys, where each field's place gives its meaning."""
        if re.match(r"K\d", text, re.IGNORECASE):
            raise at_line(line, f"{text[:40]!r} is not a key, a space and a value, as in K2002/1 Runout")
        self._piece = {}
        cells = text.split(NEXT_CHARACTERISTIC)
        if unreached := [index for index in self.characteristics if index > len(cells)]:
            self._require_one_value_each(cells, unreached, line)
            self.short_lines.append(line)
        for index, cell in enumerate(cells, start=1):
            fields = zip(LINE_FIELDS, cell.split(NEXT_FIELD), strict=False)
            if value := {key: (given.strip(), line) for key, given in fields if given.strip()}:
                self._start_value(index, {VALUE: ("", line)} | value, line)
        # A line is one piece, and some writers give its time and batch only once.
        # Only a variable's fields are sure to stand in the places of LINE_FIELDS.
        for key in (TIME, BATCH):
            offered = (value[key] for index, value in self._piece.items() if key in value and self.is_variable(index))
            if stated := next(offered, None):
                for value in self._piece.values():
                    value.setdefault(key, stated)

    def _require_one_value_each(self, cells: list[str], unreached: list[int], line: int) -> None:
        """Refuse a line whose later values stand among the fields of an earlier one: a second time shows it."""
        for index, cell in enumerate(cells, start=1):
            fields = [each.strip() for each in cell.split(NEXT_FIELD)]
            times = sum(":" in each and bool(MOMENT.fullmatch(each)) for each in fields)
            is_long = any(fields[MOST_FIELDS:]) and index in self.characteristics and self.is_variable(index)
            if times > 1 or is_long:
                keys = (self.characteristics[each].keys for each in unreached[:10])
                names = ", ".join(each.get(2002, each.get(2001, ("one without a name", 0)))[0][:60] for each in keys)
                raise at_line(
                    line,
                    f"runs several values together, and so gives none for {names}. Export it with the character 15 "
                    "between characteristics, and 20 only between the fields of one",
                )

    def is_variable(self, index: int) -> bool:
        """Whether a characteristic is measured as a number: its K2004 is 0 or absent."""
        kind = self.characteristics[index].keys.get(KIND) or self.for_all.get(KIND)
        return kind is None or number(*kind) == 0

    def _start_value(self, index: int, value: Keys, line: int) -> None:
        if index not in self.characteristics:
            raise at_line(line, f"has a value for characteristic {index}, which no K2001 or K2002 before it describes")
        if index in self._piece:
            self._piece = {}
        self._piece[index] = value
        self.characteristics[index].values.append(value)
        self.values.append((index, value))

    def _values_meant(self, index: int, position: int, line: int) -> list[Keys]:
        """The values that a field belongs to: the last, or the one at `position`. Index 0 means all of the piece."""
        if not index and not position:
            meant = list(self._piece.values())
        else:
            chosen = [self.characteristics.get(index)] if index else list(self.characteristics.values())
            meant = [each.values[position - 1] for each in chosen if each and len(each.values) >= max(position, 1)]
        if not meant:
            raise at_line(line, "adds to a value, but no such value comes before it")
        return meant


def _state(keys: Keys, key: int, entry: tuple[str, int]) -> None:
    """Set a key. One that labels values may be repeated, but not changed."""
    earlier, earlier_line = keys.get(key, ("", 0))
    if key in LABEL_KEYS and earlier and entry[0] and entry[0] != earlier:
        raise at_line(entry[1], f"K{key} is {entry[0][:40]!r} here, but {earlier[:40]!r} on line {earlier_line}")
    if entry[0]:
        keys[key] = entry


def gather(text: str) -> Transfer:
    transfer = Transfer()
    for line, content in enumerate(text.split("\n"), start=1):
        if trimmed := content.strip(BLANKS):
            transfer.take(trimmed, line)
    for index, value in transfer.values if transfer.for_all_values else ():
        value |= transfer.for_all_values.get(0, {}) | transfer.for_all_values.get(index, {}) | value
    return transfer
