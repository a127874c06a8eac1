"""The best change gears of a stock of 100, beside trying every set."""

import math
from itertools import combinations

from benchmarks.timing import median_ms, report
from twin.machines.change_gears import search
from twin.machines.change_gears.mounting import Limits

STOCK = range(21, 121)
RATIOS = (math.sqrt(5) / 3, math.pi / 10, math.e, 0.5)


def brute_force_ppm(ratio: float) -> float:
    """Every pair of drivers over every pair of other gears, a numpy row at a time."""
    import numpy as np

    first, second = np.array(list(combinations(STOCK, 2))).T
    products, best = (first * second).astype(float), math.inf
    for a, c in combinations(STOCK, 2):
        free = (first != a) & (first != c) & (second != a) & (second != c)
        best = min(best, np.abs(a * c / ratio / products[free] - 1).min())
    return 1e6 * best


def slowest_ms(limits: Limits, *, fresh: bool = False, stock: range = STOCK, repeats: int = 15) -> float:
    def find(ratio: float) -> None:
        if fresh:
            search._groups.cache_clear()
        search.best_sets(ratio, stock, limits)

    return max(median_ms(lambda ratio=ratio: find(ratio), repeats) for ratio in RATIOS)  # type: ignore[misc]


def main() -> None:
    for ratio in RATIOS:
        found_ppm = abs(search.best_sets(ratio, STOCK, Limits())[0].error_ppm)
        if not math.isclose(found_ppm, brute_force_ppm(ratio), abs_tol=1e-8):
            raise SystemExit(f"The search and brute force differ at {ratio}")
    report("Best four of 100, first search of a stock", slowest_ms(Limits(), fresh=True), "ms")
    report("Best four of 100, later searches", slowest_ms(Limits()), "ms")
    report("The same with a clearance of 15 teeth", slowest_ms(Limits(clearance_teeth=15)), "ms")
    report("Best four of 100 by brute force", median_ms(lambda: brute_force_ppm(RATIOS[0]), 3), "ms")
    report("Best four of 400, first search", slowest_ms(Limits(), fresh=True, stock=range(21, 421), repeats=3), "ms")
    report("Best six of 100, first search", slowest_ms(Limits(6), fresh=True, repeats=3), "ms")


if __name__ == "__main__":
    main()
