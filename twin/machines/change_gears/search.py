"""The sets of change gears in a stock, from the best to the worst.

A set is a group of drivers over a group of driven gears. With all groups sorted by their product, the drivers that
come within some error of the ratio are one slice for each driven group. The search widens that error band by band,
so no better set is ever passed over. Floats only find the candidates: near ties are ordered as exact fractions.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import chain, combinations_with_replacement, islice

import numpy as np
from numpy.typing import NDArray

from twin.base.problems import InputError
from twin.machines.change_gears.mounting import Limits, arrangements, clearances_teeth, roomiest
from twin.machines.trains.specs import MOST_STOCK

Int64s = NDArray[np.int64]

MOST_SIZES_FOR_SIX = 200
MOST_CANDIDATES = 30_000_000
LARGEST_BAND = 200_000
WIDEST_RATIO = 10**6
ROUNDING = 1e-14


@dataclass(frozen=True)
class Found:
    """A set of gears a, b, c, d, with its ratio a/b × c/d and that ratio's error."""

    gears: tuple[int, ...]
    ratio: Fraction
    error: Fraction
    """Actual / wanted − 1."""

    @property
    def error_ppm(self) -> float:
        return float(self.error * 1_000_000)


@dataclass(frozen=True)
class _Groups:
    """Every way to take some number of gears from a stock, a column each, by rising product."""

    teeth: Int64s
    spare: Int64s
    """How many more of each gear's size the stock holds, once the group is taken."""
    products: Int64s
    sums: Int64s

    def only(self, kept: NDArray[np.bool_]) -> "_Groups":
        teeth, spare = self.teeth.compress(kept, axis=1), self.spare.compress(kept, axis=1)
        return _Groups(teeth, spare, self.products[kept], self.sums[kept])


def as_fraction(ratio: Fraction | float) -> Fraction:
    """A ratio as an exact fraction. A float that is a simple fraction but for rounding becomes that fraction."""
    if isinstance(ratio, Fraction):
        return ratio
    simple = Fraction(ratio).limit_denominator(100_000)
    return simple if abs(simple - ratio) <= 1e-15 * ratio else Fraction(ratio)


def best_sets(
    ratio: Fraction | float, stock: Iterable[int], limits: Limits, *, exact: bool = False, count: int = 1
) -> list[Found]:
    return list(islice(ranked_sets(ratio, stock, limits, exact=exact), count))


def ranked_sets(
    ratio: Fraction | float, stock: Iterable[int], limits: Limits, *, exact: bool = False
) -> Iterator[Found]:
    """All mountable sets, by the size of the error, then fewer gears, then fewer teeth.

    Each set comes once, in the order that leaves the most clearance.
    """
    if not Fraction(1, WIDEST_RATIO) <= ratio <= WIDEST_RATIO:
        raise InputError("ratio", f"the ratio must be between 1/{WIDEST_RATIO} and {WIDEST_RATIO}")
    wanted = as_fraction(ratio)
    usable = tuple(sorted(teeth for teeth in stock if teeth <= (limits.largest_teeth or teeth)))
    if len(usable) > MOST_STOCK:
        raise InputError("gears", f"a stock may hold at most {MOST_STOCK} gears")
    if limits.most_gears == 6 and len(set(usable)) > MOST_SIZES_FOR_SIX:
        raise InputError("gears", f"a search for six gears takes at most {MOST_SIZES_FOR_SIX} different tooth counts")
    pair_counts = range(1, min(limits.most_gears, len(usable)) // 2 + 1)
    found: Iterator[Found] = chain.from_iterable(_exact_sets(wanted, usable, pairs, limits) for pairs in pair_counts)
    if not exact:
        near = (_near_sets(wanted, usable, pairs, limits) for pairs in pair_counts)
        found = chain(found, heapq.merge(*near, key=lambda each: abs(each.error)))
    return _once_each(found)


def _once_each(found: Iterable[Found]) -> Iterator[Found]:
    seen = set()
    for each in found:
        if (identity := (each.ratio, *sorted(each.gears))) not in seen:
            seen.add(identity)
            yield each


@lru_cache(maxsize=16)
def _groups(stock: tuple[int, ...], pairs: int, limits: Limits) -> _Groups:
    """The groups of `pairs` gears that the stock holds, less those that no mountable set can use."""
    held = Counter(stock)
    teeth = np.fromiter(chain.from_iterable(combinations_with_replacement(held, pairs)), np.int64).reshape(-1, pairs)
    teeth = np.ascontiguousarray(teeth[np.argsort(teeth.prod(axis=1), kind="stable")].T)
    spare = np.bincount(stock)[teeth] - (teeth[:, None] == teeth[None]).sum(axis=1)
    groups = _Groups(teeth, spare, teeth.prod(axis=0), teeth.sum(axis=0))
    kept = (spare >= 0).all(axis=0)
    if limits.most_sum_teeth is not None:
        kept &= groups.sums + sum(stock[:pairs]) <= limits.most_sum_teeth
    if pairs > 1:
        kept &= groups.sums + sum(stock[-pairs:]) >= (limits.least_sum_teeth or 0)
        # Added together, the clearances of four gears come to a + d.
        if pairs == 2:
            kept &= teeth[-1] + stock[-1] >= 2 * (limits.clearance_teeth or 0)
    return groups.only(kept)


def _exact_sets(wanted: Fraction, stock: tuple[int, ...], pairs: int, limits: Limits) -> Iterator[Found]:
    """The sets of this many pairs that give the ratio exactly."""
    if max(wanted.numerator, wanted.denominator) > stock[-1] ** pairs:
        return
    groups = _groups(stock, pairs, limits)
    multiples, rest = np.divmod(groups.products, wanted.denominator)
    needed = np.where(rest == 0, multiples, 0) * wanted.numerator
    slices = np.searchsorted(groups.products, needed, "left"), np.searchsorted(groups.products, needed, "right")
    yield from _in_exact_order(wanted, groups, _mountable(groups, _index_pairs(*slices), limits))


def _near_sets(wanted: Fraction, stock: tuple[int, ...], pairs: int, limits: Limits) -> Iterator[Found]:
    """The sets of this many pairs that miss the ratio, by rising error."""
    groups = _groups(stock, pairs, limits)
    waiting: Int64s = np.empty((2, 0), np.int64)
    for band, reach in _bands(groups.products, float(wanted)):
        sets = np.hstack([waiting, _mountable(groups, band, limits)])
        errors = np.abs(groups.products[sets[0]] / groups.products[sets[1]] / float(wanted) - 1)
        order = np.argsort(errors)
        sets, errors = sets[:, order], errors[order]
        # A run of errors that floats cannot tell apart ends at a clear gap. One at the band's edge waits for the next.
        start = 0
        for end in np.flatnonzero(np.diff(errors, append=reach) > ROUNDING * (1 + errors)) + 1:
            if errors[end - 1] + ROUNDING * (1 + errors[end - 1]) > reach:
                break
            yield from (each for each in _in_exact_order(wanted, groups, sets[:, start:end]) if each.error)
            start = int(end)
        waiting = sets[:, start:]


def _bands(products: Int64s, ratio: float) -> Iterator[tuple[Int64s, float]]:
    """Candidates in widening bands, each with the error up to which none is left out."""
    size, values = len(products), products.astype(float)
    ideal = values * ratio
    low = high = np.searchsorted(values, ideal)
    reach, step, seen = 0.0, 100 / max(size, 1) ** 2, 0
    while seen < size**2:
        lower = np.searchsorted(values, ideal * (1 - reach - step), "left")
        higher = np.searchsorted(values, ideal * (1 + reach + step), "right")
        within = int((higher - lower).sum())
        # Each band costs a pass over all groups, so a long search takes wider ones.
        widest = max(LARGEST_BAND, min(seen, 2 * size))
        if within - seen > widest and step > 100 * ROUNDING * (1 + reach):
            step /= 8
            continue
        if within > MOST_CANDIDATES:
            raise InputError("gears", f"too few of the {MOST_CANDIDATES:,} nearest sets fit the mounting limits")
        reach += step
        yield np.hstack([_index_pairs(lower, low), _index_pairs(high, higher)]), reach if within < size**2 else np.inf
        step *= 4 if within - seen < widest / 4 else 1
        low, high, seen = lower, higher, within


def _index_pairs(starts: Int64s, ends: Int64s) -> Int64s:
    """Two rows of indices, of driver groups and driven groups, from a slice of drivers for each driven group."""
    rows = np.flatnonzero(ends > starts)
    lengths = ends[rows] - starts[rows]
    offsets = np.repeat(ends[rows] - np.cumsum(lengths), lengths)
    return np.stack([np.arange(len(offsets)) + offsets, np.repeat(rows, lengths)])


def _mountable(groups: _Groups, sets: Int64s, limits: Limits) -> Int64s:
    """The sets that the stock can fill and that fit the mounting limits."""
    if sets.shape[1] > LARGEST_BAND:
        pieces = np.array_split(sets, sets.shape[1] // LARGEST_BAND + 1, axis=1)
        return np.hstack([_mountable(groups, piece, limits) for piece in pieces])
    drivers, driven = groups.teeth.take(sets[0], axis=1), groups.teeth.take(sets[1], axis=1)
    total = groups.sums[sets[0]] + groups.sums[sets[1]]
    fits = ((drivers[:, None] == driven[None]).sum(axis=1) <= groups.spare.take(sets[0], axis=1)).all(axis=0)
    if limits.most_sum_teeth is not None:
        fits &= total <= limits.most_sum_teeth
    if len(drivers) > 1:
        fits &= total >= (limits.least_sum_teeth or 0)
        if limits.clearance_teeth is not None:
            fits &= _have_room(drivers, driven, limits.clearance_teeth)
    return sets[:, fits]


def _have_room(drivers: Int64s, driven: Int64s, least_teeth: int) -> NDArray[np.bool_]:
    """Whether each set has enough clearance in some order."""
    # Six gears have 36 orders. Two tooth counts add up within 16 bits, which are several times quicker than 64.
    first, second = (list(teeth.astype(np.int16)) for teeth in (drivers, driven))
    clear = np.zeros(drivers.shape[1], dtype=bool)
    for gears in arrangements(first, second):
        clear |= reduce(np.minimum, clearances_teeth(gears)) >= least_teeth
    return clear


def _in_exact_order(wanted: Fraction, groups: _Groups, sets: Int64s) -> Iterator[Found]:
    """Sets whose errors floats cannot tell apart, ordered by their exact fractions and then by fewer teeth."""
    products = groups.products[sets]
    reduced = products // np.gcd(*products)
    by_ratio = {}
    while sets.size:
        same = (reduced == reduced[:, :1]).all(axis=0)
        by_ratio[Fraction(*reduced[:, 0].tolist())] = sets[:, same]
        sets, reduced = sets[:, ~same], reduced[:, ~same]
    for ratio in sorted(by_ratio, key=lambda ratio: (abs(ratio - wanted), ratio)):
        tied, error = by_ratio[ratio], ratio / wanted - 1
        for drivers, driven in tied.T[np.lexsort((*tied, groups.sums[tied].sum(axis=0)))]:
            yield Found(roomiest(groups.teeth[:, drivers].tolist(), groups.teeth[:, driven].tolist()), ratio, error)
