"""No page or sheet of a result has a program's words, and what they say agrees with itself."""

import re
import tomllib

import pytest
from fastapi.testclient import TestClient

from tests.charts.checked import checked_example
from tests.report.test_sheet import _coarse_pictures, text_of  # noqa: F401
from tests.web.sending import words
from twin.examples import job_texts
from twin.present.figures import significant
from twin.present.plain import plain_sentence
from twin.present.sheet.sheet import setup_sheet
from twin.services.checks import checks

PROGRAM_WORDS = re.compile(
    r"\S*(?:\de[+−-]\d\d|[a-z\d]_[a-z\d]|\b(?:part|tool|machine|setup|errors)\.[a-z]|\b(?:None|nan|inf|True|False)\b|[{}])\S*"
)


@pytest.mark.parametrize("name", job_texts())
def test_an_example_has_no_program_words_and_no_button_that_changes_nothing(service, name):
    with TestClient(service, base_url="http://localhost") as client:
        check = checks.run(client.app.state.shop, tomllib.loads(job_texts()[name]))
        page = client.get(f"/checks/{check.id}")
        paper = text_of(client.get(f"/api/v1/checks/{check.id}/report.pdf").content)
    assert PROGRAM_WORDS.findall(f"{words(page)} {paper}") == []
    for number in re.findall(r'/advice/(\d+)"', page.text):
        changes = check.advice[int(number) - 1].changes
        assert any(value != _at(check.job, field) for field, value in changes.items())


def _at(job, field):
    for name in field.split("."):
        job = (job or {}).get(name)
    return job


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("312 µm (sd 1.2e+02), or 5e-05 mm.", "312 µm (sd 120), or 0.00005 mm."),
        ("State tool.tip_radius_mm.", "State tip radius (tool)."),
        ("machine.errors.table_error_arcsec wears", "table error (machine) wears"),
        ("Use 'tool.no_2' of part.csv, lot A1e+02.", "Use 'tool.no_2' of part.csv, lot A1e+02."),
    ],
)
def test_a_stored_sentence_is_made_plain_and_a_users_own_text_stays(text, plain):
    assert plain_sentence(text) == plain


def test_a_figure_has_no_exponent():
    assert [significant(value, 3) for value in (123456, 0.00001234, -0.0, 2.5)] == ["123000", "0.0000123", "0", "2.5"]


def test_a_roller_screw_calls_no_load_permissible_that_it_fails_at():
    job, result = checked_example("roller-screw")
    text = text_of(setup_sheet(job, result))
    least_n = min(found.limit for found in result.characteristics.values() if found.unit == "N")
    assert "ermissible" not in text
    assert f"Load limit {least_n:.0f} N" in text


def test_a_bevel_gears_ratio_error_has_one_sign():
    job, result = checked_example("spiral-bevel")
    chain = result.details["chains"]["generating"]
    shown = re.findall(r"([+−-]?[\d.]+) ppm(?! off)", text_of(setup_sheet(job, result)))
    assert chain["ratio_error_ppm"] * chain["change_gears"]["error_ppm"] < 0
    assert {figure[0] in "−-" for figure in shown} == {chain["ratio_error_ppm"] < 0}
