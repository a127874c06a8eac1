import pytest

from tests.verdict.made import judge, separate, summed, term
from twin import InputError
from twin.inspection.characteristics import FORM_DIAMETER, UNDERCUT, Characteristic
from twin.tolerances.limits import Fixed, Limit, by_name
from twin.tolerances.standard import Standard

UP_TO_10 = summed(term("x", min=0, max=10))


def standards(*names):
    """Class n allows 2 n µm."""
    limited = [Characteristic(name, "Made up.") for name in names]
    return (Standard("Shop 1", range(1, 7), lambda _, n: dict.fromkeys(limited, 2.0 * n), "made up"),)


@pytest.mark.parametrize(("limit", "verdict"), [(9.6, "pass"), (9.4, "marginal"), (0.6, "marginal"), (0.4, "fail")])
def test_thresholds(limit, verdict):
    result = judge(UP_TO_10, {"gap": limit})
    assert result.verdict == result.characteristics["gap"].verdict == verdict


def test_the_pass_probability_is_a_setting():
    assert judge(UP_TO_10, {"gap": 8.5}, pass_probability=0.8).verdict == "pass"
    strict = judge(UP_TO_10, {"gap": 9.95}, pass_probability=0.999)
    assert strict.verdict == "marginal"
    assert "where 99.9 % is asked" in strict.reason


@pytest.mark.parametrize(("value", "verdict"), [(0.1, "pass"), (0.1001, "fail")])
def test_a_value_on_its_limit_holds(value, verdict):
    assert judge(summed(term("x", value=value)), {"gap": 0.1}).verdict == verdict


def test_a_large_diameter_gets_no_slack():
    result = judge(fixed=by_name(Fixed(FORM_DIAMETER, 2000.01, Limit(2000, "the drawing"))))
    assert result.verdict == "fail"
    assert "2000.01 mm expected against 2000 mm" in result.reason


def test_a_diameter_is_not_named_as_the_closest_limit():
    result = judge(UP_TO_10, {"gap": 20}, fixed=by_name(Fixed(FORM_DIAMETER, 99, Limit(100, "the drawing"))))
    assert "the closest limit is gap, 5 µm expected against 20 µm" in result.reason


def test_figures_of_a_uniform_error():
    found = judge(UP_TO_10).characteristics["gap"]
    assert (found.expected, found.p95, found.worst_case) == pytest.approx((5, 9.5, 10), abs=0.02)
    assert (found.limit, found.probability, found.verdict) == (None, None, None)


def test_the_worst_case_adds_the_extremes():
    scatter = summed(term("a", value=-2, sd=1), term("b", min=-4, max=1), term("c", "periodic", min=0, max=3))
    assert judge(scatter).characteristics["gap"].worst_case == pytest.approx(5 + 4 + 3, abs=0.01)


def test_contributions_are_ranked_by_mean_square():
    scatter = summed(term("small", value=3), term("absent", value=0), term("large", value=-4))
    found = judge(scatter).characteristics["gap"]
    assert found.expected == 1
    assert [(one.source, one.alone, one.share) for one in found.contributions] == [
        ("large", 4, 0.64),
        ("small", 3, 0.36),
    ]


@pytest.mark.parametrize(("assumed_um", "provisional"), [(2.9, False), (3.1, True)])
def test_provisional_where_assumptions_outweigh_the_rest(assumed_um, provisional):
    scatter = summed(term("a", value=3), term("b", basis="assumed", value=assumed_um))
    assert judge(scatter, {"gap": 10}).provisional is provisional


def test_an_unjudged_characteristic_makes_nothing_provisional():
    assert not judge(separate(term("a", value=3), term("b", basis="assumed", value=9)), {"a": 10}).provisional


def test_no_tolerance_is_no_pass():
    result = judge(UP_TO_10, fixed=by_name(Fixed(UNDERCUT, 0, Limit(1, "a default"))))
    assert (result.verdict, result.probability) == ("unknown", None)
    assert "no tolerance" in result.reason


def test_a_limit_that_is_not_predicted_is_no_pass():
    result = judge(UP_TO_10, {"gap": 20, "roughness": 1})
    assert (result.verdict, result.probability) == ("unknown", None)
    assert result.characteristics["roughness"].verdict == "unknown"
    assert "roughness, which this process does not predict. The other limits hold" in result.reason


def test_a_failure_outranks_the_unknown():
    assert judge(UP_TO_10, {"gap": 0.1, "roughness": 1}).verdict == "fail"
    assert judge(UP_TO_10, fixed=by_name(Fixed(UNDERCUT, 2, Limit(1, "a default")))).verdict == "fail"


def test_small_risks_add_up():
    result = judge(separate(term("a", min=0, max=10), term("b", min=0, max=10)), {"a": 9.7, "b": 9.6})
    assert {found.verdict for found in result.characteristics.values()} == {"pass"}
    assert result.verdict == "marginal"


def test_a_failure_of_the_limits_together_says_so():
    result = judge(separate(*(term(name, min=0, max=10) for name in "abcdefg")), dict.fromkeys("abcdefg", 6))
    assert result.verdict == "fail"
    assert "its limits hold together only" in result.reason


def test_a_typed_limit_overrides_the_standard():
    scatter = separate(term("a", value=5), term("b", value=5))
    result = judge(scatter, {"b": 4}, tolerance={"standard": "shop1", "class": 3}, standards=standards("a", "b"))
    a, b = result.characteristics.values()
    assert (a.limit, a.limit_source, a.verdict) == (6, "Shop 1 class 3 (made up)", "pass")
    assert (b.limit, b.limit_source, b.verdict) == (4, "the drawing", "fail")


@pytest.mark.parametrize(
    ("limits", "tolerance", "message"),
    [
        ({"gaps": 1}, None, "limits.gaps: unknown characteristic; did you mean 'gap'"),
        (None, {"standard": "Shop 1", "class": 7}, "class: Shop 1 has the classes 1 to 6, not 7"),
        (None, {"standard": "Other", "class": 1}, "standard: 'Other' is not built in"),
    ],
)
def test_limits_that_cannot_be_used(limits, tolerance, message):
    with pytest.raises(InputError, match=message):
        judge(UP_TO_10, limits, tolerance=tolerance, standards=standards("gap"))


@pytest.mark.parametrize(("largest_um", "grade"), [(2, 1), (8.3, 4), (8.6, 5), (20, None)])
def test_the_achievable_class_holds_95_percent(largest_um, grade):
    result = judge(summed(term("x", min=0, max=largest_um)), standards=standards("gap"))
    assert result.details == {"achievable_class": grade, "achievable_class_standard": "Shop 1"}


def test_no_class_is_claimed_on_part_of_a_standard():
    result = judge(UP_TO_10, tolerance={"standard": "Shop 1", "class": 6}, standards=standards("gap", "roughness"))
    assert result.verdict == "unknown"
    assert "achievable_class" not in result.details
