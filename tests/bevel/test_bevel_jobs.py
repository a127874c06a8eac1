import json
import math
import random
from fractions import Fraction

import pytest

import twin
from tests.bevel.bevels import CNC, GEARS, check, job
from twin.processes.registry import parse_job

BARE = {"steps": [["work_worm", "work_wheel"]]}


def test_cones_of_the_published_pair():
    details = check().details
    assert details["crown_gear_teeth"] == pytest.approx(33.54101966)
    assert details["pitch_angle_deg"] == pytest.approx(math.degrees(math.atan(0.5)))


def test_any_pair_shares_a_crown_gear_and_gets_exact_index_gears():
    chance = random.Random(17485)
    for _ in range(8):
        teeth, mate, angle_deg = chance.randint(12, 45), chance.randint(20, 45), chance.uniform(45, 100)
        part = {"teeth": teeth, "mate_teeth": mate, "shaft_angle_deg": angle_deg, "mean_normal_module_mm": 3}
        result = check(part=part | {"face_width_mm": 15}, assume="typical")
        # The law of cosines.
        angle = math.radians(angle_deg)
        crown = math.sqrt(teeth**2 + mate**2 + 2 * teeth * mate * math.cos(angle)) / math.sin(angle)
        assert result.details["crown_gear_teeth"] == pytest.approx(crown)
        indexing, generating = (
            Fraction(math.prod(gears[::2]), math.prod(gears[1::2]))
            for gears in (chain["change_gears"]["gears"] for chain in result.details["chains"].values())
        )
        assert indexing == Fraction(16, teeth)
        assert float(generating) == pytest.approx(25 / crown, rel=1e-4)
        json.dumps(result.details, allow_nan=False)


def test_a_crown_gear_can_be_cut():
    part = {"teeth": 40, "mate_teeth": 20, "shaft_angle_deg": 120}
    assert check(machine=CNC, part=part, assume="typical").details["crown_gear_teeth"] == pytest.approx(40)


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"setup": {"change_gears": GEARS | {"indexing": [40, 60, 48, 60]}}}, "setup.change_gears.indexing"),
        ({"setup": {"change_gears": GEARS | {"generating": [64, 40, 52, 62]}}}, "setup.change_gears.generating"),
        ({"machine": CNC, "setup": {"change_gears": GEARS}}, "no such change-gear slot"),
        ({"part": {"teeth": 101, "mean_normal_module_mm": 1.5}}, "Indexing 101 teeth"),
        ({"part": {"shaft_angle_deg": 150}}, "part.shaft_angle_deg"),
        ({"part": {"face_width_mm": 80}}, "part.face_width_mm"),
        ({"part": {"profile_shift": 0.9, "addendum_factor": 0.8}}, "part.profile_shift"),
        ({"part": {"mean_normal_module_mm": 6}}, "machine.max_module_mm"),
        ({"part": {"teeth": 60}}, "machine.max_diameter_mm"),
        ({"machine": {"max_cutter_diameter_mm": 150}}, "machine.max_cutter_diameter_mm"),
        ({"tool": {"diameter_mm": 30}}, "tool.diameter_mm"),
        ({"machine": {"input_turns_per_index": None}}, "machine.input_turns_per_index"),
        ({"machine": {"chains": {"indexing": BARE, "generating": BARE}}}, "machine.chains.indexing"),
    ],
)
def test_refusals(changes, says):
    with pytest.raises(twin.InputError, match=says):
        check(**changes)


@pytest.mark.parametrize("machine", [{}, CNC])
def test_nothing_is_silently_zero_or_left_out(machine):
    result = check(machine=machine, assume="typical")
    assert all(
        found.expected > 0.1
        for name, found in result.characteristics.items()
        if name not in ("pointed_tip", "undercut")
    )
    assert result.provisional
    assert "contact pattern is not predicted" in result.warnings[0]
    assert "only against a wide estimate" in result.warnings[1]
    assert ("machine.errors.table_error_arcsec" in {error.source for error in result.errors}) == bool(machine)


def test_the_generic_stock_is_owned_up_to_until_it_is_replaced():
    def is_generic(data):
        return any("generic" in assumption.text for assumption in twin.check(data).assumptions)

    assert is_generic(parse_job(job()).as_data())
    assert not is_generic(job(machine={"change_gears": {"stock": [48, 45, 60, 60, 40, 64, 62, 52]}}))


def test_a_worn_gear_ranks_first_and_fails_the_part():
    result = check(machine={"errors": {"work_worm_per_turn_um": 300}}, assume="typical")
    assert result.verdict == "fail"
    for chain in result.details["chains"].values():
        assert (chain["gears"][0]["gear"], chain["gears"][0]["order"]) == ("work_worm", 96)


def test_a_table_error_stated_beside_chains_counts():
    result = check(machine={"errors": {"table_error_arcsec": 2000}})
    assert result.verdict == "fail"
    assert any("counts twice" in warning for warning in result.warnings)


def test_a_limit_on_what_is_not_predicted_is_unknown():
    assert check(part={"tolerance": {"limits": {"contact_pattern": 1}}}).verdict == "unknown"
