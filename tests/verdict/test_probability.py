import math
import random
import subprocess
import sys
from statistics import NormalDist

import pytest

import twin
from tests.verdict.made import Reading, judge, separate, summed, term
from twin.examples import example_text


def rectangular(name, sd):
    return term(name, min=-sd * math.sqrt(3), max=sd * math.sqrt(3))


def test_jcgm_106_two_limits():
    # y = 13.6 and u = 1.8 between 12.5 and 16.3, taken from the middle of that range.
    result = judge(summed(term("y", value=13.6 - 14.4, sd=1.8)), {"gap": 1.9})
    assert result.probability == pytest.approx(0.6626, abs=0.002)


def test_jcgm_106_lower_limit():
    # y = 509.7 and u = 8.6 above 490, taken as the shortfall from 600.
    result = judge(summed(term("y", value=600 - 509.7, sd=8.6)), {"gap": 600 - 490})
    assert result.probability == pytest.approx(0.9890, abs=0.002)


@pytest.mark.parametrize(("sds", "half_interval"), [((1, 1, 1, 1), 3.879), ((1, 1, 1, 10), 17.016)])
def test_jcgm_101_sum_of_rectangular_inputs(sds, half_interval):
    result = judge(summed(*(rectangular(f"x{index}", sd) for index, sd in enumerate(sds))), {"gap": half_interval})
    assert result.probability == pytest.approx(0.95, abs=0.005)
    assert result.characteristics["gap"].p95 == pytest.approx(half_interval, rel=0.015)


@pytest.mark.parametrize("seed", range(20))
def test_a_sum_of_normal_errors_is_normal(seed):
    chance = random.Random(seed)
    parts = [NormalDist(chance.uniform(-2, 2), chance.uniform(0.1, 3)) for _ in range(chance.randint(1, 20))]
    total = sum(parts[1:], parts[0])
    limit = abs(total.mean) + chance.uniform(0, 2.5) * total.stdev
    terms = [term(f"x{index}", value=part.mean, sd=part.stdev) for index, part in enumerate(parts)]
    exact = total.cdf(limit) - total.cdf(-limit)
    assert judge(summed(*terms), {"gap": limit}).probability == pytest.approx(exact, abs=0.01)


def test_a_normal_range_spans_six_standard_deviations():
    result = judge(summed(term("x", min=-3, max=3, distribution="normal")), {"gap": 1})
    assert result.probability == pytest.approx(math.erf(1 / math.sqrt(2)), abs=0.002)


@pytest.mark.parametrize("limit", [2, 5, 6.5])
def test_random_phases_follow_the_law_of_cosines(limit):
    scatter = summed(term("a", "periodic", value=3), term("b", "periodic", value=4))
    exact = 1 - math.acos((limit**2 - 25) / 24) / math.pi
    assert judge(scatter, {"gap": limit}).probability == pytest.approx(exact, abs=0.01)


def test_given_phases_add_as_vectors():
    scatter = summed(term("a", "periodic", value=3, phase_deg=10), term("b", "periodic", value=4, phase_deg=100))
    assert judge(scatter).characteristics["gap"].expected == pytest.approx(5)


def test_independent_characteristics_multiply():
    result = judge(separate(term("a", min=0, max=10), term("b", min=0, max=10)), {"a": 8, "b": 5})
    assert result.probability == pytest.approx(0.8 * 0.5, abs=0.01)


def test_characteristics_with_one_cause_do_not_multiply():
    one = summed(term("x", min=0, max=10))
    both = type(one)(
        one.terms, one.make, [Reading("single", lambda made: made[0]), Reading("double", lambda made: 2 * made[0])]
    )
    assert judge(both, {"single": 8, "double": 10}).probability == pytest.approx(0.5, abs=0.01)


def test_another_run_gives_the_same_result(tmp_path):
    path = tmp_path / "job.toml"
    path.write_text(example_text("spur-gear"), encoding="utf-8")
    code = "import sys, twin; sys.stdout.buffer.write(twin.check(sys.argv[1]).model_dump_json().encode())"
    elsewhere = subprocess.run([sys.executable, "-c", code, path], capture_output=True, check=True).stdout.decode()
    assert elsewhere == twin.check(path).model_dump_json() == twin.check(path).model_dump_json()
