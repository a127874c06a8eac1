"""The figures are those that `tests.instruments.samples` writes into its files."""

import json

import pytest

from tests.instruments.samples import klingelnberg_results, klingelnberg_traces
from twin.base.problems import ConflictError, InputError
from twin.services.checks import checks, inspections
from twin.services.imports import exports, imports
from twin.services.records import entries
from twin.services.shared.shop import open_shop
from twin.store.tables.watch import touches

RACK = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
GEAR = {"kind": "cylindrical_gear", "teeth": 12, "face_width_mm": 20, "profile_shift": 0.1, **RACK}
JOB = {
    "machine": "hobber",
    "tool": "hob",
    "part": GEAR,
    "setup": {"feed_mm_per_rev": 1},
    "advise": False,
}
FILES = {"mew": klingelnberg_results(), "mka": klingelnberg_traces()}
PLAIN = {"piece": "P1", "measured_at": "2025-01-01T08:00:00Z", "pitch_um": {"left": [0, 3, *[0] * 9, -2]}}


@pytest.fixture
def check(shop):
    entries.register(shop, "machine", {"name": "hobber", "kind": "hobber"})
    entries.register(shop, "tool", {"name": "hob", "kind": "hob", "tip_diameter_mm": 70, "gashes": 12, **RACK})
    return checks.run(shop, JOB).id


def bring(shop, check, content, **options):
    text = content if isinstance(content, str) else json.dumps(content)
    return imports.store(shop, text.encode(), file_name="report", options={"check": check, **options})


def only(shop):
    [piece] = inspections.page(shop).items
    return inspections.get(shop, piece.id)


def held(piece):
    return {name for name, has in (("mew", piece.report.figures), ("mka", piece.report.traces)) if has}


@pytest.mark.parametrize("order", [("mew", "mka"), ("mka", "mew")])
@pytest.mark.parametrize("withdrawn", ["mew", "mka"])
def test_the_files_of_a_piece_are_one_inspection_and_each_can_be_retracted(shop, check, order, withdrawn):
    stored = {name: bring(shop, check, FILES[name]) for name in order}
    piece = only(shop)
    assert (held(piece), piece.tool, inspections.track_record(shop, "hobber").pieces) == ({"mew", "mka"}, "hob", 1)
    assert (piece.measured["runout_um"], piece.measured["total_pitch_um"]) == (12.5, 16)
    assert [bring(shop, check, FILES[name]).added for name in order] == [0, 0]
    with pytest.raises(ConflictError, match="part of inspection"):
        inspections.retract(shop, 1)

    [other] = set(FILES) - {withdrawn}
    imports.retract(shop, stored[withdrawn].id)
    assert (held(only(shop)), only(shop).import_id) == ({other}, stored[other].id)
    assert only(shop).measured["runout_um"] == {"mew": 12.5, "mka": 14}[other]
    again = bring(shop, check, FILES[withdrawn])
    assert held(only(shop)) == {"mew", "mka"}
    imports.retract(shop, stored[other].id)
    assert held(only(shop)) == {withdrawn}
    imports.retract(shop, again.id)
    assert not inspections.page(shop).items


def test_plain_json_is_stored_whole_and_a_batchs_pieces_stay_apart(shop, check):
    bring(shop, check, PLAIN)
    assert only(shop).report.pitch_um.left == PLAIN["pitch_um"]["left"]
    assert only(shop).measured == {"single_pitch_um": 3, "adjacent_pitch_um": 6, "total_pitch_um": 5}
    assert bring(shop, check, [PLAIN, PLAIN | {"pitch_um": {"left": [0, 0, 3, *[0] * 8, -2]}}]).added == 1
    inspections.record(shop, {"check": check} | PLAIN | {"pitch_um": {}, "measured": {"Fp": 30}})
    assert len(inspections.page(shop).items) == 3


def test_symbols_keep_their_case_flank_and_sign(shop, check):
    typed = {"Fp": 31.6, "fp": 8.1, "fHb": -8.6, "fHa_left_3": -4, "fHa_right": 2}
    piece = inspections.record(shop, {"check": check, "measured": typed})
    assert piece.measured == {
        "total_pitch_um": 31.6,
        "single_pitch_um": 8.1,
        "helix_slope_um": -8.6,
        "profile_slope_um": -4,
    }
    assert ("left", 3, -4) in [(each.flank, each.tooth, each.value_um) for each in piece.figures]
    with pytest.raises(InputError, match="case of a symbol"):
        inspections.record(shop, {"check": check, "measured": {"FP": 3}})


def test_a_table_of_both_flanks_is_one_piece(shop, check):
    bring(shop, check, "piece,Fp_left,Fp_right,fp_left\nA,30,33,4\n")
    assert only(shop).measured == {"total_pitch_um": 33, "single_pitch_um": 4}
    assert [each.flank for each in only(shop).figures] == ["left", "right", "left"]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (FILES["mew"].replace("12 Außen", "52 Außen"), "teeth is 52, and the part's is 12"),
        (FILES["mew"].replace("2::L-", "2.5::L-"), "module is 2.5 mm"),
        (PLAIN | {"pitch_um": {"left": [0, 1, 2]}}, "table has 3 teeth"),
    ],
    ids=["teeth", "module", "table"],
)
def test_a_report_of_another_gear_is_refused_unless_the_user_insists(shop, check, content, says):
    with pytest.raises(InputError, match=says):
        bring(shop, check, content)
    bring(shop, check, content, insist=True)
    assert (only(shop).report.of_another_gear, only(shop).report.has_points) == (True, False)


def test_a_dump_carries_the_whole_report_and_sets_a_lower_case_symbol_aside(shop, check, tmp_path):
    for content in FILES.values():
        bring(shop, check, content)
    dump = json.loads(b"".join(exports.dump(shop).chunks))
    assert imports.store(shop, json.dumps(dump).encode(), file_name="all.json", options={}).added == 0
    dump["parts"] = [GEAR | {"name": "old", "tolerance": {"limits": {"fp": 30, 'fi"': 9, "runout": 20}}}]
    with open_shop(f"sqlite:///{tmp_path / 'other.db'}") as other:
        imports.store(other, json.dumps(dump).encode(), file_name="all.json", options={})
        assert only(other).report == only(shop).report
        assert entries.get(other, "part", "old").data["tolerance"]["limits"] == {"FP": 30, 'FI"': 9, "runout": 20}


def test_storing_and_retracting_make_the_machines_setups_due(shop, check):
    entries.register(shop, "setup", JOB | {"name": "pinion"})
    for act in (
        lambda: inspections.record(shop, {"check": check, "measured": {"Fp": 30}}),
        lambda: inspections.retract(shop, 1),
        lambda: bring(shop, check, PLAIN),
        lambda: imports.retract(shop, 1),
    ):
        with shop.writing() as connection:
            connection.execute(touches.delete())
        act()
        with shop.reading() as connection:
            assert len(connection.execute(touches.select()).all()) == 1
