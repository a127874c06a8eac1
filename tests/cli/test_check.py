import json
import os

import pytest

from twin.examples import example_titles
from twin.services.checks import standalone


@pytest.mark.parametrize(
    ("eccentricity_um", "verdict", "code"), [(5, "pass", 0), (15, "fail", 1), ({"min": 0, "max": 20}, "marginal", 3)]
)
def test_the_exit_code_is_the_verdict(twin, save, gear_job, eccentricity_um, verdict, code):
    file = save(gear_job(eccentricity_um))
    readable, as_json = twin("check", file), twin("check", file, "--json")
    assert (readable.code, as_json.code) == (code, code)
    assert readable.out.startswith(verdict.upper())
    assert as_json.data["verdict"] == verdict


def test_a_limit_that_cannot_be_predicted_exits_with_4(twin, save, gear_job):
    outcome = twin("check", save(gear_job(limits={"surface_hardness": 20})))
    assert outcome.code == 4
    assert outcome.out.startswith("UNKNOWN")


def test_the_table_gives_the_figures_and_the_cause(twin, save, gear_job):
    outcome = twin("check", save(gear_job(15)))
    row = next(line for line in outcome.out.splitlines() if line.startswith("  Runout")).split()
    assert row[1] == "20"
    assert float(row[2]) == pytest.approx(30, abs=0.2)
    assert row[5:9] == ["<1", "%", "fail", "blank"]
    assert "setup.errors.blank_eccentricity_um" in outcome.out


@pytest.mark.parametrize("name", example_titles())
def test_every_example_checks_and_fits_80_columns(twin, tmp_path, name):
    assert name in twin("example").out
    (tmp_path / "job.toml").write_text(twin("example", name).out, encoding="utf-8")
    for flags in ([], ["--full"]):
        outcome = twin("check", "job.toml", *flags)
        assert outcome.code in (0, 1, 3), outcome.err
        assert max(map(len, outcome.out.splitlines())) <= 80


def test_a_mistyped_field_is_named(twin, save, gear_job):
    job = gear_job()
    job["part"]["teth"] = job["part"].pop("teeth")
    outcome = twin("check", save(job))
    assert (outcome.code, outcome.out) == (2, "")
    assert "part.teth: unknown field; did you mean 'teeth'?" in outcome.err
    errors = twin("check", "job.json", "--json").data["errors"]
    assert {error["field"] for error in errors} == {"part.teeth", "part.teth"}


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["check"], "give a job file"),
        (["check", "absent.toml"], "absent.toml: cannot be read"),
        (["check", "job.json", "--setup", "a"], "--setup"),
        (["check", "job.json", "--as-of", "2020-01-01"], "--as-of"),
        (["check", "job.json", "--jsn"], "--json"),
        (["example", "spur"], "spur-gear"),
        (["chek"], "check"),
        ([], "Commands:"),
    ],
)
def test_a_wrong_call_exits_with_2(twin, save, gear_job, arguments, says):
    save(gear_job())
    outcome = twin(*arguments)
    assert outcome.code == 2
    assert says in outcome.err


@pytest.mark.parametrize(
    ("failure", "code"), [(ZeroDivisionError(), 70), (SystemExit(1), 70), (KeyboardInterrupt(), 130)]
)
def test_a_failure_is_never_a_verdict(twin, save, gear_job, monkeypatch, failure, code):
    def fail(job):
        raise failure

    monkeypatch.setattr(standalone, "check_job", fail)
    outcome = twin("check", save(gear_job()))
    assert outcome.code == code
    assert "Traceback" not in outcome.err


def test_a_job_on_standard_input_loads_no_database_and_no_server(twin_process, gear_job, tmp_path):
    done = twin_process("check", "-", input=json.dumps(gear_job()).encode(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0
    assert "numpy" in loaded
    assert not loaded & {"sqlalchemy", "alembic", "fastapi", "uvicorn", "scipy", "matplotlib", "reportlab"}
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("encoding", "unit"), [("ascii", "um"), ("cp1252", "µm")])
def test_an_old_console_shows_the_result(twin_process, save, gear_job, encoding, unit):
    done = twin_process("check", save(gear_job()), "--full", env={"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stderr) == (0, b"")
    assert f"In {unit}" in done.stdout.decode(encoding)


def test_a_closed_pipe_keeps_the_verdict(twin_process, save, gear_job):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = twin_process("check", save(gear_job({"min": 0, "max": 20})), stdout=pipe)
    assert (done.returncode, done.stderr) == (3, b"")


def test_version(twin):
    assert twin("--version").out.startswith("Machine Twin ")
