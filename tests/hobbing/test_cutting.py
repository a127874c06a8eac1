"""Cutting data, a hob's condition and its limit of wear. Each test names its closed form."""

import math

import numpy as np
import pytest

import twin
from twin.machines.hob.cutting import approach_mm
from twin.present.blocks import Facts, Section
from twin.present.result.outlines import sheet_blocks
from twin.studies.advice.changes import changed

RACK = {"normal_module_mm": 6, "normal_pressure_angle_deg": 20}
JOB = {
    "assume": "perfect",
    "advise": False,
    "machine": {"kind": "hobber"},
    "tool": {"kind": "hob", "tip_diameter_mm": 110, "gashes": 14, "starts": 2, "accuracy_class": "AA"} | RACK,
    "part": {"kind": "cylindrical_gear", "teeth": 30, "face_width_mm": 40} | RACK,
    "setup": {"feed_mm_per_rev": 3, "cutting_speed_m_per_min": 60},
}
JOB["part"]["tolerance"] = {"standard": "ISO 1328-1:2013", "class": 11}


def check(changes=None):
    return twin.check(changed(JOB, changes or {}))


def test_chip_speeds_and_time():
    # Hoffmeister's formula by hand gives 0.466 mm. The hob's lead angle is asin(2 · 6 / 95).
    result = check()
    found, hob_rpm = result.details["cutting"], 60_000 / (math.pi * 110)
    assert found["chip_thickness_mm"] == pytest.approx(0.466, abs=0.001)
    assert (found["hob_rpm"], found["work_rpm"]) == pytest.approx((hob_rpm, hob_rpm / 15))
    assert found["swivel_deg"] == pytest.approx(math.degrees(math.asin(12 / 95)), abs=0.01)
    unswivelled_min = (40 + math.sqrt(13.5 * (110 - 13.5))) / (3 * hob_rpm / 15)
    assert unswivelled_min < found["cycle_time_min"] < 1.06 * unswivelled_min
    assert [any(words in each for each in result.warnings) for words in ("too thick", "factor 2")] == [True, True]


def test_without_a_speed_there_is_no_time_and_a_sound_cut_has_no_warning():
    result = check({"setup": {"feed_mm_per_rev": 1}, "part.teeth": 31})
    assert not {"hob_rpm", "work_rpm", "cycle_time_min"} & result.details["cutting"].keys()
    assert result.warnings == []


@pytest.mark.parametrize("swivel_deg", [0, 5, 20, -35])
def test_the_approach_is_where_two_cylinders_first_meet(swivel_deg):
    # By brute force: the highest point of the hob's tip cylinder that lies within the blank's.
    swivel = math.radians(swivel_deg)
    along, turn = np.meshgrid(np.linspace(-60, 60, 601), np.linspace(0, 1, 1001))
    x, across = 60 + 40 - 7 - 40 * np.cos(turn), 40 * np.sin(turn)
    y, z = along * math.cos(swivel) - across * math.sin(swivel), along * math.sin(swivel) + across * math.cos(swivel)
    found = approach_mm(hob_diameter_mm=80, blank_diameter_mm=120, depth_mm=7, swivel_rad=swivel)
    assert found == pytest.approx(z[np.hypot(x, y) <= 60].max(), rel=0.02)


def test_the_sheet_gives_the_cutting_data_before_the_characteristics():
    sections = [block for block in sheet_blocks(JOB, check()) if isinstance(block, Section)]
    (facts,) = sections[0].blocks
    assert isinstance(facts, Facts)
    pairs = dict(facts.groups[0].pairs)
    assert (pairs["hob speed"], pairs["chip thickness"]) == ("173.62 rpm", "0.466 mm")
    assert pairs["cycle time"].endswith(" min")


@pytest.mark.parametrize(
    ("tool", "thickest_mm"),
    [({}, 0.3), ({"tool.material": "carbide"}, 0.2), ({"tool.max_chip_thickness_mm": 0.4}, 0.4)],
)
@pytest.mark.parametrize("feed_mm", [0.5, 3])
def test_the_highest_feed_can_be_cut(tool, thickest_mm, feed_mm):
    # The chip grows as the feed to the power 0.511, and round feeds lie at most a third apart.
    (advice,) = check(tool | {"advise": True, "setup.feed_mm_per_rev": feed_mm}).advice
    most_mm = 3 * (thickest_mm / 0.466) ** (1 / 0.511)
    assert most_mm / 1.34 < advice.changes["setup.feed_mm_per_rev"] <= most_mm


def test_a_hob_past_use_fails_though_its_flanks_would_hold():
    result = check({"tool.errors.flank_wear_um": 1200, "part.tolerance": {"limits": {"runout": 200}}, "advise": True})
    assert (result.verdict, result.provisional, result.characteristics["runout"].verdict) == ("fail", False, "pass")
    assert "past use" in result.reason
    assert result.advice[0].text == "Sharpen the tool."


def test_the_limit_of_wear_is_an_estimate_until_it_is_typed():
    wear = {"tool.errors.flank_wear_um": {"min": 600, "max": 1000}, "part.tolerance": {"limits": {"runout": 200}}}
    result = check(wear | {"advise": True})
    assert (result.probability, result.provisional) == (pytest.approx(0.5, abs=0.01), True)
    assert next(each.field for each in result.advice if each.kind == "measure") == "tool.max_flank_wear_um"
    typed = check(wear | {"tool.max_flank_wear_um": 900})
    assert (typed.probability, typed.provisional) == (pytest.approx(0.75, abs=0.01), False)


def test_a_wheel_hob_past_use_fails_too():
    worm = {"flank": "ZN", "axial_module_mm": 4, "starts": 2, "reference_diameter_mm": 40}
    wheel = {"kind": "worm_wheel", "teeth": 41, "face_width_mm": 32, "tolerance": {"limits": {"runout": 200}}}
    wheel["worm"] = worm | {"normal_pressure_angle_deg": 20}
    result = check({"part": wheel, "tool": {"kind": "wheel_hob", "errors": {"flank_wear_um": 1200}}, "setup": {}})
    assert (result.verdict, result.characteristics["tool_wear"].expected) == ("fail", 1200)


def precision_job(module_mm, teeth, feed_mm):
    rack = {f"{role}.normal_module_mm": module_mm for role in ("tool", "part")}
    hob = {"tool.starts": 1, "tool.gashes": 12, "tool.tip_diameter_mm": 50 + 10 * module_mm}
    job = {"assume": "typical", "machine.accuracy_class": "precision", "setup.feed_mm_per_rev": feed_mm}
    return rack | hob | job | {"part.teeth": teeth, "part.face_width_mm": 30, "part.tolerance.class": 8}


@pytest.mark.parametrize("gear", [(1, 40, 1), (2, 40, 1.5), (3, 47, 2), (6, 30, 2)])
def test_a_sharp_class_aa_hob_holds_class_8_on_a_precision_machine(gear):
    assert check(precision_job(*gear) | {"tool.condition": "sharp"}).verdict == "pass"


def test_an_unknown_condition_is_named_and_asked_for_first():
    job = precision_job(1, 40, 1) | {"part.tolerance": {"limits": {"profile_slope": 11}}}
    result = check(job | {"advise": True})
    assert result.verdict == "marginal"
    assert "the tool's state is not known" in result.reason
    assert result.advice[0].changes == {"tool.condition": "sharp"}
    by_condition = [check(job | {"tool.condition": each}).probability for each in ("sharp", "in_use", "worn")]
    assert by_condition[0] > by_condition[1] > by_condition[2]
