"""Learns from the figures of simulated cutting in random shops: python -m tests.learning.figure_shops [SHOPS]."""

import sys
from collections import defaultdict

import numpy as np

from tests.learning.figured import model_of, pieces_of
from tests.simulation.checker import CHARACTERISTICS, measure
from tests.simulation.shops import NOISE_UM, Shop, printout
from twin.inspection.report import Report
from twin.learning.figures import learn_from_figures

PIECES = 5
Z_90 = 1.645


def worst_figures(shop):
    """The nine magnitudes of one piece, by the simulation's own checker."""
    figures_um = np.abs(measure(shop.cut()[0]) + shop.rng.normal(0, NOISE_UM, len(CHARACTERISTICS)))
    return Report(figures=dict(zip(CHARACTERISTICS, figures_um.tolist(), strict=True)))


def signed_figures(shop):
    """Those of one piece's printout, for each flank and tooth, without its traces."""
    gear = model_of(shop.job).job.part.gear()
    return Report(figures=Report(**printout(shop.cut()[0], shop.rng)).all_figures(gear))


def learned_in(shop, figures, pieces=PIECES):
    """By source: the learned size and the true one."""
    learned = learn_from_figures(pieces_of(shop.job, [figures(shop) for _ in range(pieces)]), model_of(shop.job))
    return {name: (size, shop.sizes[name.rpartition(".")[2]]) for name, size in learned.items()}


def is_held(size, true):
    return abs(size.value - true) <= Z_90 * size.sd


def is_machine_blamed(shop, learned):
    """Whether a source of the machine is put beyond its assumed range, in which they all lie."""
    terms = model_of(shop.job).terms
    return any(abs(size.value) > terms[name].size.max for name, (size, _) in learned.items() if "machine." in name)


def main(shops):
    for figures in (worst_figures, signed_figures):
        held = defaultdict(list)
        for seed in range(shops):
            for name, found in learned_in(Shop.random(seed), figures).items():
                held[name].append(is_held(*found))
        every = np.concatenate(list(held.values()))
        print(f"{figures.__name__}: the 90 % intervals hold {every.mean():.0%} of {len(every)} true sizes")
        for name, each in held.items():
            print(f"  {name:45} {sum(each):3} of {len(each):3}")
        off_centre = [Shop.random(seed, fault="blank_eccentricity_um") for seed in range(shops // 2)]
        blamed = sum(is_machine_blamed(shop, learned_in(shop, figures)) for shop in off_centre)
        print(f"  badly centred blanks: the machine is blamed in {blamed} of {len(off_centre)} shops", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
