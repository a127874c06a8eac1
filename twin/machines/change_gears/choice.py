"""The change gears that a job runs with: those that its setup names, and the best of the stock for the rest."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import chain, takewhile, tee
from typing import Any

import numpy as np

from twin.base.problems import InputError, suggest
from twin.machines.change_gears.mounting import Limits, obstacle, ratio_of, roomiest, written
from twin.machines.change_gears.needs import LARGEST_ERROR, Need
from twin.machines.change_gears.remedies import remedy
from twin.machines.change_gears.search import MOST_SIZES_FOR_SIX, Found, as_fraction, ranked_sets
from twin.machines.trains.machine import GearedMachine

# A ratio that leaves nothing on the part still gets the best of what the others leave.
LEAST_UM_PER_PPM = 1e-9
MOST_TRIALS = 100_000
MOST_TRIALS_TO_IMPROVE = 2000


@dataclass(frozen=True)
class Mounted:
    """The change gears in each slot, with what a result says of them."""

    sets: dict[str, tuple[int, ...]]
    warnings: list[str]
    assumptions: list[str]
    details: dict[str, dict[str, Any]]
    """By slot: gears, picked, ratio, and for a slot with a need wanted_ratio, exact, error_ppm, error_um, effect."""


@dataclass(frozen=True)
class _Candidates:
    """The sets that one slot could take, and what each ppm of ratio error costs there."""

    sets: Iterator[Found]
    """Best first, and at least one."""
    cost_per_ppm: float


def mount(machine: GearedMachine, needs: Sequence[Need], named: Mapping[str, Sequence[int]]) -> Mounted:
    """Check the named sets, and pick the others from what they leave of the stock.

    Raises `InputError` for named gears that cannot be meant, and for a ratio that the stock cannot give.
    """
    limits = {name: Limits.of(slot) for name, slot in machine.change_gears.slots.items()}
    need_of = {need.slot: need for need in needs}
    for slot in (*named, *need_of):
        if slot not in limits:
            raise InputError(_field(slot), f"the machine has no such change-gear slot; {suggest(slot, limits)}")
    sets = {slot: tuple(gears) for slot, gears in named.items()}
    left = Counter(machine.change_gears.stock)
    warnings: list[str] = []
    for slot, gears in sets.items():
        _require_plausible(slot, gears, limits[slot].widest, need_of.get(slot))
        other = roomiest(gears[::2], gears[1::2])
        if (reason := obstacle(gears, limits[slot])) and not obstacle(other, limits[slot]):
            sets[slot] = other
            warnings.append(
                f"The {slot} change gears cannot be mounted as {written(gears)}: {reason}. "
                f"They fit as {written(other)}, which has the same ratio and is taken."
            )
        left -= Counter(gears)
    open_needs = sorted((need for need in needs if need.slot not in named), key=lambda need: not need.exact)
    picked = pick(tuple((need, limits[need.slot]) for need in open_needs), tuple(sorted(left.elements())), bool(named))
    sets |= {need.slot: found.gears for need, found in zip(open_needs, picked, strict=True)}
    assumptions = [
        f"The setup names no {need.slot} change gears, so {written(found.gears)} is taken from the stock "
        f"({f'{abs(found.error_ppm):.4g} ppm off' if found.error else 'exact'})."
        for need, found in zip(open_needs, picked, strict=True)
    ]
    details = {slot: _details(gears, need_of.get(slot), picked=slot not in named) for slot, gears in sets.items()}
    return Mounted(sets, warnings, assumptions, details)


def error_um(need: Need, error_ppm: float) -> float | None:
    return None if need.um_per_ppm is None else need.um_per_ppm * error_ppm


def shown(ratio: Fraction | float) -> str:
    """A ratio as text: a fraction if that is short, or else a decimal."""
    is_short = isinstance(ratio, Fraction) and max(ratio.numerator, ratio.denominator) < 10**6
    return str(ratio) if is_short else np.format_float_positional(float(ratio), 9, fractional=False, trim="-")


def _field(slot: str) -> str:
    return f"setup.change_gears.{slot}"


def _error(gears: Sequence[int], need: Need) -> Fraction:
    return ratio_of(gears) / as_fraction(need.ratio) - 1


def _require_plausible(slot: str, gears: tuple[int, ...], limits: Limits, need: Need | None) -> None:
    """Refuse a named set with a wrong number of gears, or a ratio too far off to be meant."""
    if len(gears) not in range(2, limits.most_gears + 1, 2):
        counts = {2: "2", 4: "2 or 4", 6: "2, 4 or 6"}[limits.most_gears]
        raise InputError(_field(slot), f"takes {counts} gears, each driver before its driven gear (got {len(gears)})")
    if need is None:
        return
    error = _error(gears, need)
    if abs(error) > (0 if need.exact else LARGEST_ERROR):
        inverted = abs(1 / ratio_of(gears) / as_fraction(need.ratio) - 1) <= (0 if need.exact else LARGEST_ERROR)
        raise InputError(
            _field(slot),
            f"{written(gears)} gives the ratio {shown(ratio_of(gears))}, but this job needs "
            f"{'exactly ' if need.exact else ''}{shown(need.ratio)}: it is off by {float(100 * error):+.3g} %. "
            + ("Drivers and driven gears seem to be swapped" if inverted else "Leave it out to have the gears picked"),
        )


@lru_cache(maxsize=256)
def pick(wanted: tuple[tuple[Need, Limits], ...], stock: tuple[int, ...], some_named: bool) -> tuple[Found, ...]:
    """A set for each need, all from one stock, with the least total error on the part.

    A slot's spare stud is used only where fewer gears do not meet its need well.
    """
    source = "the gears that the other slots leave" if some_named else "the machine's stock"
    each_alone = [(need, fewest_gears(need, limits, stock)) for need, limits in wanted]
    picked = _allocate([_candidates(need, limits, stock, source) for need, limits in each_alone], Counter(stock))
    # Sharing the stock may have cost a slot the set that was good enough.
    together = [
        (need, alone if picked and need.is_met_well(picked[at].error) else limits.widest)
        for at, ((need, limits), (_, alone)) in enumerate(zip(wanted, each_alone, strict=True))
    ]
    if together != each_alone:
        with suppress(InputError):
            wider = _allocate([_candidates(need, limits, stock, source) for need, limits in together], Counter(stock))
            picked = wider or picked
    if picked is None:
        slots = " and ".join(need.slot for need, _ in wanted)
        message = f"no way was found to fill {slots} at once from {source}; add gears, or name the sets"
        raise InputError(_field(wanted[-1][0].slot), message)
    return tuple(picked)


def fewest_gears(need: Need, limits: Limits, stock: Sequence[int]) -> Limits:
    """The limits to search in: the slot's own, or with six gears where it has a spare stud and needs it."""
    if limits.six_if_needed:
        with suppress(InputError):
            best = next(ranked_sets(need.ratio, stock, limits, exact=need.exact), None)
            if (best is None or not need.is_met_well(best.error)) and len(set(stock)) <= MOST_SIZES_FOR_SIX:
                return limits.widest
    return limits


def _candidates(need: Need, limits: Limits, stock: tuple[int, ...], source: str) -> _Candidates:
    """The sets that meet a need, best first. Raises `InputError`, saying what to do, if there is none."""
    try:
        sets = ranked_sets(need.ratio, stock, limits, exact=need.exact)
        best = next(sets, None)
    except InputError as error:
        raise InputError(_field(need.slot), f"{error.faults[0].message}. {need.workaround}".strip(" .")) from None
    if best is None or abs(best.error) > LARGEST_ERROR:
        goal = "gives exactly" if need.exact else f"comes within {LARGEST_ERROR * 100} % of"
        message = f"no set of up to {limits.most_gears} gears from {source} can be mounted and {goal} the ratio"
        raise InputError(_field(need.slot), f"{message} {shown(need.ratio)}. {remedy(need, limits, stock, best)}")
    usable = takewhile(lambda found: abs(found.error) <= LARGEST_ERROR, sets)
    return _Candidates(chain([best], usable), max(abs(need.um_per_ppm or 0), LEAST_UM_PER_PPM))


def _details(gears: tuple[int, ...], need: Need | None, *, picked: bool) -> dict[str, Any]:
    details = {"gears": list(gears), "picked": picked, "ratio": float(ratio_of(gears))}
    if need is None:
        return details
    error_ppm = float(_error(gears, need) * 1_000_000)
    return details | {
        "wanted_ratio": float(need.ratio),
        "exact": error_ppm == 0,
        "error_ppm": error_ppm,
        "error_um": error_um(need, error_ppm),
        "effect": need.effect,
    }


def _allocate(slots: Sequence[_Candidates], stock: Counter[int]) -> list[Found] | None:
    """A set for each slot at the least total cost, using no gear twice. None if no such choice is found."""
    search = _Search([tee(each.sets, 1)[0] for each in slots], [each.cost_per_ppm for each in slots])
    search.least_costs = [search.cost(slot, next(copy(sets))) for slot, sets in enumerate(search.sets)]
    search.extend([], 0.0, stock)
    return search.best


@dataclass
class _Search:
    """A branch-and-bound search, slot by slot, that gives up after a set number of trials."""

    sets: list[Iterator[Found]]
    """Each can be copied, to start again from the best."""
    costs_per_ppm: list[float]
    least_costs: list[float] = field(default_factory=list)
    best: list[Found] | None = None
    best_cost: float = float("inf")
    trials_left: int = MOST_TRIALS

    def cost(self, slot: int, found: Found) -> float:
        return self.costs_per_ppm[slot] * abs(found.error_ppm)

    def extend(self, chosen: list[Found], cost: float, left: Counter[int]) -> None:
        """Try each set in the next slot, as long as the total could still beat the best so far."""
        slot = len(chosen)
        if slot == len(self.sets):
            self.best, self.best_cost = chosen, cost
            self.trials_left = min(self.trials_left, MOST_TRIALS_TO_IMPROVE)
            return
        for found in copy(self.sets[slot]):
            self.trials_left -= 1
            so_far = cost + self.cost(slot, found)
            if self.trials_left < 0 or sum(self.least_costs[slot + 1 :], so_far) >= self.best_cost:
                return
            if all(found.gears.count(teeth) <= left[teeth] for teeth in found.gears):
                self.extend([*chosen, found], so_far, left - Counter(found.gears))
