"""A size with another sd on each side. Expected values are those of the normal law of that side."""

from statistics import NormalDist

import pytest

from tests.verdict.made import judge, summed, term
from twin.base.models import parse
from twin.base.problems import InputError
from twin.errors.sizes import ErrorSize


@pytest.mark.parametrize(("sign", "narrow"), [(1, "sd_below"), (-1, "sd_above")])
@pytest.mark.parametrize(("limit", "sd"), [(19, 1), (26, 4)])
def test_each_side_has_its_own_sd(sign, narrow, limit, sd):
    wear = term("wear", value=sign * 20, sd=4, **{narrow: 1})
    assert judge(summed(wear), {"gap": limit}).probability == pytest.approx(NormalDist(20, sd).cdf(limit), abs=0.01)


@pytest.mark.parametrize("size", [{"value": 5}, {"value": 5, "sd": 1}, {"min": 0, "max": 9}])
def test_a_side_is_never_wider_than_the_sd(size):
    with pytest.raises(InputError, match="sd_above"):
        parse(ErrorSize, size | {"sd_above": 2})
