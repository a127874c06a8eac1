"""A backup and its source are compared row by row, as the drivers give them."""

import errno
import os
import random
import shutil
import sqlite3
import stat
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from sqlalchemy import event
from sqlalchemy.engine import Engine

from tests.services.worm_shop import JOB, edge
from tests.store.rows import all_rows, execute
from twin.base.problems import ConflictError, InputError
from twin.services.checks import checks
from twin.services.operations import backups, workers
from twin.services.records import measurements
from twin.services.shared.shop import StoreError, open_shop
from twin.store import backup_files, restoring
from twin.store.tables import records


def restore(file, url, **options):
    return backups.restore(file, url, worker_timeout_s=30, **options)


def add_awkward_rows(shop):
    """What a careless copy would change, and more rows than are copied at once."""
    chance = random.Random(9)
    with shop.writing() as connection:
        entry_id = connection.scalar(records.entries.select().with_only_columns(records.entries.c.id))
        change = {"import_id": 1, "entry_id": entry_id, "field": [], "applied": False}
        connection.execute(records.import_changes.insert(), change)
        for value in (None, 0.1 + 0.2, 7, "7", "null", True, {"b": 1.0, "a": {"z": None, "Ż": 1e-300, "0": "\0"}}):
            connection.execute(records.import_changes.insert(), change | {"before": value})
        connection.execute(records.files.insert(), {"sha256": "every byte", "content": bytes(range(256))})
        times = (datetime(1900, 1, 1, tzinfo=UTC), datetime(2024, 10, 27, 0, 30, 0, 1, tzinfo=UTC))
        rows = [
            {"entry_id": entry_id, "quantity": "q", "value": chance.gauss() * 10.0 ** chance.randint(-300, 300)}
            | {"measured_at": times[0], "recorded_at": times[1], "retracted_at": times[1], "usage_parts": 10**12}
            for _ in range(600)
        ]
        connection.execute(records.measurements.insert(), rows)


@pytest.mark.parametrize("target_kind", ["sqlite", "postgresql"])
def test_every_row_comes_back_in_either_kind_of_database(stocked_url, target_kind, request, tmp_path):
    to_postgresql = target_kind == "postgresql"
    target = request.getfixturevalue("other_postgresql_url") if to_postgresql else f"sqlite:///{tmp_path}/target.db"
    with open_shop(stocked_url) as running:
        workers.beat(running, "office-pc-1")
        checks.run(running, JOB)
        add_awkward_rows(running)
        file = backups.back_up(tmp_path / "backup.db", stocked_url).file
    rows = all_rows(stocked_url)
    assert all(rows.values())
    assert {None, "null", '"null"'} <= {row[4] for row in rows["import_changes"]}
    assert restore(file, target).rows == {name: len(found) for name, found in rows.items()}
    assert all_rows(target) == rows
    with open_shop(target) as shop:
        assert workers.known(shop) == set()
        assert measurements.record(shop, edge(5)).id == max(row[0] for row in rows["measurements"]) + 1
        assert checks.replay(shop, checks.page(shop).items[0].id).same
    for table in restoring.record_tables():
        if to_postgresql and table.autoincrement_column is not None:
            query = f"SELECT nextval(pg_get_serial_sequence('{table.name}', 'id')) > max(id) FROM {table.name}"
            assert execute(target, query) == [(True,)], table.name


def test_a_backup_is_one_private_file_that_sqlite_reads(stocked_url, tmp_path):
    (folder := tmp_path / "it's 100% #safe?").mkdir()
    first, second = (backups.back_up(folder, stocked_url).file for _ in range(2))
    with closing(sqlite3.connect(first)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchall() == [("delete",)]
        assert connection.execute("SELECT count(*) FROM accounts").fetchall() == [(2,)]
    assert set(folder.iterdir()) == {first, second}
    assert os.name == "nt" or stat.S_IMODE(first.stat().st_mode) == 0o600


def test_a_write_in_the_middle_of_a_backup_is_not_held_up_and_not_half_in_it(backup, postgresql_url, tmp_path):
    restore(backup, postgresql_url)
    before, pending = all_rows(postgresql_url), [edge(5)]

    def write_once(connection, cursor, statement, *_):
        if statement.startswith("INSERT INTO entries") and pending:
            measurements.record(shop, pending.pop())

    event.listen(Engine, "before_cursor_execute", write_once)
    try:
        with open_shop(postgresql_url) as shop:
            file = backups.back_up(tmp_path / "backup.db", postgresql_url).file
    finally:
        event.remove(Engine, "before_cursor_execute", write_once)
    assert all_rows(f"sqlite:///{file}") == before != all_rows(postgresql_url)


@pytest.mark.parametrize("has_links", [True, False])
def test_no_file_is_overwritten_even_one_that_appears_meanwhile(full_url, tmp_path, monkeypatch, has_links):
    def no_link(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    first, second = backups.back_up(tmp_path / "first.db", full_url).file, tmp_path / "second.db"
    monkeypatch.setattr(backup_files, "_seal", lambda _: second.write_text("theirs"))
    for file in (first, second):
        with pytest.raises(InputError, match="already exists"):
            backups.back_up(file, full_url)
    assert (set(tmp_path.iterdir()), second.read_text()) == ({first, second}, "theirs")


def test_a_database_that_is_not_there_is_not_backed_up_or_made(database_url, tmp_path):
    with pytest.raises(StoreError, match="there is no database"):
        backups.back_up(tmp_path / "backup.db", database_url)
    assert list(tmp_path.iterdir()) == []


def test_a_damaged_database_gives_no_backup(full_url, tmp_path):
    with closing(sqlite3.connect(full_url.removeprefix("sqlite:///"), isolation_level=None)) as connection:
        connection.execute("DELETE FROM files")
    with pytest.raises(InputError, match="imports refers to missing rows"):
        backups.back_up(tmp_path / "backup.db", full_url)
    assert list(tmp_path.iterdir()) == []


def test_records_are_replaced_only_on_request_and_are_saved_first(stocked_url, backup):
    original = all_rows(stocked_url)
    with open_shop(stocked_url) as shop:
        measurements.record(shop, edge(7))
    later = all_rows(stocked_url)
    with pytest.raises(ConflictError, match="--replace"):
        restore(backup, stocked_url)
    assert all_rows(stocked_url) == later
    saved = restore(backup, stocked_url, replace=True).replaced_saved_in
    assert all_rows(stocked_url) == original
    restore(saved, stocked_url, replace=True)
    assert all_rows(stocked_url) == later


def test_a_restore_that_fails_at_its_last_table_changes_nothing(stocked_url, backup, monkeypatch):
    with open_shop(stocked_url) as shop:
        last_id = measurements.record(shop, edge(7)).id
        before, fill_table = all_rows(stocked_url), restoring.fill

        def fill_last_twice(table, *connections):
            if table is restoring.record_tables()[-1]:
                fill_table(table, *connections)
            return fill_table(table, *connections)

        monkeypatch.setattr(restoring, "fill", fill_last_twice)
        with pytest.raises(InputError, match=r"refuses a row.*nothing was changed"):
            restore(backup, stocked_url, replace=True)
        assert all_rows(stocked_url) == before
        assert measurements.record(shop, edge(8)).id == last_id + 1


def test_a_living_worker_stops_a_restore_and_a_dead_one_does_not(shop, database_url, backup):
    workers.beat(shop, "office-pc-2")
    with pytest.raises(ConflictError, match=r"twin worker is using.*office-pc-2"):
        restore(backup, database_url, replace=True)
    execute(database_url, "UPDATE workers SET seen_at = '2024-03-01 08:00:00.000000'")
    assert restore(backup, database_url).replaced_saved_in is None


def test_a_file_that_is_no_sound_backup_is_refused_before_the_target_is_touched(backup, full_url, tmp_path):
    whole, chance = backup.read_bytes(), random.Random(3)
    cases = [
        (b"", "no backup"),
        (b"teeth,count\n20,2\n", "no backup"),
        (Path(full_url.removeprefix("sqlite:///")).read_bytes(), "a database, but no backup"),
        (whole[:-4096], "damaged"),
        (whole.replace(b"projector", b"protector"), "damaged"),
        # The header's size of a page.
        (whole[:16] + b"\x20" + whole[17:], "damaged"),
    ]
    for at in chance.sample(range(100, len(whole)), 20):
        cases.append((whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :], "damaged"))
    for content, words in cases:
        (file := tmp_path / "given").write_bytes(content)
        with pytest.raises(InputError, match=words):
            restore(file, f"sqlite:///{tmp_path}/target.db")
    assert list(tmp_path.iterdir()) == [file]


def test_a_backup_is_not_restored_into_itself(backup, tmp_path):
    copy = shutil.copy(backup, tmp_path / "copy.db")
    with pytest.raises(InputError, match="is the database in use"):
        restore(copy, f"sqlite:///{copy}", replace=True)
    assert copy.read_bytes() == backup.read_bytes()
