import io
import json
import re
import unicodedata
from datetime import UTC, datetime

import pytest
from fastapi.testclient import TestClient
from pypdf import PdfReader

from api.app import create_app
from api.cli import main
from tests.charts.checked import checked, checked_example, eccentric_gear, example
from twin.present.charts.picture import Picture
from twin.present.sheet.sheet import setup_sheet
from twin.verdict.result import ErrorInput

NAMES = ["Bánh răng nghiêng Nguyễn Thị Hường ở Đà Nẵng", "Koło zębate, zażółć gęślą jaźń", "Ґвинт і шестірня Їжака Є"]


@pytest.fixture(autouse=True)
def _coarse_pictures(monkeypatch):
    """The pictures have their own tests, and take most of a sheet's time."""
    blank = Picture("blank", "", "", lambda figure: None).png(5)
    monkeypatch.setattr(Picture, "png", lambda picture: blank)


def pages_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pages_of(pdf)).split())


def sheet_with(**fields):
    job, result = checked_example("roller-screw")
    return setup_sheet(job | fields, result)


@pytest.mark.parametrize(
    "name", ["change-gear-helical", "change-gear-worm", "published-worm-wheel", "spiral-bevel", "roller-screw"]
)
def test_every_process_has_a_whole_sheet(name):
    job, result = checked_example(name)
    pdf = setup_sheet(job, result)
    text, pages = text_of(pdf), pages_of(pdf)
    assert result.reason in text
    assert f"version {result.model_version}" in text
    assert all(characteristic.replace("_", " ").capitalize() in text for characteristic in result.characteristics)
    assert all(" ".join(warning.split()) in text for warning in result.warnings)
    assert "[U+" not in text
    assert any(page.images for page in pages)
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page.extract_text()
        assert result.verdict.upper() + " (provisional)" * result.provisional in page.extract_text()


def test_the_change_gears_and_the_basis_of_each_error_are_printed():
    fields = example("change-gear-helical")
    fields["tool"]["errors"] = {"edge_form_um": {"value": 4, "sd": 1, "measured_at": "2026-03-01T08:00:00Z"}}
    text = text_of(setup_sheet(*checked(fields)))
    assert "Index 40/75 0.5333333 none the setup" in text
    assert "Edge form (tool) 4 µm, sd 1 measured 2026-03-01 08:00 UTC" in text
    assert "Slide tangential (machine) 40 µm/m, sd 10 stated" in text
    assert re.search(r"Blank eccentricity \(setup\) 0 to \d+ µm assumed", text)
    assert "Face width 30 mm" in text
    assert "The machine is generic" in text


def test_a_fail_shows_its_limit_its_cause_and_the_advice():
    """The runout is twice the eccentricity."""
    job, result = checked(eccentric_gear(15, 20))
    text = text_of(setup_sheet(job, result))
    row = re.search(r"Runout 20 µm ([\d.]+) µm [\d.]+ µm [\d.]+ µm <1 % fail", text)
    assert float(row[1]) == pytest.approx(30, rel=0.02)
    assert re.search(r"runout Basis Alone Share Blank eccentricity \(setup\) stated [\d.]+ µm 100 %", text)
    assert result.advice[0].text in text
    assert "FAIL (what-if)" in text


def test_a_computed_limit_has_no_more_digits_than_are_meaningful():
    assert re.search(r"Static load \d+ N 6000 N ", text_of(sheet_with()))


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_vietnamese_polish_and_ukrainian_print_in_both_weights(form):
    names = ", ".join(NAMES)
    typed = unicodedata.normalize(form, names)
    text = text_of(sheet_with(name=typed, description=typed))
    assert text.count(names) >= 2
    assert "[U+" not in text


def test_every_vietnamese_letter_prints():
    letters = "".join(map(chr, range(0x1EA0, 0x1EFA))) + "ĂăĐđƠơƯưĨĩŨũ"
    text = text_of(sheet_with(name=letters, description=unicodedata.normalize("NFD", letters)))
    assert text.replace(" ", "").count(letters) >= 2


def test_markup_stays_text():
    name = '<b>M2</b> & <font size="90">$x$ &amp; <img src="none.png"/> <para'
    assert text_of(sheet_with(name=name, description=name)).count(name) >= 2


def test_what_cannot_be_printed_is_written_as_its_code_and_explained():
    text = text_of(sheet_with(name="Gear 齿 א \u202e 🙂"))
    assert "Gear [U+9F7F] [U+05D0] [U+202E] [U+1F642]" in text
    assert "cannot print" in text


def test_the_longest_texts_wrap_and_lose_nothing():
    job, result = checked_example("roller-screw")
    origin = {"origin": "Ж\n" * 200, "measured_at": datetime(2026, 3, 1, tzinfo=UTC)}
    error = ErrorInput(source="tool.errors.edge_form_um", basis="measured", unit="µm", size={"value": 1}, **origin)
    long = {"name": "Щ" * 200, "description": "Ю" * 4000}
    text = text_of(setup_sheet(job | long, result.model_copy(update={"errors": [error]})))
    assert (text.count("Ж"), text.count("Ю")) == (200, 4000)
    assert "Щ" * 200 in text.replace(" ", "")
    assert "Щ" * 60 not in text
    assert "Щ…" in text


def test_a_check_of_another_model_version_says_why_it_has_no_traces():
    job, result = checked_example("spiral-bevel")
    assert "another version of the model" in text_of(setup_sheet(job, result.model_copy(update={"model_version": "0"})))


@pytest.fixture
def job_file(tmp_path, monkeypatch, sqlite_url):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TWIN_DATABASE_URL", sqlite_url)
    (tmp_path / "job.json").write_text(json.dumps(eccentric_gear(15, 20) | {"advise": False}))
    return "job.json"


def test_a_job_file_needs_no_database_and_no_file_is_replaced_unasked(job_file, tmp_path, capsys):
    assert main(["report", job_file, "-o", "sheet.pdf"]) == 0
    assert "The verdict is fail" in capsys.readouterr().out
    assert "Not stored" in text_of((tmp_path / "sheet.pdf").read_bytes())
    assert not (tmp_path / "shop.db").exists()
    (tmp_path / "sheet.pdf").write_text("mine")
    assert main(["report", job_file, "-o", "sheet.pdf"]) == 2
    assert (tmp_path / "sheet.pdf").read_text() == "mine"
    assert main(["report", job_file, "-o", "sheet.pdf", "--overwrite"]) == 0
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")


def test_a_stored_check_is_printed_by_its_number(job_file, tmp_path):
    main(["check", job_file, "--keep"])
    assert main(["report", "1", "-o", "sheet.pdf"]) == 0
    text = text_of((tmp_path / "sheet.pdf").read_bytes())
    assert "No. 1, made" in text
    assert "holds no advice" in text


@pytest.mark.parametrize(
    ("source", "to", "told"),
    [
        ("7", "a.pdf", "there is no check"),
        ("missing.toml", "a.pdf", "missing.toml"),
        ("job.json", "job.json", "ends in .pdf"),
        ("job.json", "no/folder.pdf", "cannot be written"),
    ],
)
def test_bad_arguments_are_named(job_file, capsys, source, to, told):
    assert main(["report", source, "-o", to]) == 2
    assert told in capsys.readouterr().err


def test_the_api_serves_a_stored_checks_sheet(sqlite_url):
    job = eccentric_gear(5, 20) | {"advise": False, "name": 'a"; b/../c'}
    with TestClient(create_app(sqlite_url), base_url="http://localhost/api/v1") as client:
        client.post("/machines", json=job["machine"] | {"name": NAMES[1]}).raise_for_status()
        number = client.post("/checks", json=job | {"machine": NAMES[1]}).json()["id"]
        reply = client.get(f"/checks/{number}/report.pdf")
        assert client.get("/checks/99/report.pdf").status_code == 404
        paths = client.get("http://localhost/openapi.json").json()["paths"]
    assert reply.headers["content-type"] == "application/pdf"
    assert reply.headers["content-disposition"] == f'attachment; filename="setup-sheet-{number}.pdf"'
    assert f"Machine {NAMES[1]} (revision 1)" in text_of(reply.content)
    assert list(paths["/api/v1/checks/{id}/report.pdf"]["get"]["responses"]["200"]["content"]) == ["application/pdf"]
