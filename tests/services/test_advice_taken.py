"""Advice that is applied must give what the same change gives once it is made and recorded."""

from datetime import timedelta

import pytest

from tests.services.test_hob_wear import JOB, read
from tests.services.test_wear import HOB
from tests.services.worm_shop import ASSETS, INSERT, edge
from tests.services.worm_shop import JOB as WORM_JOB
from tests.web.test_checks import wear
from twin.machines.tool_condition import WEAR_FIELD
from twin.present.result.outlines import sheet_blocks
from twin.present.result.verdict import scrap_in_words
from twin.services.checks import checks, follow_ups
from twin.services.records import entries, events, measurements
from twin.services.shared.times import now
from twin.verdict.result import ScrapRate

ADVISED = JOB | {"advise": True}


def worn_hob(shop):
    """By 0.5 µm a part, to 400 µm."""
    entries.register(shop, "tool", HOB)
    for step in range(9):
        read(shop, 50 * step + (-1) ** step, 8 - step, sd=2, usage_parts=100 * step)


def worm_shop(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)


def take(shop, check, field):
    number = next(at for at, advice in enumerate(check.advice, 1) if field in advice.changes)
    return follow_ups.apply_advice(shop, check.id, number), check.advice[number - 1]


def test_a_sharpening_gives_the_same_batch_whether_applied_or_recorded(shop):
    worn_hob(shop)
    applied, advice = take(shop, checks.run(shop, ADVISED, after_parts=100), WEAR_FIELD)
    assert applied.job["tool"]["errors"]["flank_wear_um"]["value"] == pytest.approx(50, rel=0.3)
    notice, banner, *_ = sheet_blocks(applied.job, applied, applied)
    assert (notice.lines[0], banner.tags[0]) == ("Sharpen the tool before the batch.", "after the change")
    assert checks.replay(shop, applied.id).same
    assert follow_ups.again(shop, applied.id).verdict != "pass"

    events.record(shop, {"tool": "hob-1", "kind": "sharpening"})
    recorded = follow_ups.again(shop, applied.id)
    assert (recorded.advice_taken, recorded.job["tool"]) == ([], applied.job["tool"])
    assert advice.probability == applied.probability == recorded.probability


def test_a_batch_that_outlasts_one_sharpening_is_told_how_often_to_sharpen(shop):
    worn_hob(shop)
    applied, advice = take(shop, checks.run(shop, ADVISED, after_parts=1500), WEAR_FIELD)
    every = advice.changes["after_parts"]
    assert (applied.verdict, applied.batch.parts, f"every {every} parts" in advice.text) == ("pass", 1500, True)
    events.record(shop, {"tool": "hob-1", "kind": "sharpening"})
    assert checks.run(shop, JOB, after_parts=1500).verdict != "pass"
    assert checks.run(shop, JOB, after_parts=every).probability == applied.probability


def test_an_error_that_drifts_goes_on_drifting_after_it_is_mended(shop):
    worm_shop(shop)
    wear(shop, first_um=12)
    applied, advice = take(shop, checks.run(shop, WORM_JOB, after_parts=300), "tool.errors.edge_form_um")
    mended_um = advice.changes["tool.errors.edge_form_um"]["max"]
    assert applied.job["tool"]["errors"]["edge_form_um"]["value"] == pytest.approx(mended_um + 6, abs=2)
    assert applied.probability == advice.probability


def test_another_tool_with_no_rate_of_use_can_take_over_a_batch(shop):
    worm_shop(shop)
    wear(shop, first_um=30)
    entries.register(shop, "tool", INSERT | {"name": "insert-2"})
    measurements.record(shop, edge(2, now(), tool="insert-2"))
    applied, advice = take(shop, checks.run(shop, WORM_JOB, after_parts=300), "tool")
    assert (applied.evidence["tool"].name, applied.batch.parts) == ("insert-2", 300)
    assert applied.probability == advice.probability
    assert follow_ups.again(shop, applied.id).advice_taken == applied.advice_taken


def test_a_later_date_has_todays_verdict_beside_it(shop):
    worm_shop(shop)
    wear(shop, first_um=4)
    later = checks.run(shop, WORM_JOB | {"advise": False}, as_of=now() + timedelta(days=200))
    assert (later.verdict != "pass", later.today.verdict) == (True, "pass")
    assert "it is PASS" in sheet_blocks(later.job, later, later)[1].lines[1]
    assert checks.run(shop, WORM_JOB).today is None


def test_checking_again_leaves_a_past_date_and_takes_the_setup_as_revised(shop):
    worm_shop(shop)
    measurements.record(shop, edge(5))
    entries.register(shop, "setup", WORM_JOB | {"name": "saved"})
    first = checks.run(shop, {"setup": "saved"}, as_of=now())
    measurements.record(shop, edge(30, now()))
    entries.revise(shop, "setup", "saved", WORM_JOB | {"name": "saved", "pass_probability": 0.9})
    again = follow_ups.again(shop, first.id)
    assert (first.verdict, again.verdict, again.as_of, again.pass_probability) == ("pass", "fail", None, 0.9)


def test_the_scrap_rate_of_a_batchs_end_does_not_trust_the_first_part():
    (sentence,) = scrap_in_words(ScrapRate(expected=0.032, low=0, high=0, steady_share=1), is_later=True)
    assert ("3 %" in sentence, "first part does not settle" in sentence) == (True, True)
