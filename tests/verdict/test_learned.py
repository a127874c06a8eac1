"""Sizes from one fit. Expected values are those of sums of correlated normal variables."""

from statistics import NormalDist

import numpy as np
import pytest

from tests.verdict.made import judge, summed, term
from twin.base.options import JobOptions
from twin.errors.draws import draw_together
from twin.errors.owner import Bound, source_term
from twin.errors.sizes import ErrorSize
from twin.errors.sources import Source
from twin.verdict.sampling import rough_values


def learned(name, value, sd, loadings, nature="signed", fit="one"):
    return term(name, nature, "learned", value=value, sd=sd, learned={"pieces": 3, "fit": fit, "loadings": loadings})


def pair(nature="signed", value=5):
    """Each is open by 4, and their sum by 1."""
    sd = np.hypot(4, 0.5)
    return learned("a", value, sd, [4, 0.5], nature), learned("b", value, sd, [-4, 0.5], nature)


@pytest.mark.parametrize("factors", [1, 3, 12])
def test_draws_have_the_covariance_of_their_loadings(factors):
    loadings = np.random.default_rng(factors).normal(size=(5, factors))
    covariance = loadings @ loadings.T + np.diag([0, 1, 0, 2, 0.5])
    terms = [learned(f"t{at}", at, covariance[at, at] ** 0.5, list(row)) for at, row in enumerate(loadings)]
    drawn = np.vstack(list(draw_together(terms, 7159).values()))
    assert np.cov(drawn) == pytest.approx(covariance, abs=0.02 * covariance.max())


def test_two_fits_are_independent():
    scatter = summed(learned("a", 20, 3, [3]), learned("b", 20, 4, [-4], fit="other"))
    assert rough_values(scatter)["gap"].std() == pytest.approx(5, rel=0.03)


def test_a_known_sum_is_judged_as_known():
    result = judge(summed(*pair()), {"gap": 11})
    assert result.probability == pytest.approx(NormalDist().cdf(1), abs=0.01)
    assert result.characteristics["gap"].worst_case == pytest.approx(13, abs=0.01)
    assert rough_values(summed(*pair()))["gap"].std() == pytest.approx(1, rel=0.03)


def test_waves_with_a_known_sum_of_sizes_have_that_as_their_worst_case():
    assert judge(summed(*pair("periodic", 15))).characteristics["gap"].worst_case == pytest.approx(33, abs=0.01)


def test_a_group_that_cancels_does_not_hide_the_real_cause():
    first, *group = judge(summed(*pair(value=0), term("c", value=3))).characteristics["gap"].contributions
    assert (first.source, first.share) == ("c", pytest.approx(9 / 10, abs=0.02))
    assert {each.source: each.inseparable_from for each in group} == {"a": ["b"], "b": ["a"]}


@pytest.mark.parametrize(("value", "sd", "is_provisional"), [(2, 1, False), (2, 5, True), (60, 5, False)])
def test_a_learned_size_is_known_unless_it_is_as_wide_as_an_assumption(value, sd, is_provisional):
    size = ErrorSize(value=value, sd=sd, learned={"pieces": 2})
    lean = source_term("machine", Source("lean_um", "signed", "", ""), size, Bound(10, "an estimate"), JobOptions())
    assert judge(summed(lean), {"gap": 100}).provisional == is_provisional
