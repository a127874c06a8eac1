"""A normal steady error s plus normal scatter e: a batch's scrap rate is 1 − Φ((limit − s) / sd of e)."""

from dataclasses import replace
from statistics import NormalDist

import pytest

from tests.simulation.batches import job
from tests.verdict.made import judge, separate, summed, term
from twin.present.result.verdict import scrap_in_words
from twin.studies.advice.questions import what_to_find_out
from twin.verdict import decision
from twin.verdict.result import Result

PHI = NormalDist().cdf


def per_part(name, **size):
    return replace(term(name, **size), varies_per="part")


def mixed(steady_sd, scatter_sd, limit):
    return judge(summed(term("s", value=100, sd=steady_sd), per_part("e", value=0, sd=scatter_sd)), {"gap": limit})


@pytest.mark.parametrize("steady_sd", [0, 0.03, 0.1, 0.5, 1, 3, 10])
@pytest.mark.parametrize("score", [-1, 0.5, 1.2, 2.4])
def test_the_interval_is_that_of_the_closed_form(steady_sd, score):
    room = score * (1 + steady_sd**2) ** 0.5
    rate = mixed(steady_sd, 1, 100 + room).scrap_rate
    assert rate.expected == pytest.approx(PHI(-score), abs=0.01)
    assert (rate.low, rate.high) == pytest.approx([PHI(z * steady_sd - room) for z in (-1.645, 1.645)], abs=0.03)


def test_a_large_steady_error_that_cannot_reach_its_limit_does_not_widen_it():
    rate = judge(separate(term("s", min=0, max=50), per_part("e", min=0, max=20)), {"s": 51, "e": 15}).scrap_rate
    assert (rate.low, rate.high) == pytest.approx((0.25, 0.25), abs=0.005)


@pytest.mark.parametrize(("keeps_shape", "interval"), [(False, (0.5, 0.5)), (True, (0, 1))])
def test_a_phase_is_scatter_unless_the_batch_shares_it(keeps_shape, interval):
    waves = [replace(term(name, "periodic", value=1), keeps_shape=keeps_shape) for name in "ab"]
    rate = judge(summed(*waves), {"gap": 2**0.5}).scrap_rate
    assert (rate.low, rate.high) == pytest.approx(interval, abs=0.01)


def test_one_batch_shares_its_setup():
    rate = judge(summed(replace(term("s", min=0, max=10), varies_per="setup")), {"gap": 7}).scrap_rate
    assert (rate.low, rate.high) == (0, 1)


@pytest.mark.parametrize(
    ("steady_sd", "scatter_sd", "words"),
    [(0, 1, "About 3 in 100 parts"), (1, 0, "chance of 3 % that nearly the whole"), (0.6, 0.8, "from 0 to 13 in 100")],
)
def test_the_same_probability_is_told_in_three_ways(steady_sd, scatter_sd, words):
    (sentence,) = scrap_in_words(mixed(steady_sd, scatter_sd, 101.88).scrap_rate)
    assert words in sentence


def test_the_measurement_is_of_the_least_known_error_and_not_of_the_largest():
    large, unsure = term("machine.errors.large", value=50, sd=0.2), term("machine.errors.unsure", value=0, sd=2)
    best = judge(summed(large, unsure, per_part("setup.errors.e", value=0, sd=3)), {"gap": 50}).next_measurement
    # Sheppard's formula, (2 / π) arcsin ρ, with ρ = 4 / 13.04.
    assert (best.source, best.share) == (unsure.name, pytest.approx(0.198, abs=0.02))


def test_scatter_calls_for_no_measurement():
    assert judge(summed(per_part("setup.errors.e", min=0, max=20)), {"gap": 15}).next_measurement is None


def test_a_stated_error_in_doubt_is_to_be_measured_and_the_advice_says_how():
    unsure = job({"helix_slope": 8}, machine={"slide_tangential_um_per_m": {"value": 300, "sd": 150}})
    (advice,) = what_to_find_out(unsure, decision.judge(unsure))
    assert advice.field == "machine.errors.slide_tangential_um_per_m"
    assert unsure.machine.sources()["slide_tangential_um_per_m"].how_to_measure in advice.text


def test_a_stored_result_without_a_scrap_rate_opens():
    stored = mixed(1, 1, 101).model_dump(exclude={"scrap_rate", "next_measurement"})
    assert scrap_in_words(Result.model_validate(stored).scrap_rate) == []
