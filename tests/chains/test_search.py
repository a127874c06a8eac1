import math
import random
from fractions import Fraction
from itertools import permutations

import pytest

from twin.base.problems import InputError
from twin.machines.change_gears import search
from twin.machines.change_gears.mounting import Limits, obstacle, ratio_of
from twin.machines.change_gears.search import best_sets

FULL = range(24, 101)


def fits(gears, limits):
    """The rules of a slot, written out apart from the product's."""
    stages = [gears[start : start + 4] for start in range(0, len(gears) - 2, 2)]
    room = -math.inf if limits.clearance_teeth is None else limits.clearance_teeth
    return (
        all(a + b >= c + room and c + d >= b + room for a, b, c, d in stages)
        and (not stages or sum(gears) >= (limits.least_sum_teeth or 0))
        and sum(gears) <= (limits.most_sum_teeth or math.inf)
        and max(gears) <= (limits.largest_teeth or math.inf)
    )


def brute_force(wanted, stock, limits):
    orders = {gears for count in range(2, limits.most_gears + 1, 2) for gears in permutations(stock, count)}
    sets = {(tuple(sorted(g)), math.prod(g[::2]), math.prod(g[1::2])) for g in orders if fits(g, limits)}
    return sorted((abs(Fraction(top, bottom) / wanted - 1), len(gears), gears) for gears, top, bottom in sets)


@pytest.mark.parametrize("seed", range(120))
def test_the_whole_ranking_equals_brute_force(seed, monkeypatch):
    if seed % 4 == 0:
        # Narrow bands, as a large stock has them.
        monkeypatch.setattr(search, "LARGEST_BAND", 40)
    chance = random.Random(seed)
    most = chance.choice([2, 4, 4, 6])
    sizes = chance.choice([range(20, 128), range(20, 81, 10), range(9990, 10_001)])
    stock = chance.choices(sizes, k=chance.randint(0, 7 if most == 6 else 9))
    limits = Limits(most, *(chance.choice([None, None, value]) for value in (chance.choice([0, 15, 60]), 220, 260, 90)))
    small = Fraction(chance.randint(1, 6), chance.randint(1, 6))
    wanted = chance.choice([small, small + Fraction(1, 10**25), Fraction(math.exp(chance.uniform(-13, 13)))])
    expected = brute_force(wanted, stock, limits)

    found = best_sets(wanted, stock, limits, count=10**6)

    ranking = [(abs(ratio_of(each.gears) / wanted - 1), len(each.gears), tuple(sorted(each.gears))) for each in found]
    assert [row[:2] for row in ranking] == [row[:2] for row in expected]
    assert sorted(ranking) == expected
    assert all(fits(each.gears, limits) and obstacle(each.gears, limits) is None for each in found)
    assert best_sets(wanted, stock, limits, exact=True, count=10**6) == [each for each in found if not each.error]


def test_index_constant_12_for_50_teeth():
    # A shop's answer: 24/50 × 40/80.
    found = best_sets(Fraction(12, 50), FULL, Limits(), exact=True, count=10**4)
    assert found[0].gears == (24, 100)
    assert [24, 40, 50, 80] in [sorted(each.gears) for each in found]


def test_300_teeth_take_six_gears():
    # 12/300 is below 24 × 25 / (99 × 100), the least that four gears give.
    assert best_sets(Fraction(12, 300), FULL, Limits(), exact=True) == []
    assert best_sets(Fraction(12, 300), FULL, Limits())[0].ratio == Fraction(24 * 25, 99 * 100)
    assert ratio_of(best_sets(Fraction(12, 300), FULL, Limits(6), exact=True)[0].gears) == Fraction(1, 25)


def test_the_published_helical_gear_without_a_differential():
    # 24 C / (z C − 1) with z = 34 and C = 35; 1189 = 29 × 41.
    gears = best_sets(Fraction(840, 1189), FULL, Limits(), exact=True)[0].gears
    assert math.prod(gears[::2]) * 1189 == math.prod(gears[1::2]) * 840


def test_a_module_worm_on_a_metric_leadscrew():
    # A shop's figure: 55/42 on a 3 mm screw is 402 ppm long for module 1.25.
    (found,) = best_sets(1.25 * math.pi / 3, [42, 55], Limits())
    assert (found.gears, round(found.error_ppm)) == ((55, 42), 402)


def test_an_8_tpi_leadscrew_cuts_16_tpi_with_one_to_two():
    assert best_sets(Fraction(8, 16), FULL, Limits())[0].gears == (24, 48)


def test_a_gear_is_used_only_as_often_as_it_is_held():
    assert best_sets(Fraction(1, 9), [20, 60, 60, 35], Limits(), exact=True) == []
    assert best_sets(Fraction(1, 9), [20, 60, 60, 20], Limits(), exact=True)[0].gears == (20, 60, 20, 60)


@pytest.mark.parametrize(
    ("ratio", "stock", "most", "says"),
    [
        (1, range(1, 402), 4, "400"),
        (1, range(1, 202), 6, "200"),
        (0, FULL, 4, "between"),
        (math.nan, FULL, 4, "between"),
    ],
)
def test_limits_of_the_search(ratio, stock, most, says):
    with pytest.raises(InputError, match=says):
        best_sets(ratio, stock, Limits(most))


def test_the_rounding_of_a_float_does_not_hide_an_exact_set():
    assert best_sets(0.1 + 0.2, FULL, Limits(), exact=True)[0].gears == (24, 80)
