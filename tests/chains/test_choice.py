import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

from twin.base.problems import InputError
from twin.machines.change_gears.choice import mount
from twin.machines.change_gears.needs import SLIGHT_ERROR_UM, Need
from twin.machines.trains.machine import GearedMachine


def machine(stock, **limits):
    slots = {
        name: {"driver_shaft": f"{name} in", "driven_shaft": f"{name} out", **limits} for name in ("index", "lead")
    }
    return GearedMachine(kind="any", change_gears={"stock": stock, "slots": slots})


def exact(top, bottom, slot="index"):
    return Need(slot, Fraction(top, bottom), True, None, "pitch", "Index differentially.")


def near(ratio):
    return Need("lead", ratio, False, 0.1, "lead")


def test_the_first_slot_leaves_the_gear_that_the_second_cannot_do_without():
    mounted = mount(machine([20, 40, 30, 60, 70], most_gears=2), [exact(1, 2), exact(2, 7, "lead")], {})
    assert mounted.sets == {"index": (30, 60), "lead": (20, 70)}
    assert "30/60" in mounted.assumptions[0]


@pytest.mark.parametrize("seed", range(40))
def test_sharing_equals_brute_force(seed):
    chance = random.Random(seed)
    stock = chance.choices(range(40, 61, 2), k=8)
    index, lead = Fraction(*stock[:2]), chance.uniform(0.8, 1.25)
    errors = [abs(c / d / lead - 1) for a, b, c, d in permutations(stock, 4) if Fraction(a, b) == index]
    arguments = machine(stock, most_gears=2), [near(lead), exact(*stock[:2])], {}
    if min(errors) > 0.02:
        with pytest.raises(InputError, match=r"setup\.change_gears\.lead"):
            mount(*arguments)
    else:
        assert abs(mount(*arguments).details["lead"]["error_ppm"]) == pytest.approx(1e6 * min(errors))


def test_named_gears_are_used_as_given_and_leave_the_stock():
    # 55/42 is 402 ppm long for a module 1.25 worm on a 3 mm screw.
    mounted = mount(machine([21, 42, 30, 60]), [exact(1, 2), near(1.25 * math.pi / 3)], {"lead": [55, 42]})
    assert mounted.sets == {"lead": (55, 42), "index": (30, 60)}
    assert mounted.details["lead"]["error_um"] == pytest.approx(40.2, abs=0.06)


def test_named_gears_that_foul_a_shaft_get_the_order_that_fits():
    mounted = mount(machine([20, 30, 80, 90]), [], {"index": [20, 30, 80, 90]})
    assert mounted.sets == {"index": (80, 30, 20, 90)}
    (warning,) = mounted.warnings
    assert "cannot be mounted" in warning
    assert "fit as 80/30 × 20/90" in warning


@pytest.mark.parametrize(
    ("needs", "named", "field", "says"),
    [
        ([], {"indx": [20, 40]}, "indx", "did you mean 'index'"),
        ([], {"index": [20, 40, 30]}, "index", "takes 2 or 4 gears"),
        ([exact(1, 2)], {"index": [20, 41]}, "index", "20/41, but this job needs exactly 1/2"),
        ([exact(1, 2)], {"index": [40, 20]}, "index", "swapped"),
        ([near(0.5)], {"lead": [21, 40]}, "lead", r"\+5 %"),
        ([exact(24, 101)], {}, "index", "24/101. Index differentially."),
        ([near(9.0)], {}, "lead", "within 2 %"),
        ([exact(1, 2), exact(2, 3, "lead")], {}, "lead", "at once"),
    ],
)
def test_refusals(needs, named, field, says):
    with pytest.raises(InputError, match=says) as refusal:
        mount(machine([20, 30, 40]), needs, named)
    assert refusal.value.faults[0].field == f"setup.change_gears.{field}"


SPARE_STUD_STOCK = [20, 21, 24, 40, 80, 84, 96]


@pytest.mark.parametrize(("need", "count"), [(exact(1, 2), 2), (exact(1, 16), 4), (exact(1, 64), 6), (near(64.1), 6)])
def test_a_spare_stud_is_used_only_where_fewer_gears_will_not_do(need, count):
    gears = mount(machine(SPARE_STUD_STOCK, six_if_needed=True), [need], {}).sets[need.slot]
    assert len(gears) == count
    assert math.prod(gears[::2]) / math.prod(gears[1::2]) == pytest.approx(float(need.ratio), rel=0.002)


def test_a_spare_stud_is_used_where_four_gears_leave_too_much_on_the_part():
    stock, need = [23, 31, 37, 41, 47, 53, 59, 61, 67], replace(near(math.pi / 3), um_per_ppm=1)
    four, six = (mount(machine(stock, six_if_needed=spare), [need], {}).details["lead"] for spare in (False, True))
    assert abs(four["error_um"]) > SLIGHT_ERROR_UM
    assert len(six["gears"]) == 6
    assert abs(six["error_um"]) < abs(four["error_um"])


@pytest.mark.parametrize(
    ("need", "says"),
    [
        (exact(1, 64), "if the quadrant takes 6 gears"),
        (exact(20, 101), "With 101 teeth added to the stock"),
        (near(5000.0), "larger driving or smaller driven gears"),
        (near(1 / 5000), "larger driven or smaller driving gears"),
    ],
)
def test_a_ratio_out_of_reach_is_refused_with_what_to_do(need, says):
    with pytest.raises(InputError, match=says):
        mount(machine(SPARE_STUD_STOCK), [need], {})
