"""A full disk: SQLite's own limit on pages, the system's on a file's size, and PostgreSQL's error code."""

import errno
import os
import sqlite3
import subprocess
import sys

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import Pool, event

from api.app import create_app
from api.cli import main
from tests.services.worm_shop import ASSETS, JOB, edge
from tests.store.rows import all_rows, execute
from tests.web.sending import send, words
from twin.services.access import accounts
from twin.services.operations import backups
from twin.services.records import entries, measurements
from twin.services.shared.shop import open_shop

TOLD = "disk is full, and nothing was stored"
GROWING = ("measurements", "checks", "entries", "login_failures")


@pytest.fixture
def stocked(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    measurements.record(shop, edge(5))
    return shop


@pytest.fixture
def make_room(stocked, database_url):
    """Until it is called, each new row needs room that is not there, whatever is left in its table's last page."""
    if database_url.startswith("postgresql"):
        body = "BEGIN RAISE disk_full USING MESSAGE = 'could not extend file'; END"
        function = f"CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$"
        triggers = (f"CREATE TRIGGER no_room BEFORE INSERT ON {name} EXECUTE FUNCTION no_room()" for name in GROWING)
        execute(database_url, function, *triggers)
        yield lambda: execute(database_url, "DROP FUNCTION no_room CASCADE")
        return
    grow = "BEGIN INSERT INTO ballast VALUES (zeroblob(100000)); END"
    triggers = (f"CREATE TRIGGER grow_{name} BEFORE INSERT ON {name} {grow}" for name in GROWING)
    execute(database_url, "CREATE TABLE ballast (content)", *triggers)
    # SQLite raises a limit that is too low to the file's present size.
    limits = [1]

    def set_limit(connection, *_):
        if isinstance(connection, sqlite3.Connection):
            connection.execute(f"PRAGMA max_page_count = {limits[-1]}")

    event.listen(Pool, "checkout", set_limit)
    yield lambda: limits.append(10**6)
    event.remove(Pool, "checkout", set_limit)


def test_every_way_in_says_so_and_works_again_once_there_is_room(stocked, database_url, make_room, tmp_path, capsys):
    before = all_rows(database_url)
    (table := tmp_path / "edges.csv").write_text("measured_at,quantity,value\n2024-03-02,edge_form_um,6\n")
    commands = (["measure", "tool", "insert-1", "edge_form_um", "7"], ["import", str(table), "--tool", "insert-1"])
    posts = (("measurements", edge(8)), ("checks", JOB), ("setups", JOB | {"name": "worm-job"}))
    with TestClient(create_app(database_url), base_url="http://localhost") as client:
        form, typed = client.get("/tools/insert-1/measurements/new"), {"quantity": "edge_form_um", "value": "9.25"}

        def post(path, fields):
            return client.post(f"/api/v1/{path}", json=fields, headers={"Idempotency-Key": path})

        for command in commands:
            assert main(["--database", database_url, *command]) == 2
            assert TOLD in capsys.readouterr().err
        for reply in (post(*each) for each in posts):
            assert (reply.status_code, TOLD in reply.json()["detail"]) == (503, True)
        page = send(client, form, typed)
        assert TOLD in words(page)
        assert 'value="9.25"' in page.text
        assert [each["value"] for each in client.get("/api/v1/measurements").json()["items"]] == [5]
        assert all_rows(database_url) == before

        make_room()
        assert [main(["--database", database_url, *command]) for command in commands] == [0, 0]
        assert [post(*each).status_code for each in posts] == [201] * 3
        assert send(client, form, typed).is_success
    assert sorted(each.value for each in measurements.page(stocked).items) == [5, 6, 7, 8, 9.25]


def test_the_log_in_page_says_so(stocked, database_url, make_room):
    accounts.add(stocked, {"name": "office", "role": "viewer"})
    with TestClient(create_app(database_url), base_url="http://localhost") as client:
        page = client.post("/login", data={"name": "office", "password": "a fictional password"})
    assert "disk is full" in words(page)
    assert stocked.location not in page.text


def test_an_upload_that_finds_no_room_says_so(sqlite_url, monkeypatch):
    def no_room(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tempfile.SpooledTemporaryFile.rollover", no_room)
    with TestClient(create_app(sqlite_url), base_url="http://localhost") as client:
        page = client.post("/imports", files={"file": ("large.csv", bytes(2_000_000))})
    assert (page.status_code, TOLD in words(page)) == (503, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a process's files")
def test_with_no_room_at_all_records_can_be_read_and_a_backup_leaves_nothing(sqlite_url, tmp_path):
    def twin_without_room(*arguments):
        # Python ignores the signal, so a write past the limit fails as on a full disk.
        limited = "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)); "
        command = [sys.executable, "-B", "-c", limited + "from api.cli import main; sys.exit(main())"]
        return subprocess.run([*command, "--database", sqlite_url, *arguments], capture_output=True, text=True)

    with open_shop(sqlite_url) as shop:
        entries.register(shop, "tool", ASSETS["tool"])
    before = all_rows(sqlite_url)
    (folder := tmp_path / "backups").mkdir()
    assert "insert-1" in twin_without_room("list", "tools").stdout
    for command, outcome in ((["retire", "tool", "insert-1"], "nothing was stored"), (["backup", folder], "no backup")):
        refused = twin_without_room(*command)
        assert (refused.returncode, "disk is full" in refused.stderr, outcome in refused.stderr) == (2, True, True)
    assert (all_rows(sqlite_url), list(folder.iterdir())) == (before, [])
    assert all_rows(f"sqlite:///{backups.back_up(folder, sqlite_url).file}") == before
