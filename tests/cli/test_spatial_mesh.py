import re
from pathlib import Path

import pytest

from twin.geometry.spatial import tracing

PAGE = Path(__file__).parents[2] / "docs" / "theory" / "singular-points.md"


@pytest.fixture
def documented(tmp_path):
    def write(old="", new=""):
        (tmp_path / "mesh.toml").write_text(
            re.findall(r"```toml\n(.*?)```", PAGE.read_text("utf-8"), re.S)[0].replace(old, new)
        )
        return "mesh.toml"

    return write


def test_the_documented_file_is_undercut(twin, documented):
    outcome = twin("singular-points", documented())
    assert outcome.code == 1
    assert outcome.prose.count("Undercut: singular points") == 2


def test_a_short_hob_tooth_leaves_no_singular_point(twin, documented):
    outcome = twin("singular-points", documented("addendum_factor = 1.2", "addendum_factor = 0.5"), "--json")
    assert (outcome.code, outcome.data["undercut"]) == (0, False)


def test_bad_input_and_a_failed_solver_have_their_own_codes(twin, documented, monkeypatch):
    outcome = twin("singular-points", documented("teeth = 20", "teeth = 0"))
    assert outcome.code == 2
    assert "wheel.teeth" in outcome.err
    monkeypatch.setattr(tracing, "MOST_STEPS", 1)
    outcome = twin("singular-points", documented())
    assert outcome.code == 4
    assert "undercut is not ruled out" in outcome.prose
