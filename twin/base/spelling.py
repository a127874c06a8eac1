"""Which known name a mistyped one stands for. A slip or another unit is mended; another quantity is never offered."""

import re
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher, get_close_matches

# Our own names are lower case with underscores. Any other is a user's name for a record, and has no meaning to keep.
OUR_NAME = re.compile(r"[a-z0-9_.]+")
UNIT = re.compile(
    r"(?<=.)_(?:[nuµμcm]?m|in|inch|inches|thou|ft|deg|degrees?|[mu]?rad|arcsec|arcmin|k?n|[gm]pa|rpm|ppm)(?:_per_\w+)?$"
)
WORD_LIKENESS = 0.75
FILLERS = frozenset(("of", "number", "count", "error", "deviation"))
# What a drawing leaves unsaid: "module" is the normal module.
IMPLIED = FILLERS | {"normal", "factor"}
# Words that mean something of their own, so that none is a slip for another: lead is not load.
TRADE_WORDS = frozenset(
    """addendum dedendum axial radial normal tangential transverse internal external inner outer inside outside tip top
    root foot base face space radius radii diameter diametral min max minimum maximum single total lead load head hob
    hub rake rate ratio roll roller pin pins pitch pinch tooth teeth width depth height weight length feed speed left
    right lower upper mean mate gear wear form worm cone core bore clearance tolerance""".split()  # noqa: SIM905
)


def nearest(name: str, known: Iterable[str], *, likeness: float = 0.6) -> str | None:
    """The known name that `name` is a slip for, whatever the case, or None if there is none."""
    by_lower_case, typed = {candidate.lower(): candidate for candidate in known}, name[:200].lower()
    vocabulary = TRADE_WORDS.union(*(_words(each) for each in by_lower_case if OUR_NAME.fullmatch(each)))
    words = sorted(_words(typed))
    reordered = [each for each in by_lower_case if OUR_NAME.fullmatch(each) and sorted(_words(each)) == words]
    for match in (*get_close_matches(typed, by_lower_case, n=10, cutoff=likeness), *reordered):
        if not OUR_NAME.fullmatch(by_lower_case[match]) or _mean_the_same(typed, match, vocabulary):
            return by_lower_case[match]
    return None


def _words(name: str) -> list[str]:
    """Without the unit."""
    return re.findall(r"[^\W_]+", UNIT.sub("", re.sub(r"[\s-]+", "_", name.strip())))


def _mean_the_same(typed: str, known: str, vocabulary: Collection[str]) -> bool:
    typed_words, unmatched = _words(typed), _words(known)
    if "".join(typed_words) in ("".join(unmatched), known.replace("_", "")):
        return True
    strange = [word for word in typed_words if word not in unmatched]
    unmatched = [word for word in unmatched if word not in typed_words]
    for word in strange:
        if meant := next((each for each in unmatched if _is_slip(word, each, vocabulary)), None):
            unmatched.remove(meant)
        elif word not in FILLERS and not _is_mistyped_unit(word, typed, known):
            return False
    return IMPLIED.issuperset(unmatched)


def _is_slip(typed: str, known: str, vocabulary: Collection[str]) -> bool:
    if typed.rstrip("s") == known.rstrip("s") or (typed + known).isdecimal():
        return True
    if typed in vocabulary:
        return False
    if len(typed) >= 3 and known.startswith(typed):
        return True
    likeness = SequenceMatcher(None, typed, known).ratio()
    is_nearer_another = any(SequenceMatcher(None, typed, word).ratio() > likeness for word in vocabulary)
    return (likeness >= WORD_LIKENESS and not is_nearer_another) or sorted(typed) == sorted(known)


def _is_mistyped_unit(word: str, typed: str, known: str) -> bool:
    unit = UNIT.search(known)
    return bool(unit and typed.endswith(word) and SequenceMatcher(None, word, unit[0][1:]).ratio() >= 0.5)
