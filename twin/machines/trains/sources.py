"""The two errors of each gear in a train."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from twin.errors.sources import Source

PER_TURN = "_per_turn_um"
PER_TOOTH = "_per_tooth_um"
CHANGE_GEAR = "change_gear_"


@lru_cache(maxsize=4096)
def gear_sources(name: str, kind: str) -> tuple[Source, ...]:
    """A gear's error sources: once per turn and once per tooth.

    A rack makes no turns, and a leadscrew's errors are among the machine's own.
    """
    along = "along the axis" if kind == "worm" else "along the pitch line"
    per_turn = Source(
        name + PER_TURN,
        "periodic",
        f"The error of {name} once per turn, peak to peak {along}.",
        "Take the lead deviation over one turn, with the worm in its bearings."
        if kind == "worm"
        else "Take the total pitch deviation Fp, about the axis that the gear runs on.",
    )
    per_tooth = Source(
        name + PER_TOOTH,
        "periodic",
        f"The error of {name} once per tooth, peak to peak {along}.",
        "Take the tooth-to-tooth figure of a single-flank test, or add single pitch and total profile deviation.",
    )
    return {"leadscrew": (), "rack": (per_tooth,)}.get(kind, (per_turn, per_tooth))


def change_gear_names(teeth: Iterable[int]) -> list[str]:
    """A name for each change gear: change_gear_60 for the first of 60 teeth, change_gear_60_2 for the second."""
    seen: Counter[int] = Counter()
    names = []
    for count in teeth:
        seen[count] += 1
        names.append(f"{CHANGE_GEAR}{count}" + (f"_{seen[count]}" if seen[count] > 1 else ""))
    return names
