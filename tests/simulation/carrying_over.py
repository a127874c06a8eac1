"""How much five reports sharpen the prediction for another part: python -m tests.simulation.carrying_over [SHOPS]

Every printout comes from simulated cutting. The truth is the mean of the other part's figures over several pieces,
gauged over the standard's ranges: a printout's shorter profile has another slope.
"""

import sys

import numpy as np

from tests.simulation.checker import CHARACTERISTICS, measure
from tests.simulation.shops import PER_PART, Shop, printout
from twin.services.checks import checks, inspections
from twin.services.records import entries
from twin.services.shared.shop import open_shop

REPORTS, PIECES_FOR_TRUTH = 5, 12
FIGURES = ("total_pitch", "single_pitch", "runout", "profile_slope", "helix_slope")
MOUNTING = ("hob_eccentricity_um", "hob_wobble_um")


def errors_um(seed):
    """A row for each of `FIGURES`: the expected value less the truth, before the reports and after them.

    Reports cannot tell how the next blank or the hob will be mounted, so the other part's job states that. Its
    blanks run true, or their scatter would blur the truth.
    """
    world = Shop.random(seed)
    part, setup = world.job["part"], world.job["setup"]
    other = world.job | {"part": part | {"teeth": part["teeth"] + 19, "face_width_mm": 1.25 * part["face_width_mm"]}}
    mounting = dict.fromkeys(PER_PART, 0) | {name: world.sizes[name] for name in MOUNTING}
    named = {"machine": "hobber", "tool": "hob", "advise": False}
    question = other | named | {"setup": setup | {"errors": mounting}}
    with open_shop("sqlite://") as shop:
        for role in ("machine", "tool"):
            entries.register(shop, role, world.job[role] | {"name": named[role]})
        before, first = checks.preview(shop, question), checks.run(shop, world.job | named)
        for _ in range(REPORTS):
            inspections.record(shop, printout(world.cut()[0], world.rng) | {"check": first.id})
        after = checks.preview(shop, question)
    world.sizes |= dict.fromkeys(PER_PART, 0)
    cut = [dict(zip(CHARACTERISTICS, measure(world.cut(other)[0]), strict=True)) for _ in range(PIECES_FOR_TRUTH)]
    return [
        [each.characteristics[name].expected - np.mean([piece[name] for piece in cut]) for each in (before, after)]
        for name in FIGURES
    ]


def main(shops):
    errors = np.array([errors_um(seed) for seed in range(shops)])
    for name, (before, after) in zip(FIGURES, np.sqrt((errors**2).mean(axis=0)), strict=True):
        print(f"{name:<16}{before:7.2f} µm {after:7.2f} µm {after / before:6.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20)
