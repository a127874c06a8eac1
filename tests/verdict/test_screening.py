"""The shortcuts of a search, against closed forms and against the full check."""

from statistics import NormalDist

import pytest

from tests.verdict.made import judge, separate, summed, term
from twin.base.options import JobOptions
from twin.inspection.characteristics import Characteristic
from twin.machines.machine import Setup
from twin.parts.part import Part
from twin.processes.job import Job
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit
from twin.verdict.decision import passing_probability, rough_probability
from twin.verdict.screening import screen


def job_with(limits, **options):
    return Job(JobOptions(**options), None, None, Part(kind="made", tolerance={"limits": limits}), Setup())


@pytest.mark.parametrize("terms", [1, 2, 5, 12])
def test_a_limit_is_settled_only_where_the_normal_law_leaves_next_to_nothing_beyond_it(terms):
    prediction = Prediction(summed(*(term(f"e{n}", value=100 / terms, sd=terms**-0.5) for n in range(terms))))
    settled = 0
    for score in (n / 4 for n in range(-28, 29)):
        first = screen(prediction, job_with({"gap": 100 + score}))
        if first.is_missed or not first.unsettled:
            settled += 1
            assert NormalDist().cdf(score) == pytest.approx(float(not first.is_missed), abs=0.001)
    assert settled > 10


def test_a_narrow_tolerance_between_the_screened_parts_is_not_taken_for_missed():
    scatter = separate(term("size", value=100, sd=1))
    scatter.gauges[0].characteristic = Characteristic("size", "Made up.", limited="both")
    prediction = Prediction(scatter, limits={"size": Limit(100.012, "a test", lower=100.01)})
    first = screen(prediction, job_with({}))
    assert list(first.unsettled) == ["size"]
    assert not first.is_missed


@pytest.mark.parametrize("enough", [0.95, 0.999])
@pytest.mark.parametrize("limit", [1, 11, 13, 14, 15, 17, 30])
def test_the_shortcut_gives_what_a_full_check_gives(limit, enough):
    scatter, limits = separate(term("a", value=10, sd=2), term("b", value=5, sd=1)), {"a": limit, "b": 8}
    full, job = judge(scatter, limits, pass_probability=enough), job_with(limits, pass_probability=enough)
    prediction = Prediction(scatter)
    found = passing_probability(prediction, job, screen(prediction, job))
    assert found == (full.probability if full.verdict == "pass" else None)
    exact = NormalDist(10, 2).cdf(limit) * NormalDist().cdf(3)
    assert rough_probability(prediction, job) == pytest.approx(exact, abs=0.01)


def test_a_limit_that_is_not_predicted_never_passes():
    prediction, job = Prediction(separate(term("a", value=1, sd=0.1))), job_with({"a": 9, "runout": 9})
    assert passing_probability(prediction, job, screen(prediction, job)) is None
