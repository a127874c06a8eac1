"""The order follows from the closed form total pitch = radius × table error: 60 mm × 40 arcsec is 11.6 µm."""

import tomllib
from datetime import UTC, datetime, timedelta

import pytest

from twin.base.problems import InputError
from twin.examples import example_text
from twin.services.checks import checks, rankings
from twin.services.records import entries, measurements

JOB = tomllib.loads(example_text("spur-gear"))


@pytest.fixture
def stocked(shop):
    for name, fields in {
        "good": {"errors": {"table_error_arcsec": 40}},
        "tired": {"errors": {"table_error_arcsec": 150}},
        "worn": {},
        "small": {"max_diameter_mm": 100},
    }.items():
        entries.register(shop, "machine", {"kind": "hobber", "name": name, **fields})
    entries.register(shop, "machine", {"kind": "lathe", "name": "lathe"})
    measurements.record(shop, {"machine": "worn", "quantity": "table_error_arcsec", "value": 400})
    for name, module_mm in (("m2", 2), ("m3", 3)):
        entries.register(shop, "tool", JOB["tool"] | {"name": name, "normal_module_mm": module_mm})
    entries.register(shop, "part", JOB["part"] | {"name": "gear", "tolerance": {"limits": {"total_pitch": 56}}})
    return shop


def test_ranks_by_the_newest_state_and_gives_the_reason_for_each_one_ruled_out(stocked):
    ranking = rankings.rank(stocked, {"part": "gear", "assume": "perfect"})
    assert [(one.machine, one.tool, one.verdict) for one in ranking.candidates] == [
        ("good", "m2", "pass"),
        ("tired", "m2", "pass"),
        ("worn", "m2", "fail"),
    ]
    reasons = {(one.machine, one.tool): one.reason for one in ranking.ruled_out}
    assert "needs a hobber" in reasons["lathe", None]
    assert "too large" in reasons["small", "m2"]
    assert all("module" in reason for (_, tool), reason in reasons.items() if tool == "m3")
    assert "1.5 mm/rev" in ranking.assumptions[0]


def test_a_ranking_that_is_cut_short_says_so(stocked, monkeypatch):
    monkeypatch.setattr(rankings, "LONGEST_S", -1)
    ranking = rankings.rank(stocked, {"part": "gear"})
    assert len(ranking.candidates) == 1
    assert "1 of 8 pairs" in ranking.assumptions[-1]


@pytest.mark.parametrize(
    ("question", "field"),
    [({}, "part"), ({"part": "gear", "tool": "m2"}, "tool"), ({"part": "gear", "setup": {"fed": 1}}, "setup.fed")],
)
def test_a_bad_question_names_its_field(stocked, question, field):
    with pytest.raises(InputError) as caught:
        rankings.rank(stocked, question)
    assert caught.value.faults[0].field == field


def test_a_part_with_no_tolerance_is_ranked_by_accuracy_and_not_by_name(stocked):
    entries.register(stocked, "machine", {"kind": "hobber", "name": "ancient", "errors": {"table_error_arcsec": 900}})
    part = {name: value for name, value in JOB["part"].items() if name != "tolerance"}
    ranking = rankings.rank(stocked, {"part": part, "assume": "perfect"})
    assert not ranking.has_tolerance
    assert [one.machine for one in ranking.candidates] == ["good", "tired", "worn", "ancient"]


def test_a_ranking_is_for_the_date_that_is_asked(stocked):
    soon = datetime.now(UTC) + timedelta(days=100)
    for days, value in ((-30, 10), (-20, 40), (-10, 70), (0, 100)):
        reading = {"quantity": "table_error_arcsec", "value": value, "sd": 1}
        measurements.record(stocked, reading | {"machine": "good", "measured_at": soon + timedelta(days=days - 100)})
    # 3 arcsec a day: 100 today, which is 29 µm against 56, and 400 then if the trend holds, which is 116 µm.
    for asked in ({}, {"as_of": soon}, {"after_parts": 1000, "parts_per_day": 10}):
        question = {"part": "gear", "assume": "perfect", "setup": {"feed_mm_per_rev": 1.5}, **asked}
        good = next(one for one in rankings.rank(stocked, question).candidates if one.machine == "good")
        checked = checks.preview(stocked, question | {"machine": "good", "tool": "m2"})
        assert (good.verdict == "pass") == (not asked)
        assert good.probability == pytest.approx(checked.probability, abs=0.05)
