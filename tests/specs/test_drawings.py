"""Lines of a drawing's data block, and what becomes of them. Expected values are closed forms."""

import tomllib

import pytest

import twin
from tests.hobbing.tooth.rolling import checked
from twin.examples import example_text


def example(name, **part):
    job = tomllib.loads(example_text(name))
    return job | {"part": {key: value for key, value in (job["part"] | part).items() if value is not None}}


def test_repeated_diameters_catch_a_slip():
    """120 / cos 15° = 124.233, and cos αt = 0.93577."""
    sizes = {"reference_diameter_mm": 124.23, "base_diameter_mm": 116.25, "hand": "left"}
    assert checked(helix_angle_deg=15, **sizes).verdict == "pass"
    with pytest.raises(twin.InputError, match=r"part.reference_diameter_mm: .* give 124.836"):
        checked(helix_angle_deg=16, **sizes)
    with pytest.raises(twin.InputError, match=r"part.base_diameter_mm: .* give 112.763"):
        checked(base_diameter_mm=116.18)


def test_a_worm_takes_its_tip_diameter():
    thread = {"lead_angle_deg": None, "reference_diameter_mm": 70}
    by_tip = twin.check(example("turned-worm", addendum_factor=None, tip_diameter_mm=78, **thread))
    assert by_tip.details == twin.check(example("turned-worm", addendum_factor=0.8, **thread)).details
    assert "part.addendum_factor" not in [each.field for each in by_tip.assumptions]
    for factor, tip_mm in ((1, 80), (None, 60), (None, 94)):
        with pytest.raises(twin.InputError, match=r"part\.tip_diameter_mm"):
            twin.check(example("turned-worm", addendum_factor=factor, tip_diameter_mm=tip_mm, **thread))


def test_a_bevel_gears_thickness_is_named_as_not_judged():
    result = twin.check(example("spiral-bevel", thickness={"allowance_um": {"min": -100, "max": -50}}))
    assert (result.verdict, result.characteristics["thickness"].verdict) == ("unknown", "unknown")
    with pytest.raises(twin.InputError, match=r"part\.thickness"):
        twin.check(example("spiral-bevel", thickness={"din3967": "26cd"}))


@pytest.mark.parametrize("helix_deg", [0, 25])
def test_a_coarse_feed_leaves_the_thickness_in_the_middle(helix_deg):
    """Marks of 4 mm/rev would add 9 µm or more, if the depth were not set from a gauged part."""
    thickness = {"allowance_um": {"min": -120, "max": -80}}
    result = checked(thickness=thickness, helix_angle_deg=helix_deg, hand="right", setup={"feed_mm_per_rev": 4})
    assert result.characteristics["thickness"].expected == pytest.approx(-100, abs=3)


def test_a_stub_hob_under_a_full_tip_fails_until_its_dedendum_is_given():
    stub = {"addendum_factor": 0.8}
    result = checked(hob=stub, tip_diameter_mm=126)
    assert (result.verdict, result.provisional) == ("fail", True)
    assert result.characteristics["topping"].expected == pytest.approx(0.6)
    assert checked(hob=stub | {"dedendum_factor": 1.2}, tip_diameter_mm=126).verdict == "pass"
    assert checked(hob=stub, tip_diameter_mm=124.2).verdict == "pass"


def test_advice_says_that_a_machine_cannot_crown():
    job = example("din-helical-gear")
    job["machine"]["can_crown"] = False
    result = twin.check(job)
    assert result.characteristics["crowning"].verdict == "fail"
    assert (result.advice[0].kind, result.advice[0].changes) == ("remedy", {"machine.can_crown": True})


def test_advice_writes_a_class_as_its_standard_does():
    result = twin.check(example("agma-inch-gear", tolerance={"standard": "AGMA 2000-A88", "class": 15}))
    assert f"hold AGMA 2000-A88 Q{result.details['achievable_class']}." in result.advice[0].text
