"""Where the case of a file's name matters: in a checker's symbol, and where two of its names differ only by case."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from twin.services.shared.lookup import fold
from twin.tolerances.names import characteristic_of, symbols_like

WORD = re.compile(r"[^\s_.,:;/()\[\]-]+")


def spelling(name: str) -> str:
    """A name with its case, but with plain spacing."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def symbols_in(name: str) -> list[str]:
    """The words of a name that are a symbol in some case, as Fp is in `Fp (left)`."""
    return [word for word in WORD.findall(name) if symbols_like(word)]


def symbol_quantity(name: str) -> str | None:
    """The quantity that the one symbol in a name stands for, as it is spelled."""
    symbols = symbols_in(name)
    found = characteristic_of(symbols[0]) if len(symbols) == 1 else None
    return f"{found.name}_um" if found else None


def rival_quantities(name: str) -> set[str]:
    """What a name's symbols stand for in another case, if they have two meanings as Fp and fp have."""
    alike = (found.values() for word in symbols_in(name) if len(found := symbols_like(word)) > 1)
    return {f"{each.name}_um" for group in alike for each in group} - {symbol_quantity(name) or ""}


def alike_but_for_case(names: Iterable[str]) -> set[str]:
    """Those of the names that differ from another only by case."""
    spellings = set(map(spelling, names))
    counts = Counter(map(fold, spellings))
    return {name for name in spellings if counts[fold(name)] > 1}
