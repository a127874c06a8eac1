"""Keeps every test away from the user's own records, and gives throw-away databases of both kinds."""

import gc
import os
import shutil
import sqlite3
from contextlib import closing
from uuid import uuid4

import pytest

# Before numpy loads, as the command line does: its threads would fight the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

LOCAL_POSTGRES = "postgresql://127.0.0.1:5432/test"


def pytest_collection_finish():
    # Each full collection would otherwise walk through every library that the tests have loaded.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / f"data-{uuid4().hex}"
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: folder)
    # For commands that a test starts as processes of their own.
    monkeypatch.setenv("XDG_DATA_HOME", str(folder))
    monkeypatch.setenv("TWIN_TIMEZONE", "UTC")
    # A server that a test starts has no computing processes, unless the test asks for them.
    monkeypatch.setenv("TWIN_CHECK_PROCESSES", "0")
    alerting = [
        name for name in os.environ if name.startswith(("TWIN_ALERT", "TWIN_WEBHOOK", "TWIN_MAIL", "TWIN_SMTP"))
    ]
    for name in ("TWIN_BASE_PATH", "TWIN_STRICT_CERTIFICATES"):
        monkeypatch.delenv(name, raising=False)
    for name in ("TWIN_DATABASE_URL", "TWIN_PASS_PROBABILITY", "TWIN_MEASURE_EVERY_DAYS", "TWIN_LOG_LEVEL", *alerting):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def postgres():
    """A server named by TWIN_TEST_POSTGRES_URL must answer. The default one may be absent."""
    from sqlalchemy.exc import OperationalError

    from twin.store.engines import connect, resolve_url

    chosen = os.environ.get("TWIN_TEST_POSTGRES_URL")
    engine = connect(resolve_url(chosen or LOCAL_POSTGRES))
    try:
        engine.connect().close()
    except OperationalError:
        if chosen:
            raise
        pytest.skip(f"no PostgreSQL answers at {LOCAL_POSTGRES}; set TWIN_TEST_POSTGRES_URL to test against one")
    yield engine
    engine.dispose()


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'shop.db'}"


@pytest.fixture
def postgresql_url(postgres):
    schema = f"twin_test_{uuid4().hex}"
    with postgres.begin() as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    # A session zone other than UTC shows up any time that is handled without its zone.
    options = f"-csearch_path={schema} -ctimezone=Asia/Kolkata"
    url = postgres.url.set(drivername="postgresql").update_query_dict({"options": options})
    yield url.render_as_string(hide_password=False)
    with postgres.begin() as connection:
        connection.exec_driver_sql(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """Gives a new SQLite database its tables by copying, which is quicker than migrating each time."""
    from twin.services.shared.shop import open_shop

    empty = tmp_path_factory.mktemp("migrated") / "empty.db"
    open_shop(f"sqlite:///{empty}").close()

    def copy_to(url):
        if url.startswith("sqlite:///") and not os.path.exists(file := url.removeprefix("sqlite:///")):
            shutil.copy(empty, file)
        return url

    return copy_to


@pytest.fixture
def shop(database_url, migrated):
    from twin.services.shared.shop import open_shop

    with open_shop(migrated(database_url)) as opened:
        yield opened


@pytest.fixture(scope="session")
def _lasting_service(tmp_path_factory, migrated):
    from api.app import create_app

    folder = tmp_path_factory.mktemp("service")
    migrated(f"sqlite:///{folder / 'empty.db'}")
    return create_app(migrated(f"sqlite:///{folder / 'shop.db'}")), folder / "empty.db"


@pytest.fixture
def service(request, migrated):
    """API and pages over an empty shop. Routes take long to build, so tests share them.

    The parameter "sqlite" or "postgresql" gives a test a service of its own.
    """
    from api.app import create_app
    from api.gate.meter import Meter
    from api.http.service.monitoring import registry_of

    if hasattr(request, "param"):
        return create_app(migrated(request.getfixturevalue(f"{request.param}_url")))
    app, empty = request.getfixturevalue("_lasting_service")
    with closing(sqlite3.connect(empty)) as source, closing(sqlite3.connect(app.state.shop.location)) as target:
        source.backup(target)
    # The middleware is built anew, since it counts requests and remembers that there were accounts.
    app.state.registry = registry_of(app.state.shop)
    next(layer for layer in app.user_middleware if layer.cls is Meter).args = (app.state.registry,)
    app.middleware_stack = None
    return app
