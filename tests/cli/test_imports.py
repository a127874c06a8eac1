from pathlib import Path

from tests.services.worm_shop import ASSETS, JOB

TABLE = b"measured_at,quantity,value,unit\n2024-03-01,Kante,0.005,mm\n"


def test_from_a_file_to_a_track_record_and_back_out(twin, save):
    for role, fields in ASSETS.items():
        twin("register", role, save(fields))
    Path("m.csv").write_bytes(TABLE)
    command = ("import", "m.csv", "--tool", "insert-1")
    unmapped = twin(*command, "--dry-run")
    assert (unmapped.code, "--map" in unmapped.err) == (2, True)
    assert "Nothing was stored" in twin(*command, "--map", "Kante=edge_form_um", "--dry-run").out
    assert "1 new" in twin(*command, "--map", "Kante=edge_form_um").out
    assert "Kante" in twin("list", "mappings").out
    assert twin("check", save(JOB)).code == 0
    assert "outside" in twin("inspect", "--check", 1, "profile_total_um=9").out
    assert "Inspection 1" in twin("show", "check", 1).out
    assert "profile_total" in twin("list", "inspections").out
    assert "0 of 1" in twin("track-record", "lathe-1").out
    twin("original", 1, "-o", "again.csv")
    assert Path("again.csv").read_bytes() == TABLE
    assert twin("dump", "tools", "-o", "m.csv").code == 2
    assert Path("m.csv").read_bytes() == TABLE
    assert twin("dump").data["measurements"][0]["value"] == 5
    assert "retracted" in twin("retract", "import", 1).out
    assert "retracted" in twin("list", "imports", "--all").out
    assert twin("forget-mapping", "kante").code == 0


def test_progress_shows_on_a_terminal_only(twin, save, monkeypatch):
    twin("register", "tool", save(ASSETS["tool"]))
    Path("m.csv").write_bytes(TABLE)
    command = ("import", "m.csv", "--tool", "insert-1", "--map", "Kante=edge_form_um")
    assert twin(*command, "--dry-run").err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "Storing 100 %" in twin(*command).err
