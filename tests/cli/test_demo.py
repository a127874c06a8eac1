import re
import shlex
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from api.app import create_app
from api.cli.shared import output
from tests.simulation.demo_reports import WORN_WORM_UM
from tests.web.sending import words
from twin.base.problems import InputError


def test_the_demo_passes_wavers_and_fails_in_its_own_file_each_time(twin, tmp_path):
    for _ in range(2):
        demo = twin("demo", "--json").data
        assert [check["verdict"] for check in demo["checks"]] == ["pass", "marginal", "fail", "pass"]
        assert 0 < demo["outlook"]["stops_passing"]["days"] < 30
        assert demo["outlook"]["source"] == "tool.errors.edge_form_um"
        assert [check["provisional"] for check in demo["checks"]] == [False, False, False, True]
        # Each setup has the check of its standing, and one with advice. The unmeasured machine has two.
        assert len(twin("--database", demo["database"], "list", "checks", "--json").data["items"]) == 10
        learning = demo["learning"]
        assert (learning["before"]["verdict"], learning["after"]["verdict"]) == ("pass", "fail")
        assert learning["source"]["name"] == "index_worm_per_turn_um"
        assert learning["source"]["learned"]["value"] == pytest.approx(WORN_WORM_UM, rel=0.05)
    assert not (tmp_path / "shop.db").exists()


def test_what_the_demo_says_to_try_works_as_printed(twin, monkeypatch):
    monkeypatch.setattr(output, "program", lambda: "twin")
    printed = [line.strip() for line in twin("demo").out.splitlines() if line.startswith("    twin ")]
    codes = []
    for line in printed:
        command, _, target = line.partition(" > ")
        arguments = shlex.split(command)[1:]
        outcome = twin(*arguments, *(["--help"] if "serve" in arguments else []))
        codes.append(outcome.code)
        if target:
            Path(target).write_text(outcome.out, encoding="utf-8")
    assert codes == [0, 0, 3, 3, 0, 0, 0, 0, 0]


def test_it_can_end_by_serving_an_overview_that_names_the_wearing_hob(twin, monkeypatch):
    shown = []

    def serve(port=8000):
        if port:
            raise InputError("--port", "is in use")
        with TestClient(create_app(), base_url="http://localhost") as client:
            shown.append(words(client.get("/")))

    monkeypatch.setattr("api.cli.demo.serve", serve)
    assert twin("demo", "--serve").code == 0
    assert re.search(r"worm ✕ fail .* helical ! marginal .* spur ✓ pass .* stops passing .* Watch demo-hob", shown[0])
    assert "out of date" not in shown[0]
