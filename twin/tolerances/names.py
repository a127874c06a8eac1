"""The names under which a drawing's limits are typed: a characteristic's own or its symbol, with or without a unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from twin.base.units import MM_PER_INCH, UM_PER_MM
from twin.inspection.characteristics import BUILT_IN, MATE_INTERFERENCE, Characteristic

UM_PER_UNIT = {"um": 1, "µm": 1, "mm": UM_PER_MM, "in": MM_PER_INCH * UM_PER_MM}
WITH_UNIT = re.compile(r"(.+?)[ _](um|µm|mm|in)", re.IGNORECASE)
ON_A_KEYBOARD = str.maketrans({"α": "a", "β": "b", "ß": "b", "′": "'", "’": "'", '"': "''", "”": "''", " ": ""})
# The finest classes end above this, and limits in inches or millimetres lie below it.
LEAST_BARE_LIMIT_UM = 0.5
# Here a tenth of a micrometre stands for none at all.
LEAST_BARE_INTERFERENCE_UM = 0.1


@dataclass(frozen=True)
class LimitName:
    characteristic: Characteristic
    factor: float | None = None
    """From the unit that the name ends in to the characteristic's own. None where it ends in none."""


def read_limit_name(typed: str) -> LimitName | None:
    """What `runout`, `Fr` or `Fr_in` stands for. None for any other name, a symbol in the wrong case included."""
    if found := characteristic_of(typed):
        return LimitName(found)
    match = WITH_UNIT.fullmatch(typed.replace("μ", "µ"))
    if match and (found := characteristic_of(match[1])) and found.unit in UM_PER_UNIT:
        unit_um = UM_PER_UNIT.get(match[2].lower())
        return LimitName(found, unit_um / UM_PER_UNIT[found.unit]) if unit_um else None
    return None


def characteristic_of(name_or_symbol: str) -> Characteristic | None:
    return _by_name().get(name_or_symbol) or _by_symbol().get(_plain(name_or_symbol))


def symbols_like(typed: str) -> dict[str, Characteristic]:
    """The symbols that are spelled like this if the case is ignored, each with what it stands for."""
    match = WITH_UNIT.fullmatch(typed.strip())
    folded = _plain(match[1] if match else typed).casefold()
    alike = (each for symbol, each in _by_symbol().items() if symbol.casefold() == folded)
    return {each.symbols[0]: each for each in alike}


def needs_a_unit(characteristic: Characteristic, limit: float) -> bool:
    """Whether a limit is too small to be meant in µm."""
    least_um = LEAST_BARE_INTERFERENCE_UM if characteristic == MATE_INTERFERENCE else LEAST_BARE_LIMIT_UM
    return characteristic.unit == "µm" and 0 < limit < least_um


@cache
def _by_name() -> dict[str, Characteristic]:
    return {each.name: each for each in BUILT_IN}


@cache
def _by_symbol() -> dict[str, Characteristic]:
    """ISO 1328-1:2013 and AGMA mark a tolerance with a T behind the symbol."""
    return {_plain(symbol) + end: each for each in BUILT_IN for symbol in each.symbols for end in ("", "T")}


def _plain(symbol: str) -> str:
    """With Latin letters, and with any primes at the end: F″i and Fi" both give Fi''."""
    plain = unicodedata.normalize("NFKC", symbol).translate(ON_A_KEYBOARD)
    return re.sub(r"('+)i$", r"i\1", plain)
