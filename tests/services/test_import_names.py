"""Expected values are the files' own cells."""

import re
from pathlib import Path

import pytest

from tests.instruments.samples import klingelnberg_results, klingelnberg_traces
from twin.base.problems import InputError
from twin.formats.tables.blanks import MEDIA_TYPES, TABLES, blank_table
from twin.services.checks import inspections
from twin.services.imports import imports, mappings
from twin.services.records import entries, measurements
from twin.services.shared.paging import every
from twin.store.tables import records

PITCHES = "piece,Fp [um],fp [um]\nA,71.5,6.2\n"
BOTH = {"total_pitch_um": 71.5, "single_pitch_um": 6.2}


def take(shop, text, *mapped, **target):
    options = {"map": list(mapped)} | (target or {"part": "worm-5", "insist": True})
    return imports.store(shop, text.encode(), file_name="m.csv", options=options)


def pieces(shop):
    return [each.measured for each in every(inspections.page, shop)]


def remember_as_released(shop, name, quantity):
    with shop.writing() as connection:
        mappings.remember(connection, mappings.Rule(name, mappings.Meaning(quantity)))


@pytest.mark.parametrize(("total", "single"), [("Fp", "fp"), ("Fp max (L)", "fp max (L)"), ("TEILUNG", "Teilung")])
def test_names_that_differ_only_by_case_are_mapped_and_remembered_apart(stocked, total, single):
    header = f"piece,{total} [um],{single} [um]\n"
    take(stocked, header + "A,71.5,6.2\n", f"{total}=total_pitch_um", f"{single}=single_pitch_um")
    take(stocked, header + "B,71.5,6.2\n")
    assert pieces(stocked) == [BOTH, BOTH]
    assert mappings.forget(stocked, single).quantity == "single_pitch_um"
    assert [each.name for each in mappings.page(stocked).items] == [total]


@pytest.mark.parametrize("old", [("fp", "single_pitch_um"), ("fp", "total_pitch_um"), ("FP", None)])
def test_an_old_mapping_does_not_take_the_other_symbol(stocked, old):
    remember_as_released(stocked, *old)
    remember_as_released(stocked, "rundlauf", "runout_um")
    take(stocked, "piece,Fp [um],fp [um],RUNDLAUF [um]\nA,71.5,6.2,9\n")
    assert pieces(stocked) == [BOTH | {"runout_um": 9}]


def test_an_import_that_lost_the_case_is_named_and_read_again(stocked):
    number = take(stocked, PITCHES).id
    assert not imports.doubts(stocked)
    with stocked.writing() as connection:
        connection.execute(records.imports.update().values(minds_case=None))
        connection.execute(records.inspections.update().values(measured={"single_pitch_um": 71.5}, report=None))
    assert "Fp, fp" in imports.doubts(stocked)[number] == imports.get(stocked, number).warnings[0]
    with pytest.raises(InputError, match="cannot be measured"):
        imports.read_again(stocked, number, options={"map": ["Fp=nothing"]})
    assert imports.get(stocked, number).retracted_at is None
    imports.read_again(stocked, number)
    assert (pieces(stocked), imports.doubts(stocked)) == ([BOTH], {})


def test_two_columns_of_one_characteristic_are_one_piece_with_its_flanks(stocked):
    take(
        stocked,
        "piece,Summe links [um],Summe R [um]\nA,30,33\n",
        "Summe links=total_pitch_um",
        "Summe R=total_pitch_um",
    )
    with stocked.reading() as connection:
        [row] = connection.execute(records.inspections.select())
    assert row.measured == {"total_pitch_um": 33}
    assert [(each["flank"], each["value_um"]) for each in row.report["figures"]] == [("left", 30), ("right", 33)]


@pytest.mark.parametrize("text", [klingelnberg_results(), klingelnberg_traces()], ids=["results", "traces"])
def test_an_ignored_figure_leaves_the_report(stocked, text):
    take(stocked, text, "runout_um=ignore", "helix_slope_um=ignore")
    with stocked.reading() as connection:
        [row] = connection.execute(records.inspections.select())
    left = inspections.Report.model_validate(row.report).worst_um()
    assert "single_pitch" in left
    assert not {"runout", "helix_slope"} & set(left)


def test_a_thin_tooth_has_a_negative_allowance():
    subject = inspections.Subject(None, None, None, ("thickness_um",))
    assert inspections.typed_figures(subject, {"thickness_um": -80})[0] == {"thickness_um": -80}


def test_a_column_may_be_mapped_to_the_usage(stocked):
    take(stocked, "date,Gefertigt,edge_form_um\n2024-03-01,1.500,5\n", "Gefertigt=usage_parts", tool="insert-1")
    take(stocked, "date,gefertigt,edge_form_um\n2024-03-02,1800,6\n", tool="insert-1")
    assert sorted(each.usage_parts for each in every(measurements.page, stocked)) == [1500, 1800]


@pytest.mark.parametrize(
    ("name", "suggested"), [("radial_runout_um", []), ("Edge load", []), ("Edgeform error", ["edge_form_um"])]
)
def test_only_another_spelling_is_suggested(stocked, name, suggested):
    preview = imports.preview(stocked, f"no,{name}\n1,5\n".encode(), file_name="m", options={"tool": "insert-1"})
    assert preview.unmapped[0].suggestions == suggested


@pytest.mark.parametrize("file_format", MEDIA_TYPES)
def test_every_template_and_every_table_of_the_manual_imports(shop, file_format):
    targets = {"machines": {}, "tools": {}, "parts": {}, "measurements": {}, "measurements-wide": {}}
    targets |= {"inspection": {"part": "gear-60"}, "axis-runs": {"machine": "hobber-1"}, "stock": {"machine": "geared"}}
    targets |= {"transmission-error": {"machine": "geared", "chain": "index"}}
    assert set(targets) == set(TABLES)
    entries.register(shop, "machine", {"name": "geared", "template": "change-gear-hobber"})
    for kind, options in targets.items():
        assert imports.store(shop, blank_table(kind, file_format), file_name=kind, options=options).added
    manual = (Path(__file__).parents[2] / "docs/reference/files.md").read_text(encoding="utf-8")
    for example in re.findall(r"```csv\n(.*?)```", manual, re.DOTALL):
        assert imports.preview(shop, example.encode(), file_name="example", options={}).ready
