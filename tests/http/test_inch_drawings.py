"""An inch drawing over HTTP. An inch is 25.4 mm."""

import json

import pytest

from api.cli import main
from tests.tolerances.drawn import GEAR, gear_job

TOLERANCE = {
    "standard": "AGMA 2000",
    "class": "Q9",
    "classes": {"Fβ": "Q10"},
    "roll_test": {"standard": "ISO 1328-2", "class": 9},
    "limits": {"Fp_in": 0.002, "fp": 12},
}
PART = GEAR | {"name": "pinion", "face_width_in": 1.25, "tolerance": TOLERANCE}


def test_it_is_registered_checked_and_shown(empty_client):
    stored = empty_client.post("/parts", json=PART).json()
    assert (stored["face_width_mm"], stored["tolerance"]["limits"]) == (
        31.75,
        {"total_pitch": 50.8, "single_pitch": 12},
    )
    check = empty_client.post("/checks", json=gear_job(None) | {"part": "pinion"}).json()
    assert "Q10" in check["characteristics"]["helix_total"]["limit_source"]
    for page in (f"checks/{check['id']}", "parts/pinion", "parts/pinion/edit"):
        assert "AGMA 2000" in empty_client.get(f"http://localhost/{page}").text


def test_a_fault_found_in_the_check_names_the_inch_field(empty_client):
    answer = empty_client.post("/checks", json=gear_job(None) | {"part": PART | {"tip_diameter_in": 9}})
    assert answer.status_code == 422
    assert "part.tip_diameter_in" in answer.text


@pytest.mark.parametrize("route", ["/exports", "/hob-designs"])
def test_so_does_one_found_in_a_study(empty_client, route):
    answer = empty_client.post(route, json=gear_job(None) | {"part": PART | {"tip_diameter_in": 9}})
    assert (answer.status_code, "part.tip_diameter_in" in answer.text) == (422, True)


@pytest.mark.parametrize("command", [["export", "-o", "a.dxf"], ["design-hob"], ["report", "-o", "a.pdf"]])
def test_and_so_do_the_commands(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.json").write_text(json.dumps(gear_job(None) | {"part": PART | {"tip_diameter_in": 9}}))
    assert main([*command, "job.json"]) != 0
    assert "part.tip_diameter_in" in capsys.readouterr().err
