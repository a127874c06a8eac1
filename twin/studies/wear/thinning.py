"""A long history of readings, thinned so that it keeps its whole length."""

from collections.abc import Iterable

from twin.studies.wear.history import Reading

UNTHINNED_READINGS = 500
THINNING_FACTOR = 10


def thinned(newest_first: Iterable[Reading]) -> list[Reading]:
    """The newest 500 readings, every tenth up to 5,000, every hundredth up to 50,000, and so on; oldest first.

    The oldest is kept too, as are those on both sides of a counter that was set back, on which the total usage rests.
    """
    kept: dict[int, Reading] = {}
    later: dict[int, tuple[float, int, Reading]] = {}
    stride = 1
    for place, reading in enumerate(newest_first):
        if place == UNTHINNED_READINGS * stride:
            stride *= THINNING_FACTOR
        if place % stride == 0:
            kept[place] = reading
        for counter, usage in enumerate((reading.usage_parts, reading.usage_hours)):
            if usage is not None:
                if (after := later.get(counter)) and after[0] < usage:
                    kept |= {place: reading, after[1]: after[2]}
                later[counter] = usage, place, reading
    if kept:
        kept[place] = reading
    return [kept[place] for place in sorted(kept, reverse=True)]
