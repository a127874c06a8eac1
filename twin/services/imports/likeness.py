"""What a foreign name says of itself: the flank that it is of, and the quantity that it misspells."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from twin.formats.tables.header import as_name
from twin.formats.tables.quantities import reported_names, source_names
from twin.formats.units import split_unit
from twin.inspection.figures import FLANK_WORDS, Flank
from twin.services.imports.letter_case import symbol_quantity

SHORT_FLANK_WORDS: dict[str, Flank] = {"l": "left", "li": "left", "r": "right", "re": "right"}
IDLE_WORDS = {"error", "deviation", "measured", "value", "max", "of", "the", *FLANK_WORDS}
# "radial runout" and "axial runout" are 0.88 alike.
LEAST_LIKENESS = 0.9


def flank_in(name: str) -> Flank | None:
    """The one flank that a name such as `Teilung links` or `Fp (L)` gives."""
    words = _words(name)
    flanks = {FLANK_WORDS[word] for word in words if word in FLANK_WORDS}
    if len(words) > 1 and words[-1] in SHORT_FLANK_WORDS:
        flanks.add(SHORT_FLANK_WORDS[words[-1]])
    return flanks.pop() if len(flanks) == 1 else None


def is_ours(name: str) -> bool:
    return name in source_names() or name in reported_names()


def other_spellings(name: str, choices: Iterable[str]) -> list[str]:
    """The choices that are this name in another spelling, the likeliest first. A similar quantity is none."""
    if is_ours(name):
        return []
    likeness = {each: SequenceMatcher(None, _core(name[:200]), _core(each)).ratio() for each in choices}
    likeness |= {
        each: LEAST_LIKENESS for each in likeness if likeness[each] < LEAST_LIKENESS and _abbreviates(name, each)
    }
    if (meant := symbol_quantity(name)) in likeness and meant:
        likeness[meant] = 1
    return sorted((each for each in likeness if likeness[each] >= LEAST_LIKENESS), key=lambda each: -likeness[each])[:3]


def _abbreviates(name: str, quantity: str) -> bool:
    """Whether each word is the quantity's own with letters left out, as in `Edge fm`."""
    short, full = _words(name[:200]), _words(quantity)
    return len(short) == len(full) > 1 and all(
        re.match(".*?".join(map(re.escape, word)), whole) for word, whole in zip(short, full, strict=True)
    )


def _words(name: str) -> list[str]:
    return split_unit(as_name(name))[0].replace(".", "_").split("_")


def _core(name: str) -> str:
    return "".join(word for word in _words(name) if word not in IDLE_WORDS)
