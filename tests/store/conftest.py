import shutil
from uuid import uuid4

import pytest

from tests.store.make_release import make
from tests.store.rows import execute, load
from twin.services.operations import backups


@pytest.fixture(scope="session")
def _full_file(tmp_path_factory):
    """Made by the script for releases, so that it is known to work when the next one is due."""
    folder = tmp_path_factory.mktemp("full")
    make(folder / "full.sql")
    execute(load(folder / "full.sql", folder / "full.db"), "DELETE FROM workers")
    return folder / "full.db"


@pytest.fixture
def full_url(_full_file, tmp_path_factory):
    """The shop of `full_shop`, in SQLite."""
    return f"sqlite:///{shutil.copy(_full_file, tmp_path_factory.mktemp('full'))}"


@pytest.fixture(scope="session")
def backup(_full_file, tmp_path_factory):
    return backups.back_up(tmp_path_factory.mktemp("backups") / "backup.db", f"sqlite:///{_full_file}").file


@pytest.fixture
def stocked_url(backup, database_url):
    """The same shop, in a database of each kind."""
    backups.restore(backup, database_url, worker_timeout_s=30)
    return database_url


@pytest.fixture
def other_postgresql_url(postgres):
    """A second schema, whose sessions are in a third time zone."""
    schema = f"twin_test_{uuid4().hex}"
    url = postgres.url.update_query_dict({"options": f"-csearch_path={schema} -ctimezone=America/St_Johns"})
    url = url.render_as_string(hide_password=False)
    execute(url, f"CREATE SCHEMA {schema}")
    yield url
    execute(url, f"DROP SCHEMA {schema} CASCADE")
