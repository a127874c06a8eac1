from math import cos, isqrt, nan

import pytest

from twin.geometry.gear import inverse_involute, involute
from twin.geometry.solving import ConvergenceError, find_root, last_true


def test_finds_the_fixed_point_of_the_cosine():
    assert find_root(lambda x: cos(x) - x, 0, 1) == pytest.approx(0.7390851332151607, abs=1e-12)


def test_a_flat_root_and_a_step_fall_back_on_bisection():
    assert find_root(lambda x: (x - 0.3) ** 9, 0, 1) == pytest.approx(0.3, abs=1e-11)
    assert find_root(lambda x: 1 if x > 0.3 else -1, 0, 1) == pytest.approx(0.3, abs=1e-11)


@pytest.mark.parametrize("function", [lambda x: 1 + x, lambda x: nan, lambda x: x - 0.7 if x in (0, 1) else nan])
def test_failure_is_never_an_answer(function):
    with pytest.raises(ConvergenceError):
        find_root(function, 0, 1)


@pytest.mark.parametrize("angle", [0, 0.001, 0.35, 1, 1.55])
def test_the_involute_function_inverts(angle):
    assert inverse_involute(involute(angle)) == pytest.approx(angle, abs=1e-11)


def test_bisection_over_whole_numbers_finds_the_integer_square_root_from_either_side():
    for square in range(200):
        assert last_true(lambda number, square=square: number**2 <= square, 0, 50) == isqrt(square)
        assert last_true(lambda number, square=square: number**2 > square, 50, 0) == isqrt(square) + 1
