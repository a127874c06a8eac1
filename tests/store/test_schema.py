import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect, text

from twin.store.database import Database
from twin.store.engines import StoreError, connect, resolve_url
from twin.store.schema import MIGRATIONS, migration_transaction, stored_version
from twin.store.tables import SCHEMA_VERSION, metadata

OPEN_ON_SIGNAL = """
import sys, alembic.command
from twin.store.database import Database
print(flush=True)
input()
Database(sys.argv[1]).close()
"""


def test_the_migrations_build_what_the_models_describe(shop):
    with shop.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        assert inspect(connection).get_pk_constraint("revisions")["name"] == "pk_revisions"


def test_the_schema_version_is_the_last_migration():
    assert ScriptDirectory(str(MIGRATIONS)).get_heads() == [SCHEMA_VERSION]


def test_the_alembic_command_migrates_the_configured_database(sqlite_url, monkeypatch):
    monkeypatch.setenv("TWIN_DATABASE_URL", sqlite_url)
    subprocess.run([sys.executable, "-m", "alembic", "upgrade", "head"], cwd=Path(__file__).parents[2], check=True)
    engine = connect(resolve_url(sqlite_url))
    with engine.connect() as connection:
        assert stored_version(connection) == SCHEMA_VERSION
    engine.dispose()


def test_processes_that_start_together_all_open_a_new_database(database_url):
    command = [sys.executable, "-c", OPEN_ON_SIGNAL, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, **pipes) for _ in range(3)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    assert [(process.communicate(timeout=60)[1], process.returncode) for process in processes] == [("", 0)] * 3


def test_a_database_from_a_newer_version_is_refused_and_left_alone(shop, database_url):
    with shop.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreError, match="newer version"):
        Database(database_url)
    with shop.reading() as connection:
        assert stored_version(connection) == "9999"


def test_a_failed_migration_leaves_nothing_behind(database_url):
    engine = connect(resolve_url(database_url))
    with engine.begin() as connection:
        connection.execute(text("CREATE TABLE checks (other INTEGER)"))
    with pytest.raises(StoreError, match="already exists"):
        Database(database_url)
    assert inspect(engine).get_table_names() == ["checks"]
    engine.dispose()


def test_sqlite_can_rebuild_a_table_without_losing_its_children(sqlite_url):
    with Database(sqlite_url) as database:
        with migration_transaction(database.engine) as connection:
            for statement in (
                "CREATE TABLE parent (id INTEGER PRIMARY KEY)",
                "CREATE TABLE child (id INTEGER REFERENCES parent ON DELETE CASCADE)",
                "INSERT INTO parent VALUES (1)",
                "INSERT INTO child VALUES (1)",
                "DROP TABLE parent",
                "CREATE TABLE parent (id INTEGER PRIMARY KEY)",
                "INSERT INTO parent VALUES (1)",
            ):
                connection.execute(text(statement))
        with pytest.raises(StoreError, match="missing rows"), migration_transaction(database.engine) as connection:
            connection.execute(text("DELETE FROM parent"))
        with database.reading() as connection:
            assert connection.scalar(text("SELECT count(*) FROM child JOIN parent USING (id)")) == 1
            assert connection.scalar(text("PRAGMA foreign_keys")) == 1
