import dataclasses
import re
import runpy
from pathlib import Path

import pytest

from twin.processes.registry import PROCESSES

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(DOCS / "make_reference.py"))


def test_the_page_is_current(script):
    is_current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert is_current, f"docs/reference/fields.md is stale; run: {script['COMMAND']}"


def test_every_field_and_source_has_a_row(script):
    for process in PROCESSES:
        page = script["page"]((process,))
        for model in filter(None, (process.machine, process.tool, process.part, process.setup)):
            names = {field.alias or name for name, field in model.model_fields.items()} - {*script["COMMON_FIELDS"]}
            names |= {source.name for source in getattr(model, "SOURCES", ())}
            assert [name for name in names if f"| `{name}` |" not in page] == []


def test_nested_fields_have_their_ranges(script):
    assert "| `mate.teeth` | whole number from 3 to 100000 | required |" in script["page"]()


def test_a_process_needs_no_machine_or_tool(script):
    page = script["page"]((dataclasses.replace(PROCESSES[0], machine=None, tool=None),))
    assert "takes no machine and no tool" in page
    assert re.findall(r"^### (\w+)", page, re.MULTILINE) == ["Part", "Setup"]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    text = (DOCS / "reference" / "jobs.md").read_text(encoding="utf-8")
    job, code = (re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1] for language in ("toml", "python"))
    (tmp_path / "gear.toml").write_text(job, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    verdict, probability, total_pitch_um = capsys.readouterr().out.split()
    assert verdict == "pass"
    assert float(probability) >= 0.95
    # The table alone gives 40 arcsec at a radius of 60 mm, 11.6 µm.
    assert float(total_pitch_um) > 11.6
