"""Small predictions whose answers are known in closed form."""

from operator import itemgetter

import numpy as np

from twin.base.options import JobOptions
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.inspection.characteristics import Characteristic
from twin.machines.machine import Setup
from twin.parts.part import Part
from twin.processes.job import Job
from twin.processes.prediction import Prediction, Scatter
from twin.verdict.decision import decide


class Reading:
    def __init__(self, name, read):
        self.characteristic, self.read = Characteristic(name, "Made up."), read

    def figures_um(self, deviations_um):
        return {self.characteristic: self.read(deviations_um)}


def term(name, nature="signed", basis="stated", **size):
    return Term(name, basis, nature, ErrorSize(**size), "µm", estimate="an estimate" if basis == "assumed" else None)


def summed(*terms):
    """One characteristic, `gap`: the magnitude of the terms' sum, a periodic one as a vector."""

    def make(draws):
        return sum(np.pad(draws[one.name], ((0, 2 - one.rows), (0, 0))) for one in terms)

    return Scatter(terms, make, [Reading("gap", lambda made: np.hypot(*made))])


def separate(*terms):
    """A characteristic for each term, under its name."""
    names = [one.name for one in terms]
    return Scatter(
        terms,
        lambda draws: np.vstack([draws[name] for name in names]),
        [Reading(name, itemgetter(row)) for row, name in enumerate(names)],
    )


def judge(
    scatter=None, limits=None, *, tolerance=None, pass_probability=0.95, standards=(), own_limits=None, **prediction
):
    class Made(Part):
        STANDARDS = standards

        def size(self):
            return None

    part = Made(kind="made", tolerance=(tolerance or {}) | {"limits": limits or {}})
    job = Job(JobOptions(pass_probability=pass_probability), None, None, part, Setup())
    return decide(Prediction(scatter, limits=own_limits or {}, **prediction), job, process="made", model_version="1")
