"""The header of a table: which row it is, and what each column is called."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from twin.formats.dates import is_date
from twin.formats.numbers import is_number, split_amount
from twin.formats.units import find_unit, split_unit

MOST_ROWS_ABOVE = 60
MOST_COLUMNS = 2000
LETTER = re.compile(r"[^\W\d_]")
BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]{1,20})[)\]]")
UNIT_BEHIND = re.compile(r"(.*?[^\s/,])(?:\s*[/,]\s*|\s+in\s+)(\S.{0,12})")
# The other names of the columns that any table of measurements may have.
ALIASES = {
    "measured_at": "date datetime date_time timestamp measured measured_on datum zeitpunkt messdatum zeitstempel",
    "time": "time_of_day uhrzeit zeit",
    "quantity": "characteristic merkmal messgrosse grosse",
    "value": "measured_value result reading wert messwert istwert",
    "unit": "units uom unit_of_measure unit_of_measurement einheit masseinheit",
    "sd": "std_dev stdev standard_deviation standard_uncertainty sigma",
    "phase_deg": "phase",
    "usage_hours": "hours operating_hours running_hours betriebsstunden",
    "usage_parts": "parts parts_cut stuckzahl stueckzahl teile teilezahl",
    "origin": "instrument gauge messmittel",
    "machine": "maschine",
    "tool": "werkzeug",
    "part": "teil",
    "piece": "serial serial_no serial_number batch seriennummer charge",
}
ROLE_OF = {alias: role for role, aliases in ALIASES.items() for alias in (role, *aliases.split())}
HEADER_WORDS = {*ROLE_OF, "name", "kind", "template", "teeth", "count", "target", "direction", "run", "deviation"}


@dataclass(frozen=True)
class Column:
    """A column's place and what its header says."""

    index: int
    title: str
    """As the file has it, less a unit that is set apart."""
    name: str
    """The title in lower case, with underscores."""
    unit: str | None = None
    """Set apart in the header, as in `Value [mm]`, or in a row under it."""

    @property
    def stem(self) -> str:
        return split_unit(self.name)[0]

    @property
    def any_unit(self) -> str | None:
        """The unit that is set apart, else the one that the name ends in."""
        return self.unit or split_unit(self.name)[1]


def as_name(text: str) -> str:
    """A title as a field name: lower case, no accents, and underscores between words."""
    folded = unicodedata.normalize("NFKD", text).casefold().replace("μ", "u").replace("/", " per ")
    letters = "".join(letter for letter in folded if not unicodedata.combining(letter))
    return ".".join(re.sub(r"[\W_]+", "_", piece).strip("_") for piece in letters.split(".")).strip(".")


@lru_cache(maxsize=4096)
def title_and_unit(text: str) -> tuple[str, str | None]:
    """A header's title and the unit set apart in it, as in `Value [mm]` or `Value in mm`."""
    text = " ".join(text[:300].split())
    if (match := BRACKETED.fullmatch(text)) and (text.endswith("]") or find_unit(match[2]) or _is_short(match[2])):
        return match[1], match[2].strip().removeprefix("in ")
    if (match := UNIT_BEHIND.fullmatch(text)) and find_unit(match[2]) and not split_unit(as_name(match[1]))[1]:
        return match[1], match[2]
    return text, None


def column_of(index: int, text: str) -> Column:
    title, unit = title_and_unit(text)
    return Column(index, title, as_name(title), unit)


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, tuple[int, int]] | None:
    """The header's index and score: the row of words that has the most known names, and then the most cells."""
    best = None
    for place, cells in enumerate(rows[:MOST_ROWS_ABOVE]):
        filled = [cell for cell in cells[:MOST_COLUMNS] if cell]
        if any(is_number(split_amount(cell)[0]) or is_date(cell) for cell in filled) or not any(
            map(LETTER.search, filled)
        ):
            continue
        known = sum(map(_is_known, filled))
        score = (known if len(filled) > 1 or filled[0].lower() == "teeth" else 0, len(filled))
        if best is None or score > best[1] or (score == best[1] and known and cells != rows[best[0]]):
            best = place, score
        if score[0] > max(1, len(filled) / 2):
            break
    return best


def _is_short(unit: str) -> bool:
    """Whether text in brackets may be a unit. A word, as in `Runout (left)`, belongs to the name."""
    return len(unit) <= 3 and unit.lower() not in ("sd", "max", "min", "l", "r", "li", "re") and not unit.isdigit()


def _is_known(cell: str) -> bool:
    column = column_of(0, cell)
    return column.name in HEADER_WORDS or column.stem in HEADER_WORDS or bool(find_unit(column.any_unit or ""))
