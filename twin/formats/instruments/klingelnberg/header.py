"""The header that Klingelnberg's result and trace files share. Labels vary, so lines are known by their codes."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from twin.base import settings
from twin.base.units import MM_PER_INCH
from twin.formats.instruments.values import at_line, moment, number
from twin.formats.units import factor, find_unit, scaled

CODED_LINE = re.compile(r"(\d{1,6})\s*:([^:]*):(.*)", re.ASCII)
SETTING = re.compile(r"(UNITS|ANGLE|PROFILE|UNDEFINED)\s+([^\s!]+).*", re.IGNORECASE)
NO_VALUE = (-9999.0, 8999.0)
DATE, TIME, DRAWING, PIECE, DESIGNATION = 2, 3, 6, 7, 8
MODULE, TEETH, HELIX_ANGLE, PRESSURE_ANGLE = 21, 22, 23, 24
SHIFT = 25
LARGEST_SIZE = 100_000
COUNTS_AND_ANGLES = (TEETH, HELIX_ANGLE, PRESSURE_ANGLE, 281)
BRACKETED = re.compile(r"[\[(]([^][()]{1,12})[])]")
DIAMETRAL_PITCH = re.compile(r"diametral|\bn?dpn?\b|\bpnd\b|1/in", re.IGNORECASE)
GEAR_DATA = {
    "normal_module_mm": MODULE,
    "teeth": TEETH,
    "helix_angle_deg": HELIX_ANGLE,
    "normal_pressure_angle_deg": PRESSURE_ANGLE,
    "profile_shift": SHIFT,
    "face_width_mm": 26,
}


@dataclass(frozen=True)
class Coded:
    line: int
    label: str
    text: str

    @property
    def unit(self) -> str | None:
        """The unit of length that the label gives in brackets."""
        found = (unit for text in BRACKETED.findall(self.label) if (unit := find_unit(text)))
        return next((unit.symbol for unit in found if unit.dimension == "length" and unit.symbol != "m"), None)


class Header:
    def __init__(self, lines: list[str]) -> None:
        self.codes: dict[int, Coded] = {}
        self.settings: dict[str, Coded] = {}
        for line, text in enumerate(lines, start=1):
            if match := CODED_LINE.fullmatch(text):
                coded = Coded(line, match[2].strip(" ."), match[3].strip())
                first = self.codes.setdefault(int(match[1]), coded)
                if first.text != coded.text:
                    raise at_line(line, f"repeats code {match[1]} of line {first.line}; a file holds one gear")
            elif match := SETTING.fullmatch(text):
                self.settings[match[1].upper()] = Coded(line, match[1], match[2])
        self.is_in_inches = "UNITS" in self.settings and self.settings["UNITS"].text.lower() in ("inch", "inches", "in")
        if not self.is_in_inches:
            self.require("UNITS", "mm")

    def require(self, name: str, value: str) -> None:
        if (stated := self.settings.get(name)) and stated.text.lower() != value:
            raise at_line(stated.line, f"only {name} {value} can be read, not {stated.text[:40]!r}; export it so")

    def text(self, code: int) -> str | None:
        return (self.codes[code].text or None) if code in self.codes else None

    def figure(self, code: int, flank: str = "left") -> float:
        """A length is in mm, and the shift is a factor. Of a pair, the right flank's is the second."""
        if code not in self.codes:
            raise at_line(1, f"the header that starts here has no line with the code {code}")
        coded = self.codes[code]
        words = coded.text.partition(":")[0].split() or [""]
        value = number(words[flank == "right" and len(words) > 1], coded.line)
        if abs(value) > LARGEST_SIZE and code in GEAR_DATA.values():
            raise at_line(coded.line, "holds a number that is too large for a gear")
        if code in COUNTS_AND_ANGLES or value in NO_VALUE:
            return value
        if code == SHIFT:
            return self._shift_factor(coded, value)
        if code == MODULE and DIAMETRAL_PITCH.search(coded.label) and coded.unit != "mm" and value > 0:
            return scaled(1 / value, MM_PER_INCH)
        if code == MODULE and self.is_in_inches and not coded.unit:
            raise at_line(coded.line, "may be a module or a diametral pitch; add [mm], [inch] or DP to its label")
        return scaled(value, self.mm_per_unit(coded))

    def mm_per_unit(self, coded: Coded | None = None) -> float:
        return factor((coded and coded.unit) or ("in" if self.is_in_inches else "mm"), "mm")

    def _shift_factor(self, coded: Coded, value: float) -> float:
        """x, from a line that gives either x or the length x·mn."""
        if not coded.unit and not re.search(r"\bx ?[*·]? ?mn?\b", coded.label):
            return value
        if (module_mm := self.figure(MODULE)) < 1e-3:
            raise at_line(coded.line, "gives the profile shift as a length, which needs a module above zero")
        return round(value * self.mm_per_unit(coded) / module_mm, 6)

    def measured_at(self, date_order: str | None) -> datetime | None:
        if not (day := self.text(DATE)):
            return None
        start = (self.text(TIME) or "").partition("/")[0]
        return moment(f"{day} {start}", self.codes[DATE].line, settings.timezone(), date_order)

    def as_data(self) -> dict[str, Any]:
        names = {"drawing": self.text(DRAWING), "piece": self.text(PIECE), "designation": self.text(DESIGNATION)}
        is_decimal = "ANGLE" not in self.settings or self.settings["ANGLE"].text.lower() == "decimal"
        gear: dict[str, float] = {
            name: self.figure(code)
            for name, code in GEAR_DATA.items()
            if self.text(code) and (is_decimal or not name.endswith("_deg"))
        }
        if "teeth" in gear:
            gear["teeth"] = int(gear["teeth"])
        return names | gear
