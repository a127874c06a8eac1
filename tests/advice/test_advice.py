"""Each remedy is made and checked afresh. Sizes are held against closed forms, named in each test."""

import math
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twin
from twin.examples import example_text
from twin.processes.registry import parse_job
from twin.studies.advice.changes import changed
from twin.studies.checking import check_job


def job(example="spur-gear", changes=None, *, perfect=True):
    made = tomllib.loads(example_text(example))
    if perfect:
        made = changed(made, {f"{role}.errors": None for role in ("machine", "tool", "setup")}) | {"assume": "perfect"}
    return changed(made, changes or {})


def remedies(made):
    result = twin.check(made)
    assert result.verdict in ("marginal", "fail")
    found = [advice for advice in result.advice if advice.kind == "remedy"]
    for advice in found:
        again = twin.check(changed(made, advice.changes) | {"advise": False})
        assert (again.verdict, again.probability) == ("pass", advice.probability)
    return found


def test_the_blank_is_trued_to_the_round_runout_below_the_limit():
    # Runout is twice the eccentricity, and the limit is 25 µm.
    (advice,) = remedies(job(changes={"setup.errors.blank_eccentricity_um": 30, "setup.feed_mm_per_rev": 0.2}))
    assert advice.changes == {"setup.errors.blank_eccentricity_um": {"value": 12}}
    assert "24 µm" in advice.text
    assert not advice.changes_drawing


def test_the_feed_is_lowered_until_its_marks_fit_and_a_pass_gives_the_same_feed():
    # A mark is f² sin α / (8 R) deep, with R = 32.5 mm: 5.3 µm at 2 mm, 8.2 at 2.5.
    limits = {"part.tolerance": {"limits": {"helix_form": 7}}}
    (advice,) = remedies(job(changes=limits | {"setup.feed_mm_per_rev": 4}))
    assert advice.changes == {"setup.feed_mm_per_rev": 2}
    (highest,) = twin.check(job(changes=limits | {"setup.feed_mm_per_rev": 0.5})).advice
    assert (highest.kind, highest.changes) == ("highest_feed", advice.changes)


def test_a_profile_shift_is_marked_as_a_change_of_the_drawing():
    # The rack's last straight point must not pass the base circle's tangent point.
    least = 1.25 - 0.2 * (1 - math.sin(math.radians(20))) - 12 * math.sin(math.radians(20)) ** 2 / 2
    advice = remedies(job(changes={"part.teeth": 12}))[-1]
    assert advice.changes["part.profile_shift"] == pytest.approx(least, abs=0.005)
    assert advice.changes_drawing


def test_two_faults_take_a_pair():
    found = remedies(job(changes={"setup.errors.blank_eccentricity_um": 30, "tool.errors.flank_wear_um": 600}))
    assert set(found[0].changes) == {"setup.errors.blank_eccentricity_um", "tool.errors.flank_wear_um"}
    assert "Sharpen" in found[0].text


def test_a_worn_gear_is_named():
    made = job("change-gear-helical", {"machine.errors.index_wheel_per_turn_um": 600})
    assert any("Replace the gear index_wheel" in advice.text for advice in remedies(made))


def test_better_change_gears_are_taken_from_the_stock():
    changes = {
        "setup.change_gears": {"generating": [40, 64, 61, 52]},
        "part.tolerance": {"limits": {"profile_slope": 5}},
    }
    (advice,) = remedies(job("published-bevel-pinion", changes))
    assert list(advice.changes) == ["setup.change_gears.generating"]


def test_another_registered_tool_is_tried():
    made = job("turned-worm", {"tool.errors.edge_form_um": 60})
    others = {"tool": {"fresh": {"kind": "threading_tool"}, "worse": made["tool"]}}
    advice = check_job(parse_job(made), lambda: others).advice
    assert [one.changes for one in advice if one.field == "tool"] == [{"tool": "fresh"}]


def test_says_so_when_nothing_helps():
    (advice,) = twin.check(job(changes={"part.tolerance": {"limits": {"profile_form_um": 0.01}}})).advice
    assert advice.kind == "no_remedy"


def test_a_provisional_result_names_the_next_measurement_and_how():
    made = job("turned-worm", {"tool.errors": None, "part.tolerance": {"limits": {"profile_form": 30}}}, perfect=False)
    advice = twin.check(made).advice[-1]
    assert (advice.kind, advice.field) == ("measure", "tool.errors.edge_form_um")
    assert "projector" in advice.text


def test_a_job_can_decline_advice():
    assert twin.check(job(changes={"part.teeth": 12}) | {"advise": False}).advice == []


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.integers(15, 60), st.integers(2, 30))
def test_a_scattered_eccentricity_always_has_a_remedy_that_passes(largest_um, wobble):
    errors = {"setup.errors.blank_eccentricity_um": {"min": 5, "max": largest_um}}
    assert remedies(job(changes=errors | {"setup.errors.blank_wobble_um_per_m": 10 * wobble}, perfect=False))


def test_where_nothing_passes_the_nearest_is_given_with_its_probability():
    # The least eccentricity that a shop can set, 1 µm, leaves 2 µm of runout.
    made = job(changes={"setup.errors.blank_eccentricity_um": 30, "setup.feed_mm_per_rev": 0.2})
    made = changed(made, {"part.tolerance": {"limits": {"runout": 1}}})
    (advice,) = twin.check(made).advice
    assert (advice.kind, advice.changes) == ("no_remedy", {"setup.errors.blank_eccentricity_um": {"value": 1}})
    assert advice.probability == twin.check(changed(made, advice.changes) | {"advise": False}).probability
    assert "comes nearest" in advice.text


@pytest.mark.parametrize("depth_um", [-60, 60])
def test_a_thickness_beyond_either_limit_is_cured_by_the_depth(depth_um):
    # The thickness changes by 2 sin 20° of the depth, so ±20 µm allows ±29 µm.
    thickness = {"part.thickness": {"allowance_um": {"min": -120, "max": -80}}, "setup.feed_mm_per_rev": 0.2}
    (advice,) = remedies(job(changes=thickness | {"setup.errors.depth_um": depth_um}))
    assert advice.changes == {"setup.errors.depth_um": {"min": -25, "max": 25}}


def test_stock_that_does_not_clean_up_is_raised():
    # An eccentricity takes its own size off the flanks that face it.
    hob = {"tool.addendum_factor": 1.4, "tool.protuberance": {"amount_mm": 0.1, "pressure_angle_deg": 10}}
    setup = {"setup.stock_mm": 0.03, "setup.errors.blank_eccentricity_um": 50, "setup.feed_mm_per_rev": 0.2}
    stocks_mm = [advice.changes.get("setup.stock_mm") for advice in remedies(job(changes=hob | setup))]
    assert 0.05 <= max(filter(None, stocks_mm)) <= 0.07
