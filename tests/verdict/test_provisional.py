"""Each error is exact or uniform, so every probability follows from a ratio of lengths."""

import pytest

from tests.verdict.made import judge, separate, summed, term
from twin.inspection.characteristics import STOCK_LEFT, UNDERCUT
from twin.tolerances.limits import Fixed, Limit, by_name

GUESS = term("guess", basis="assumed", min=5, max=30)


@pytest.mark.parametrize(("known_um", "provisional"), [(8, True), (11, False)])
def test_a_failure_is_provisional_only_if_it_needs_what_was_assumed(known_um, provisional):
    result = judge(summed(term("known", value=known_um), GUESS), {"gap": 10})
    assert (result.verdict, result.provisional) == ("fail", provisional)


@pytest.mark.parametrize("basis", ["computed", "assumed"])
def test_a_shape_that_fails_is_firm_whatever_errors_were_assumed(basis):
    undercut = by_name(Fixed(UNDERCUT, 50, Limit(20, "a default"), basis=basis, fault="The root is weak."))
    result = judge(summed(GUESS), {"gap": 40}, fixed=undercut)
    assert (result.verdict, result.provisional) == ("fail", basis == "assumed")
    assert result.reason.endswith("50 µm expected against 20 µm. The root is weak.")


@pytest.mark.parametrize(
    ("size_um", "verdict", "provisional"),
    [(8, "pass", False), (9.5, "pass", True), (10.5, "fail", True), (12, "fail", False)],
)
def test_an_estimated_limit_makes_the_verdict_provisional_where_it_decides(size_um, verdict, provisional):
    estimate = Limit(10, "a guess", plausible=(9, 11))
    result = judge(separate(term("gap", value=size_um), term("b", value=1)), {"b": 2}, own_limits={"gap": estimate})
    assert (result.verdict, result.provisional) == (verdict, provisional)
    assert result.characteristics["gap"].limit_is_estimate
    assert any("anything from 9 to 11 µm" in each.text for each in result.assumptions) == provisional


@pytest.mark.parametrize(("typed", "verdict"), [(4, "pass"), (6, "fail")])
def test_a_typed_limit_is_a_lower_one_where_the_characteristic_has_only_that(typed, verdict):
    stock = by_name(Fixed(STOCK_LEFT, 5, Limit.at_least(0, "a default")))
    found = judge(limits={"stock_left": typed}, fixed=stock).characteristics["stock_left"]
    assert (found.lower_limit, found.limit, found.verdict) == (typed, None, verdict)
