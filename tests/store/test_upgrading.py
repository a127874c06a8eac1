"""Upgrades, with made-up migrations that follow the real ones."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.store.rows import all_rows, execute
from twin.base import settings
from twin.base.problems import InputError
from twin.services.operations import backups
from twin.services.records import measurements
from twin.services.shared.shop import StoreError, open_shop
from twin.store import backup_files, schema

SHOUT = "UPDATE measurements SET origin = upper(origin)"


@pytest.fixture
def install_release(monkeypatch, tmp_path_factory):
    """Each call gives the product one more migration, of these statements."""

    def install(*statements):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path_factory.mktemp("release") / "migrations")
        earlier, version = schema.SCHEMA_VERSION, f"{int(schema.SCHEMA_VERSION) + 1:04}"
        lines = ["from alembic import op", f"revision, down_revision = {version!r}, {earlier!r}", "def upgrade():"]
        lines += [f"    op.execute({statement!r})" for statement in statements]
        (folder / "versions" / f"{version}_made_up.py").write_text("\n".join(lines))
        monkeypatch.setattr(schema, "MIGRATIONS", folder)
        monkeypatch.setattr(schema, "SCHEMA_VERSION", version)

    return install


def saved_files(url):
    folder = Path(url.removeprefix("sqlite:///")).parent if url.startswith("sqlite") else settings.data_folder()
    return sorted(folder.glob("*-before-upgrade-*"))


def test_an_upgrade_saves_the_old_schema_first_and_says_where(stocked_url, install_release, caplog):
    before, first_version = all_rows(stocked_url), schema.SCHEMA_VERSION
    assert saved_files(stocked_url) == []
    install_release(
        "ALTER TABLE measurements RENAME COLUMN origin TO source",
        "CREATE TABLE notes (id INTEGER PRIMARY KEY, note TEXT)",
        "INSERT INTO notes VALUES (1, 'kept')",
    )
    open_shop(stocked_url).close()
    install_release("DROP TABLE notes")
    for _ in range(2):
        open_shop(stocked_url).close()

    first, second = saved_files(stocked_url)
    assert [str(file) in message for file, message in zip((first, second), caplog.messages, strict=True)] == [True] * 2
    assert execute(f"sqlite:///{first}", "SELECT * FROM alembic_version") == [(first_version,)]
    assert all_rows(f"sqlite:///{first}") == before
    # This one's tables are in no declaration.
    query = "SELECT source, note FROM measurements JOIN notes USING (id)"
    assert execute(f"sqlite:///{second}", query) == [("projector", "kept")]


def test_without_a_backup_there_is_no_upgrade(stocked_url, install_release, monkeypatch, tmp_path):
    before = all_rows(stocked_url)
    install_release(SHOUT)
    monkeypatch.setattr(backup_files, "dated_file", lambda _, stem: tmp_path / "absent" / stem)
    with pytest.raises(StoreError, match=r"must be backed up before it is upgraded.*absent"):
        open_shop(stocked_url)
    assert all_rows(stocked_url) == before


def test_a_failed_upgrade_changes_nothing_and_piles_up_no_backups(stocked_url, install_release):
    before = all_rows(stocked_url)
    install_release(SHOUT, "DROP TABLE absent")
    with pytest.raises(StoreError, match="absent"):
        open_shop(stocked_url)
    assert (all_rows(stocked_url), saved_files(stocked_url)) == (before, [])


def test_an_older_backup_is_upgraded_on_its_way_in_and_stays_as_it_is(backup, database_url, install_release):
    content = backup.read_bytes()
    install_release(SHOUT)
    backups.restore(backup, database_url, worker_timeout_s=30)
    with open_shop(database_url) as shop:
        assert measurements.get(shop, 1).origin == "PROJECTOR"
    assert (backup.read_bytes(), list(backup.parent.iterdir())) == (content, [backup])


def test_a_backup_does_not_upgrade(full_url, install_release, tmp_path):
    before = all_rows(full_url)
    install_release(SHOUT)
    file = backups.back_up(tmp_path / "backup.db", full_url).file
    assert all_rows(full_url) == all_rows(f"sqlite:///{file}") == before


def test_a_newer_backup_is_refused(full_url, install_release, monkeypatch, tmp_path):
    today = {name: getattr(schema, name) for name in ("MIGRATIONS", "SCHEMA_VERSION")}
    install_release(SHOUT)
    open_shop(full_url).close()
    file = backups.back_up(tmp_path / "backup.db", full_url).file
    for name, value in today.items():
        monkeypatch.setattr(schema, name, value)
    with pytest.raises(InputError, match=r"backup\.db: was written by a newer version"):
        backups.restore(file, f"sqlite:///{tmp_path}/target.db", worker_timeout_s=30)
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("state", ["closed", "crashed", "in one piece"])
def test_a_newer_database_is_refused_with_its_bytes_untouched(full_url, backup, tmp_path, state):
    source, file = full_url.removeprefix("sqlite:///"), tmp_path / "newer.db"
    with closing(sqlite3.connect(source, isolation_level=None)) as connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
        if state == "in one piece":
            connection.execute("PRAGMA journal_mode = DELETE")
        if state == "crashed":
            shutil.copy(source, file)
            shutil.copy(f"{source}-wal", f"{file}-wal")
    if state != "crashed":
        shutil.copy(source, file)
    before, url = {each: each.read_bytes() for each in tmp_path.iterdir()}, f"sqlite:///{file}"
    for attempt in (
        lambda: open_shop(url),
        lambda: backups.back_up(tmp_path / "backup.db", url),
        lambda: backups.restore(backup, url, replace=True, worker_timeout_s=30),
    ):
        with pytest.raises(StoreError, match="newer version"):
            attempt()
    assert {each: each.read_bytes() for each in before} == before
