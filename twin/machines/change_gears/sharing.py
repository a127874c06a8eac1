"""Sets for several slots from one stock, where a gear can be in only one place."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from itertools import tee

from twin.machines.change_gears.search import Found

MOST_TRIALS = 100_000
MOST_TRIALS_TO_IMPROVE = 2000


@dataclass(frozen=True)
class Claim:
    sets: Iterator[Found]
    """Best first, and at least one."""
    cost_per_ppm: float


def share_out(claims: Sequence[Claim], stock: Counter[int]) -> list[Found] | None:
    """A set for each claim, at the least total cost, by branch and bound. None if no whole is found."""
    search = _Search([tee(claim.sets, 1)[0] for claim in claims], [claim.cost_per_ppm for claim in claims])
    search.floors = [search.cost(slot, next(copy(sets))) for slot, sets in enumerate(search.sets)]
    search.extend([], 0.0, stock)
    return search.best


@dataclass
class _Search:
    sets: list[Iterator[Found]]
    """Each can be copied, to start again from the best."""
    costs_per_ppm: list[float]
    floors: list[float] = field(default_factory=list)
    best: list[Found] | None = None
    best_cost: float = float("inf")
    trials_left: int = MOST_TRIALS

    def cost(self, slot: int, found: Found) -> float:
        return self.costs_per_ppm[slot] * abs(found.error_ppm)

    def extend(self, chosen: list[Found], cost: float, left: Counter[int]) -> None:
        slot = len(chosen)
        if slot == len(self.sets):
            self.best, self.best_cost = chosen, cost
            self.trials_left = min(self.trials_left, MOST_TRIALS_TO_IMPROVE)
            return
        for found in copy(self.sets[slot]):
            self.trials_left -= 1
            so_far = cost + self.cost(slot, found)
            if self.trials_left < 0 or sum(self.floors[slot + 1 :], so_far) >= self.best_cost:
                return
            if all(found.gears.count(teeth) <= left[teeth] for teeth in found.gears):
                self.extend([*chosen, found], so_far, left - Counter(found.gears))
