"""Compares the hobbing model with simulated cutting. `python -m tests.simulation.hobbing` prints the whole table."""

import numpy as np

import twin
from tests.simulation.chance import Chance, even_phases_rad, seeded_patterns
from tests.simulation.checker import CHARACTERISTICS, measure
from tests.simulation.cutting import Cut
from tests.simulation.jobs import FEEDS_MM, GEARS, PERIODIC, SCATTERED, SOURCES, make_job
from tests.simulation.placing import gash_offset

CUTS = 7


def simulated_um(job, source):
    """The mean over phases or patterns, where the source has them."""
    pattern_length = job["tool"][SCATTERED[source]] if source in SCATTERED else 2
    cuts = CUTS if source in PERIODIC or source in SCATTERED else 1
    offset = gash_offset(job)
    chances = zip(even_phases_rad(cuts), seeded_patterns(pattern_length, cuts), strict=True)
    return np.mean([measure(Cut(job, Chance(offset, 0, phase, pattern))) for phase, pattern in chances], axis=0)


def compare(gear, feed_mm, source):
    """The model's and the simulation's figures, in the order of CHARACTERISTICS."""
    job = make_job(gear, feed_mm, **({source: SOURCES[source][1]} if source else {}))
    found = twin.check(job).characteristics
    return np.array([found[name].expected for name in CHARACTERISTICS]), simulated_um(job, source)


def agrees(model_um, cut_um):
    return np.abs(model_um - cut_um) <= np.maximum(0.3, 0.05 * cut_um)


def applies(gear, source):
    return source != "start_spacing_um" or GEARS[gear][1].get("starts", 1) > 1


def main():
    print("| Source | Size | Figures that agree | Model lowest, µm | Model highest, µm |\n|---|---|---|---|---|")
    for source in (None, *SOURCES):
        cases = [(gear, feed) for gear in GEARS for feed in FEEDS_MM.values() if applies(gear, source)]
        model_um, cut_um = np.hstack([compare(gear, feed, source) for gear, feed in cases])
        low, high = (
            f"{model_um[at]:.1f} for {cut_um[at]:.1f}"
            for at in ((model_um - cut_um).argmin(), (model_um - cut_um).argmax())
        )
        name, size = (f"`{source}`", SOURCES[source][1]) if source else ("marks alone", "")
        print(f"| {name} | {size} | {agrees(model_um, cut_um).sum()} of {len(cut_um)} | {low} | {high} |")


if __name__ == "__main__":
    main()
