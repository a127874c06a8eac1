"""Compares the hobbing model with simulated cutting, part for part: both get the same sizes, phases and patterns.

`python -m tests.simulation.hobbing` prints the whole table. A number after it takes other seeds.
"""

import sys
import zlib

import numpy as np

from tests.simulation.chance import Chance, random_pattern
from tests.simulation.checker import CHARACTERISTICS, measure
from tests.simulation.cutting import Cut
from tests.simulation.jobs import FEEDS_MM, GEARS, PERIODIC, SCATTERED, SOURCES, UNSIGNED, make_job
from tests.simulation.placing import coefficients, first_edge
from twin.processes.registry import parse_job, predict

MARKS, FEW, ALL = "marks alone", "mixes of four sources", "mixes of all sources"
ROWS = (MARKS, *SOURCES, FEW, ALL)


def applies(gear, row):
    return row != "start_spacing_um" or GEARS[gear][1].get("starts", 1) > 1


def parts_in(row):
    """How many are cut of each gear at each feed."""
    return 5 if row in (FEW, ALL) else 2 if row in PERIODIC or row in SCATTERED else 1


def make_cut(gear, feed_mm, row, seed=0):
    """The job and its cut. In a mix each source has a random share of its size, and either sign where it has one."""
    rng = np.random.default_rng(zlib.crc32(f"{gear} {feed_mm} {row} {seed}".encode()))
    sizes = {row: SOURCES[row][1]} if row in SOURCES else {}
    if row in (FEW, ALL):
        names = [name for name in SOURCES if applies(gear, name)]
        for name in rng.permutation(names).tolist()[: 4 if row == FEW else None]:
            sizes[name] = SOURCES[name][1] * rng.uniform(0 if name in UNSIGNED else -1, 1)
    job = make_job(gear, feed_mm, **sizes)
    phases_rad = {name: rng.uniform(0, 2 * np.pi) for name in PERIODIC}
    patterns = {name: random_pattern(job["tool"][count], rng) for name, count in SCATTERED.items() if name in sizes}
    return job, Cut(job, Chance(first_edge(job), 0, phases_rad, patterns))


def draws_of(cut, scatter):
    sizes = cut.hobber.errors | cut.edges.errors

    def column(term):
        name = term.name.rpartition(".")[2]
        if name in sizes:
            return sizes[name] * coefficients(cut, name)
        if ".transmission_error." in term.name:
            return term.size.centre * coefficients(cut, "harmonic")
        return np.full(term.rows, term.basis == "computed")

    return {term.name: np.float32(column(term))[:, None] for term in scatter.terms}


def predicted_um(job, cut):
    scatter = predict(parse_job(job)).scatter
    found = scatter.inspect(scatter.make(draws_of(cut, scatter)))
    return np.array([found[name][0] for name in CHARACTERISTICS])


def compare(gear, feed_mm, row, seed=0):
    """The model's and the simulation's figures, in the order of CHARACTERISTICS."""
    job, cut = make_cut(gear, feed_mm, row, seed)
    return predicted_um(job, cut), measure(cut)


def allowed_um(cut_um):
    return np.maximum(0.3, 0.05 * cut_um)


def cases(row, series=0):
    seeds = range(series * parts_in(row), (series + 1) * parts_in(row))
    return [(gear, feed, row, n) for gear in GEARS if applies(gear, row) for feed in FEEDS_MM.values() for n in seeds]


def main(series=0):
    print("| Source | Size | Figures that agree | Model lowest, µm | Model highest, µm |\n|---|---|---|---|---|")
    misses = []
    for row in ROWS:
        tried = cases(row, series)
        model_um, cut_um = np.stack([compare(*case) for case in tried], axis=1)
        shares = (model_um - cut_um) / allowed_um(cut_um)
        figures = np.array(
            [f"{one:.2f} for {other:.2f}" for one, other in zip(model_um.flat, cut_um.flat, strict=True)]
        )
        name, size = (f"`{row}`", SOURCES[row][1]) if row in SOURCES else (row.capitalize(), "")
        agree = f"{(np.abs(shares) <= 1).sum()} of {shares.size}"
        print(f"| {name} | {size} | {agree} | {figures[shares.argmin()]} | {figures[shares.argmax()]} |", flush=True)
        misses += [
            f"{tried[case]}, {CHARACTERISTICS[which]}: {figures.reshape(shares.shape)[case, which]}"
            for case, which in np.argwhere(np.abs(shares) > 1)
        ]
    print("", *misses, sep="\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
