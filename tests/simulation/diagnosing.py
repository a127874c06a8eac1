"""Diagnoses of random shops, against what simulated cutting says of them.

python -m tests.simulation.diagnosing FIRST_SEED COUNT
"""

import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tests.simulation.cutting import Cut
from tests.simulation.jobs import SOURCES
from tests.simulation.shops import PER_PART, Shop, exact_lines, printout, with_errors
from twin.inspection.flanks import Flanks
from twin.inspection.report import Report
from twin.learning.diagnosis.diagnose import diagnose
from twin.processes.registry import parse_job

PIECES = 3
MARKS = "feed_marks"
EDGES = ("lead_step_um", "gash_spacing_um")


@dataclass
class Trial:
    """Three pieces of one shop, and their diagnosis."""

    shop: Shop
    cuts: tuple
    sizes: tuple
    firsts: list
    diagnosis: object

    @classmethod
    def of(cls, shop):
        cuts, sizes = zip(*(shop.cut() for _ in range(PIECES)), strict=True)
        firsts = [int(shop.rng.integers(cut.gear.teeth)) for cut in cuts]
        reports = [Report(**printout(cut, shop.rng, first=first)) for cut, first in zip(cuts, firsts, strict=True)]
        return cls(shop, cuts, sizes, firsts, diagnose(parse_job(shop.job), reports))

    def intervals(self):
        """For each size that is given: its source, and whether its 90 % interval holds the truth."""
        learned = self.diagnosis.learned
        for name, size in (learned.machine | learned.tool | learned.setup).items():
            yield name, size.low <= self.sizes[0][name] <= size.high
        for piece, sizes in zip(self.diagnosis.pieces, self.sizes, strict=True):
            yield from ((name, piece.errors[name].low <= sizes[name] <= piece.errors[name].high) for name in PER_PART)

    def named(self):
        """The diagnosis's causes, each as the simulation's sources."""
        names = [[source.rpartition(".")[2] for source in cause.sources] for cause in self.diagnosis.causes]
        return [EDGES if each == ["cutting_edges"] else tuple(each) for each in names]

    def true_shares(self):
        """By cause, the share of the limits that it takes when the same pieces are cut with it alone.

        The causes are the diagnosis's groups, and every other source by itself.
        """
        causes = dict.fromkeys([*self.named(), EDGES, (MARKS,)])
        causes |= dict.fromkeys((name,) for name in self.sizes[0] if not any(name in each for each in causes))
        return {cause: self.true_share(cause) for cause in causes if cause[0] in (*SOURCES, MARKS)}

    def true_share(self, cause):
        limits, figures_um = self.part.limits(), []
        for piece, marks in enumerate(self.marks):
            alone_um = marks.deviations_um
            if cause != (MARKS,):
                alone_um = self.cut_with(piece, cause).deviations_um - alone_um
            figures_um += Flanks(marks.gauges, alone_um).characteristics_um().items()
        return max(um[0] / limits[name].upper for name, um in figures_um if name in limits)

    @cached_property
    def part(self):
        return parse_job(self.shop.job).part

    @cached_property
    def marks(self):
        return [self.cut_with(piece, ()) for piece in range(PIECES)]

    def cut_with(self, piece, names):
        job = with_errors(self.shop.job, {name: self.sizes[piece][name] for name in names})
        return Report(**exact_lines(Cut(job, self.cuts[piece].chance), self.firsts[piece])).flanks(self.part.gear())


def badly_centred(seed):
    """A machine with a tenth of the errors that are assumed, under blanks up to 1.5 to 3 times as eccentric."""
    shop = Shop.random(seed, fault="blank_eccentricity_um")
    shop.sizes |= {name: size / 10 for name, size in shop.sizes.items() if SOURCES[name][0] == "machine"}
    return shop


def main(first_seed, count):
    seeds, held, first, second, grouped = range(first_seed, first_seed + count), defaultdict(list), [], [], []
    for seed in seeds:
        trial = Trial.of(Shop.random(seed))
        for name, holds in trial.intervals():
            held[name].append(holds)
        shares, named = trial.true_shares(), trial.named()
        largest = max(shares, key=shares.get)
        first.append(named[0] == largest)
        second.append(largest in named[:2])
        grouped.append(len(trial.diagnosis.causes[0].sources) > 1)
        if not first[-1]:
            print(f"seed {seed}: {largest} takes {shares[largest]:.2f}, and {named[0]} {shares.get(named[0], 0):.2f}")
    for name, each in held.items():
        print(f"{name:32}{sum(each):4} of {len(each):4}  {np.mean(each):.0%}")
    every = np.concatenate(list(held.values()))
    print(f"The 90 % intervals hold {every.sum()} of {len(every)} sizes: {every.mean():.1%}")
    print(f"The largest cause is first in {sum(first)} of {count}, and first or second in {sum(second)}")
    print(f"The first cause is a group in {sum(grouped)}")

    diagnoses = [Trial.of(badly_centred(seed)).diagnosis for seed in seeds]
    places = [each.causes[0].lies_in for each in diagnoses]
    tables = [each.learned.machine["table_error_arcsec"] for each in diagnoses]
    print(f"Of {count} sound machines under badly centred blanks, {places.count(['machine'])} are named first")
    print(f"{sum('machine' in each and len(each) > 1 for each in places)} are in a first group that is left open")
    middle, most = np.quantile([each.value for each in tables], [0.5, 1])
    print(f"Their table errors of up to 6 arcsec are found as {middle:.1f} (median), and at most {most:.1f}")
    print(f"The interval lies wholly above 6 arcsec in {sum(each.low > 6 for each in tables)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
