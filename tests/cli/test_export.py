import tomllib
from pathlib import Path

import pytest

from tests.hob_design.pump import pump_job


def test_the_printed_line_pastes_into_the_job_and_ends_the_undercut(twin, save):
    printed = twin("design-hob", save(pump_job())).out.splitlines()
    pasted = tomllib.loads(next(line for line in printed if line.startswith("auxiliary_flank")))
    assert pasted["auxiliary_flank"] == twin("design-hob", "job.json", "--json").data["recommended"]["auxiliary_flank"]
    assert not twin("check", save(pump_job(tool=pasted)), "--json").data["details"]["undercut"]["present"]


def test_a_file_is_replaced_only_when_asked(twin, save):
    Path("tooth.SVG").write_text("mine")
    refused = twin("export", save(pump_job()), "-o", "tooth.SVG")
    assert (refused.code, Path("tooth.SVG").read_text()) == (2, "mine")
    assert "--overwrite" in refused.err
    assert twin("export", "job.json", "-o", "tooth.SVG", "--overwrite").code == 0
    assert "<svg" in Path("tooth.SVG").read_text()
    assert not list(Path().glob(".export*"))


def test_a_setup_and_a_check_export_what_their_file_does(twin, save):
    twin("register", "setup", save(pump_job()), "--name", "pump")
    twin("check", "--setup", "pump")
    sources = (["job.json"], ["--setup", "pump"], ["--check", "1"])
    (text,) = {twin("export", *source, "--format", "csv", "-o", "-").out for source in sources}
    assert text.startswith("curve,x_mm,y_mm")


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (["-o", "tooth.step"], "--format"),
        (["-o", "tooth.svg", "--format", "dxf"], "--format"),
        (["-o", "missing/tooth.svg"], "--output"),
        (["-o", ".", "--format", "svg", "--overwrite"], "--output"),
        (["-o", "tooth.svg", "--what", "teeth"], "what"),
        (["-o", "tooth.svg", "--check", "1"], "file"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(twin, save, arguments, field):
    outcome = twin("export", save(pump_job()), *arguments)
    assert outcome.code == 2
    assert outcome.err.startswith(f"error: {field}:")
    assert not list(Path().glob("tooth*"))
