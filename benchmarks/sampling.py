"""The probability that a sum of 30 errors holds a limit, beside suncal's Monte Carlo at equal accuracy.

The truth comes from the sum's characteristic function. Plain Monte Carlo with n samples has the variance p(1 − p)/n,
which gives the n that matches our error. suncal is GPL, so it stays in the environment that performance.md describes.
"""

import math
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from benchmarks.timing import median_ms, report  # isort: skip  # sets the threads before numpy loads

import numpy as np

from twin.base.options import JobOptions
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.inspection.flanks import RIGHT, Points
from twin.inspection.threads import AxialPitch
from twin.machines.machine import Setup
from twin.parts.part import Part
from twin.parts.tolerance import Tolerance
from twin.processes.job import Job
from twin.processes.prediction import Prediction, Scatter, superpose
from twin.verdict.decision import decide

TERMS = 30
SUMS = 40


class Sum:
    """Half of its terms are normal and half uniform. Their sizes spread over a factor of 30, as a machine's do."""

    def __init__(self, seed: int) -> None:
        chance = np.random.default_rng(seed)
        self.sds = 30 ** chance.random(TERMS)
        self.limit = chance.uniform(1, 2.2) * float(np.linalg.norm(self.sds))
        self.names = [f"x{number}" for number in range(TERMS)]

    def exact(self) -> float:
        """By the inversion formula of Gil-Pelaez."""
        step = 0.01 / np.linalg.norm(self.sds)
        t = step * (np.arange(4000) + 0.5)
        normal = np.exp(-(t**2) * np.sum(self.sds[::2] ** 2) / 2)
        uniform = np.sinc(np.outer(t, self.sds[1::2]) * math.sqrt(3) / math.pi).prod(axis=1)
        return float(2 / math.pi * step * np.sum(normal * uniform * np.sin(self.limit * t) / t))

    def ours(self) -> float:
        """The whole decision, with quantiles, contributions and the worst case."""
        terms = [
            Term(name, "stated", "signed", _size(float(sd), is_uniform=bool(place % 2)), "µm")
            for place, (name, sd) in enumerate(zip(self.names, self.sds, strict=True))
        ]
        make = superpose({name: np.ones((1, 1)) for name in self.names})
        scatter = Scatter(terms, make, [AxialPitch(Points(slice(1), 1, RIGHT))])
        part = Part(kind="sum", tolerance=Tolerance(limits={"axial_pitch": self.limit}))
        job = Job(JobOptions(), None, None, part, Setup())
        return decide(Prediction(scatter), job, process="sum", model_version="1").probability or 0

    def suncal_model(self) -> Any:
        model = import_module("suncal").Model("gap = " + " + ".join(self.names))
        for place, (name, sd) in enumerate(zip(self.names, self.sds, strict=True)):
            spread = {"dist": "uniform", "a": math.sqrt(3) * sd} if place % 2 else {"dist": "normal", "std": sd}
            model.var(name).measure(0).typeb(**spread)
        return model

    def by_suncal(self, model: Any, samples: int) -> float:
        return float(np.mean(np.abs(model.monte_carlo(samples).samples["gap"]) <= self.limit))


def _size(sd: float, *, is_uniform: bool) -> ErrorSize:
    return ErrorSize(min=-math.sqrt(3) * sd, max=math.sqrt(3) * sd) if is_uniform else ErrorSize(value=0, sd=sd)


def main() -> None:
    sums = [Sum(seed) for seed in range(SUMS)]
    exact = np.array([each.exact() for each in sums])
    variance = float(np.mean((np.array([each.ours() for each in sums]) - exact) ** 2))
    samples, ours_ms = round(float(np.mean(exact * (1 - exact))) / variance), median_ms(sums[0].ours)
    report(f"our probability's rms error, over {SUMS} sums", math.sqrt(variance), "")
    report("our sampling", ours_ms, "ms")
    if not find_spec("suncal"):
        print("suncal is not installed, so nothing is compared.")
        return
    models = [each.suncal_model() for each in sums]
    theirs = np.array([each.by_suncal(model, samples) for each, model in zip(sums, models, strict=True)])
    theirs_ms = median_ms(partial(sums[0].by_suncal, models[0], samples))
    report(f"suncal's rms error, with {samples:,} samples", float(np.sqrt(np.mean((theirs - exact) ** 2))), "")
    report("suncal's Monte Carlo, with its model already built", theirs_ms, "ms")
    report("ours is faster by", theirs_ms / ours_ms, "times")


if __name__ == "__main__":
    main()
