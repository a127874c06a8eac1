"""Expected values are the files' own, converted by hand."""

import re
from datetime import UTC, datetime

import pytest

from tests.services.worm_shop import JOB
from tests.web.sending import fault_beside, inputs, send, words
from twin.formats.tables.blanks import TABLES, blank_table
from twin.services.checks import checks, inspections
from twin.services.imports import imports, mappings
from twin.services.records import entries, measurements
from twin.store.tables import records

WIDE = "measured_at,edge_form_um\n2024-03-01,12.5\n"


@pytest.fixture
def shop(client):
    return client.app.state.shop


def upload(client, content, name="file.csv", **targets):
    return client.post("/imports", files={"file": (name, content)}, data=targets)


def test_preview_choose_store_and_retract_with_one_upload(client, shop):
    preview = upload(client, WIDE)
    assert "choose a machine, tool, part or check" in words(preview)
    preview = send(client, preview, {"tool": "insert-1"}, action="preview")
    assert "Ready to store" in words(preview)
    assert "12.5 µm" in words(preview)
    assert imports.page(shop).items == []
    stored = send(client, preview, action="store")
    assert "1 new" in words(stored)
    assert imports.original(shop, 1) == ("file.csv", WIDE.encode())
    assert [each.value for each in measurements.page(shop, tool="insert-1").items] == [12.5]
    assert "wrong day" in words(send(client, stored, {"reason": "wrong day"}))
    assert measurements.page(shop).items == []
    assert "retracted" in words(client.get("/imports"))


def test_dates_and_names_are_settled_on_the_page(client, shop):
    table = "measured_at;quantity;value\n03/04/2024;Kante <b>=1;0,004\n03/04/2024;Temp;21\n"
    page = upload(client, table, tool="insert-1")
    assert "day or its month first" in fault_beside(page, "date_order")
    assert "--" not in words(page)
    page = send(client, page, {"date_order": "dmy"})
    assert "<b>" not in page.text
    key = "Kante%20%3Cb%3E%3D1"
    page = send(client, page, {f"map.{key}": "edge_form_um", f"unit.{key}": "mm"}, action="store")
    assert page.status_code == 422
    assert inputs(page)[f"map.{key}"] == "edge_form_um"
    send(client, page, {"map.Temp": "ignore"}, action="store")
    (stored,) = measurements.page(shop).items
    assert (stored.value, stored.measured_at) == (4, datetime(2024, 4, 3, tzinfo=UTC))
    client.post("/imports/mappings/forget", data={"name": "Temp"})
    assert [each.name for each in mappings.page(shop).items] == ["Kante <b>=1"]


@pytest.mark.parametrize("wrong", ["ignore", "edge_form_um", "edge_form_um:arcsec"])
def test_a_remembered_name_is_corrected_in_the_preview(client, shop, wrong):
    with shop.writing() as connection:
        mappings.remember(connection, mappings.Rule("kante", mappings.Meaning.of(wrong)))
    page = upload(client, "measured_at,Kante\n2024-03-01,0.004\n", tool="insert-1")
    assert (inputs(page)["map.Kante"], inputs(page)["unit.Kante"]) == wrong.partition(":")[::2]
    page = send(client, page, {"map.Kante": "edge_form_um", "unit.Kante": "mm"}, action="preview")
    assert mappings.page(shop).items[0].unit != "mm"
    send(client, page, action="store")
    assert [each.value for each in measurements.page(shop).items] == [4]
    assert [(each.quantity, each.unit) for each in mappings.page(shop).items] == [("edge_form_um", "mm")]


def test_bad_rows_are_listed_by_number_and_nothing_is_stored(client, shop):
    table = "measured_at,edge_form_um\n2190-03-01,4\n2024-03-02,5\n2190-03-01,3\n"
    page = send(client, upload(client, table, tool="insert-1"), action="store")
    assert page.status_code == 422
    assert re.search(r"Rows Fault 2, 4 ✕ .*lies in the future", words(page))
    assert imports.page(shop).items == []


def test_a_report_is_held_against_its_check(client, shop):
    check = checks.run(shop, JOB)
    preview = upload(client, "measured_at,piece,profile_total_um\n2024-03-01,A-1,26\n")
    page = send(client, preview, {"check": str(check.id)}, action="store")
    assert "out of tolerance" in words(page)
    assert inspections.page(shop, check=check.id).items[0].measured == {"profile_total_um": 26}


def test_a_curve_goes_to_the_chosen_machine(client, shop):
    preview = upload(client, blank_table("axis-runs", "xlsx"), "runs.xlsx")
    send(client, preview, {"machine": "lathe-1"}, action="store")
    assert entries.get(shop, "machine", "lathe-1").data["axes"]["feed"]["targets_mm"] == [0, 100, 200, 300, 400]
    assert "5 targets from 0 to 400 mm" in words(client.get("/machines/lathe-1"))


def test_both_files_of_a_qdas_pair(client, shop):
    description = "K0100 1\nK2002/1 edge_form_um\nK2142/1 um\n"
    files = [("file", ("a.dfx", "K0001/1 7.5\nK0004/1 01.03.2024/08:00:00\n")), ("file", ("a.dfd", description))]
    send(client, client.post("/imports", files=files, data={"tool": "insert-1"}), action="store")
    assert [each.value for each in measurements.page(shop).items] == [7.5]


def test_every_linked_file_downloads_and_has_a_preview(client):
    links = re.findall(r'href="(/api/v1/[^"]*)"', client.get("/imports").text)
    assert len(links) > 2 * len(TABLES)
    for link in links:
        file = client.get(link.replace("&amp;", "&"))
        assert file.status_code == 200, link
        if "xlsx" not in link:
            assert "--" not in words(preview := upload(client, file.content))
            assert "Preview of" in preview.text


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        ({}, "Choose a file first"),
        ({"data": {"_content.0": "eJw", "_name.0": "a"}}, "did not arrive whole"),
        ({"files": [("file", ("a.csv", WIDE)), ("file", ("b.csv", WIDE))]}, "one file at a time"),
        ({"files": {"file": ("a.csv", b"")}}, "empty"),
    ],
)
def test_what_is_no_usable_file(client, sent, message):
    page = client.post("/imports", **sent)
    assert page.status_code == 422
    assert message in words(page)


def test_a_body_has_a_limit(client, monkeypatch):
    monkeypatch.setattr("api.web.forms.posted.LARGEST_BODY_BYTES", 1000)
    assert upload(client, WIDE * 100).status_code == 413


def test_a_report_of_another_gear_is_stored_only_with_a_tick(client, shop):
    rack = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
    entries.register(
        shop, "part", {"name": "pinion", "kind": "cylindrical_gear", "teeth": 21, "face_width_mm": 20, **rack}
    )
    content = b'{"pitch_um": {"left": [0, 1, 2]}}'
    refused = upload(client, content, part="pinion").text
    assert "of another gear" in refused
    assert 'type="checkbox" id="insist"' in refused
    upload(client, content, part="pinion", insist="yes", action="store")
    assert [each.report.of_another_gear for each in inspections.page(shop).items] == [True]


def test_an_import_that_lost_the_case_is_offered_to_be_read_again(client, shop):
    imports.store(shop, b"Fp [um],fp [um]\n71.5,6.2\n", file_name="old.csv", options={"part": "worm-5"})
    with shop.writing() as connection:
        connection.execute(records.imports.update().values(minds_case=None))
    page = client.get("/imports")
    assert "without regard to letter case" in words(page)
    assert "1 new" in words(send(client, page))
    assert "letter case" not in words(client.get("/imports"))
