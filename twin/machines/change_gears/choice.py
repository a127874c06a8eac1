"""The change gears that a job runs with: those that its setup names, and the best of the stock for the rest."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import chain, takewhile, tee
from typing import Any

from twin.base.problems import InputError, suggest
from twin.machines.change_gears.mounting import Limits, obstacle, ratio_of, roomiest, written
from twin.machines.change_gears.needs import Need
from twin.machines.change_gears.search import Found, as_fraction, ranked_sets
from twin.machines.trains.machine import GearedMachine

LARGEST_ERROR = Fraction(2, 100)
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
        _require_plausible(slot, gears, limits[slot], need_of.get(slot))
        warnings += _warnings(slot, gears, limits[slot], left, machine.change_gears.stock)
        left -= Counter(gears)
    open_needs = sorted((need for need in needs if need.slot not in named), key=lambda need: not need.exact)
    picked = pick(tuple((need, limits[need.slot]) for need in open_needs), tuple(sorted(left.elements())), bool(named))
    sets |= {need.slot: found.gears for need, found in zip(open_needs, picked, strict=True)}
    assumptions = [
        f"The setup names no {need.slot} change gears, so {written(found.gears)} is taken from the stock "
        f"({f'{found.error_ppm:+.4g} ppm' if found.error else 'exact'})."
        for need, found in zip(open_needs, picked, strict=True)
    ]
    details = {slot: _details(gears, need_of.get(slot), picked=slot not in named) for slot, gears in sets.items()}
    return Mounted(sets, warnings, assumptions, details)


def error_um(need: Need, error_ppm: float) -> float | None:
    return None if need.um_per_ppm is None else need.um_per_ppm * error_ppm


def shown(ratio: Fraction | float) -> str:
    """A ratio as text: a fraction if that is short, or else a decimal."""
    is_short = isinstance(ratio, Fraction) and max(ratio.numerator, ratio.denominator) < 10**6
    return str(ratio) if is_short else f"{float(ratio):.9g}"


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


def _warnings(slot: str, gears: tuple[int, ...], limits: Limits, left: Counter[int], stock: list[int]) -> Iterator[str]:
    """Warnings for a named set that is not in stock or does not fit."""
    subject = f"The {slot} change gears {written(gears)} are used as named"
    if missing := Counter(gears) - left:
        lacks = (f"{'too few' if teeth in stock else 'none'} of {teeth} teeth" for teeth in sorted(missing))
        yield f"{subject}, but they are not all in stock: the machine has {', '.join(lacks)}."
    if reason := obstacle(gears, limits):
        other = roomiest(gears[::2], gears[1::2])
        remedy = "" if obstacle(other, limits) else f" They fit as {written(other)}."
        yield f"{subject}, but cannot be mounted so: {reason}.{remedy}"


@lru_cache(maxsize=256)
def pick(wanted: tuple[tuple[Need, Limits], ...], stock: tuple[int, ...], some_named: bool) -> tuple[Found, ...]:
    """A set for each need, all from one stock, with the least total error on the part."""
    source = "the gears that the named sets leave" if some_named else "the machine's stock"
    picked = _allocate([_candidates(need, limits, stock, source) for need, limits in wanted], Counter(stock))
    if picked is None:
        slots = " and ".join(need.slot for need, _ in wanted)
        message = f"no way was found to fill {slots} at once from {source}; add gears, or name the sets"
        raise InputError(_field(wanted[-1][0].slot), message)
    return tuple(picked)


def _candidates(need: Need, limits: Limits, stock: tuple[int, ...], source: str) -> _Candidates:
    """The sets that meet a need, best first. Raises `InputError` if there is none."""
    try:
        sets = ranked_sets(need.ratio, stock, limits, exact=need.exact)
        best = next(sets, None)
    except InputError as error:
        raise InputError(_field(need.slot), error.faults[0].message) from None
    if best is None or abs(best.error) > LARGEST_ERROR:
        goal = "gives exactly" if need.exact else f"comes within {LARGEST_ERROR * 100} % of"
        message = f"no set of up to {limits.most_gears} gears from {source} can be mounted and {goal} the ratio"
        raise InputError(_field(need.slot), f"{message} {shown(need.ratio)}. {need.workaround}".strip())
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
