import json
import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

from api.cli import main
from twin.base import settings


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out)

    @property
    def prose(self):
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def own_folder(_own_settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(settings, "data_folder", lambda: tmp_path / "user data")
    monkeypatch.setenv("TWIN_DATABASE_URL", f"sqlite:///{tmp_path}/shop.db")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("TWIN_DEBUG", raising=False)


@pytest.fixture
def twin(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def twin_process():
    def run(*arguments, env=None, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        command = [sys.executable, "-m", "api.cli", *arguments]
        return subprocess.run(command, env=os.environ | (env or {}), timeout=60, **streams)

    return run


@pytest.fixture
def save(tmp_path):
    def write(fields, name="job.json"):
        (tmp_path / name).write_text(json.dumps(fields))
        return name

    return write


@pytest.fixture
def gear_job():
    """Only the blank is eccentric, so by geometry the runout is twice its eccentricity."""

    def build(eccentricity_um=5, limits=None):
        rack = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
        tolerance = {"limits": limits or {"runout": 20}}
        return {
            "assume": "perfect",
            "machine": {"kind": "hobber"},
            "tool": {"kind": "hob", "tip_diameter_mm": 70, "gashes": 12, **rack},
            "part": {"kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 20, "tolerance": tolerance, **rack},
            "setup": {"feed_mm_per_rev": 0.5, "errors": {"blank_eccentricity_um": eccentricity_um}},
        }

    return build
