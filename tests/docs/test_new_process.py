"""The manual's process is added, as written, to a copy of the source."""

import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.docs.manual import blocks

PAGE = "developing/adding-a-process.md"
ROOT = Path(__file__).parents[2]
USE = """
import json, tomllib, twin
from twin.examples import example_text
from twin.services.checks import rankings
from twin.services.records import entries
from twin.services.shared.shop import open_shop

milled, hobbed = (tomllib.loads(example_text(name)) for name in ("milled-gear", "spur-gear"))
hobbed["part"] = milled["part"]
found = {"milled": twin.check(milled).model_dump(mode="json"), "hobbed": twin.check(hobbed).process}
try:
    twin.check(milled | {"tool": hobbed["tool"]})
except twin.InputError as error:
    found["mixed"] = str(error)
with open_shop("sqlite:///shop.db") as shop:
    for name, job in (("milling", milled), ("hobbing", hobbed)):
        for role in ("machine", "tool"):
            entries.register(shop, role, job[role] | {"name": name})
    found["ranked"] = [(each.machine, each.tool) for each in rankings.rank(shop, {"part": milled["part"]}).candidates]
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    for package in ("twin", "migrations"):
        shutil.copytree(ROOT / package, copy / package)
    folder, registry = copy / "twin/processes/milling", copy / "twin/processes/registry.py"
    (folder / "examples").mkdir(parents=True)
    (folder / "__init__.py").write_text(blocks(PAGE, "python")[0], "utf-8")
    (folder / "examples/milled-gear.toml").write_text(blocks(PAGE, "toml")[0], "utf-8")
    registry.write_text(registry.read_text("utf-8").replace("FOLDERS = (", 'FOLDERS = ("milling",'), "utf-8")
    env = os.environ | {"PYTHONPATH": str(copy)}
    done = subprocess.run([sys.executable, "-c", USE], cwd=copy, env=env, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_one_drawing_is_cut_in_two_ways(found):
    milled = found["milled"]
    assert (milled["process"], milled["verdict"], found["hobbed"]) == ("milling", "fail", "hobbing")
    # The angle times the radius.
    expected_um = 60_000 * math.radians(100 / 3600)
    assert milled["characteristics"]["total_pitch"]["expected"] == pytest.approx(expected_um, abs=0.05)
    assert "machine.errors.dividing_error_arcsec" in milled["advice"][0]["changes"]
    assert found["mixed"] == "tool.kind: a cylindrical_gear needs a form_cutter on a milling_machine, not a hob"
    assert sorted(found["ranked"]) == [["hobbing", "hobbing"], ["milling", "milling"]]
