"""What the benchmarks share."""

import os
import statistics
import time
import tomllib
from collections.abc import Callable
from typing import Any

# As the command line does: several threads only slow down matrices this small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def median_ms(action: Callable[[], object], repeats: int = 15) -> float:
    """Wall time, after one run to warm up."""
    action()
    times_ms = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times_ms.append(1000 * (time.perf_counter() - start))
    return statistics.median(times_ms)


def example(name: str) -> dict[str, Any]:
    from twin.examples import example_text

    return tomllib.loads(example_text(name))


def report(what: str, figure: float, unit: str) -> None:
    print(f"{what:<72}{float(f'{figure:.3g}'):>10g} {unit}", flush=True)
