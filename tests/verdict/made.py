"""Small predictions whose answers are known in closed form."""

import numpy as np

from twin.base.options import JobOptions
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.machines.machine import Setup
from twin.parts.part import Part
from twin.processes.job import Job
from twin.processes.prediction import Prediction, Scatter
from twin.verdict.decision import decide


def term(name, nature="signed", basis="stated", **size):
    return Term(name, basis, nature, ErrorSize(**size), "µm", estimate="an estimate" if basis == "assumed" else None)


def summed(*terms):
    """One characteristic, `gap`: the magnitude of the terms' sum, a periodic one as a vector."""

    def make(draws):
        return sum(np.pad(draws[one.name], ((0, 2 - one.rows), (0, 0))) for one in terms)

    return Scatter(terms, make, lambda made: {"gap": np.hypot(*made)})


def separate(*terms):
    """A characteristic for each term, under its name."""
    names = [one.name for one in terms]
    return Scatter(
        terms,
        lambda draws: np.vstack([draws[name] for name in names]),
        lambda made: dict(zip(names, np.abs(made), strict=True)),
    )


def judge(scatter=None, limits=None, *, tolerance=None, pass_probability=0.95, **prediction):
    part = Part(kind="made", tolerance=(tolerance or {}) | {"limits": limits or {}})
    job = Job(JobOptions(pass_probability=pass_probability), None, None, part, Setup())
    return decide(Prediction(scatter, **prediction), job, process="made", model_version="1")
