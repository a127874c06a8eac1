"""The process that the manual builds as an example is registered and checked."""

import tomllib

import pytest

import twin
from tests.docs.manual import blocks
from twin.processes import registry

PAGE = "developing/adding-a-process.md"


def test_the_new_process_gives_twice_the_eccentricity(monkeypatch):
    module = {"__name__": __name__}
    exec(blocks(PAGE, "python")[0], module)
    monkeypatch.setattr(registry, "PROCESSES", (*registry.PROCESSES, module["PROCESS"]))
    result = twin.check(tomllib.loads(blocks(PAGE, "toml")[0]))
    assert (result.verdict, result.characteristics["runout"].expected) == ("fail", pytest.approx(6, abs=0.01))
    assert "machine.errors.centre_eccentricity_um" in result.advice[0].changes
