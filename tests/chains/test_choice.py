import math
import random
from fractions import Fraction
from itertools import permutations

import pytest

from twin.base.problems import InputError
from twin.machines.change_gears.choice import mount
from twin.machines.change_gears.needs import Need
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
    assert "none of 55 teeth" in mounted.warnings[0]


def test_named_gears_that_foul_a_shaft_get_the_order_that_fits():
    (warning,) = mount(machine([20, 30, 80, 90]), [], {"index": [20, 30, 80, 90]}).warnings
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
