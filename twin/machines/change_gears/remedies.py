"""What to do about a ratio that a slot's gears cannot give. Every set that is offered has been searched for."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from twin.base.problems import InputError
from twin.machines.change_gears.mounting import Limits, written
from twin.machines.change_gears.needs import Need
from twin.machines.change_gears.search import Found, ranked_sets

USUAL_TEETH = range(20, 128)
MOST_SIZES_TRIED_AS_SIX = 100
MOST_SETS_TRIED = 50


def remedy(need: Need, limits: Limits, stock: Sequence[int], nearest: Found | None) -> str:
    """Sentences for a refusal. `nearest` is the best set that the stock has, if any."""
    ways = [need.workaround] if need.workaround else []
    if limits.most_gears < 6 and len(set(stock)) <= MOST_SIZES_TRIED_AS_SIX:
        for found in _good_sets(need, replace(limits, most_gears=6), stock)[:1]:
            ways.append(
                f"The set {written(found.gears)} would do: if the quadrant takes {len(found.gears)} gears, "
                "say so in the machine's slot."
            )
    bought = [*stock, *(teeth for teeth in USUAL_TEETH if teeth not in stock)]
    if sets := _good_sets(need, replace(limits, most_gears=min(limits.most_gears, 4)), bought):
        gears = min((found.gears for found in sets), key=lambda gears: len(_lacking(gears, stock)))
        if lacking := " and ".join(map(str, _lacking(gears, stock))):
            ways.append(f"With {lacking} teeth added to the stock, {written(gears)} would do.")
    if ways:
        return " ".join(ways)
    if nearest is None:
        return "Add gears whose tooth counts hold the prime factors of that ratio, or take a CNC machine."
    larger, smaller = ("driven", "driving") if nearest.error > 0 else ("driving", "driven")
    return (
        f"The nearest is {written(nearest.gears)}. Add larger {larger} or smaller {smaller} gears, describe the "
        "machine with another range of its gearbox engaged, or take a CNC machine."
    )


def _lacking(gears: Sequence[int], stock: Sequence[int]) -> list[int]:
    return sorted((Counter(gears) - Counter(stock)).elements())


def _good_sets(need: Need, limits: Limits, stock: Sequence[int]) -> list[Found]:
    with suppress(InputError):
        best = islice(ranked_sets(need.ratio, stock, limits, exact=need.exact), MOST_SETS_TRIED)
        return [found for found in best if need.is_met_well(found.error)]
    return []
