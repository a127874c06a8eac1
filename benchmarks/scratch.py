"""A throw-away shop for the benchmarks that need a database."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

from twin.store.engines import connect, resolve_url


def add_database_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--postgres", metavar="URL", help="Use a schema of its own on this server, in place of SQLite.")


@contextmanager
def scratch_database(postgres_url: str | None) -> Iterator[str]:
    """Yields its URL."""
    if postgres_url is None:
        with tempfile.TemporaryDirectory() as folder:
            yield f"sqlite:///{folder}/shop.db"
        return
    engine, schema = connect(resolve_url(postgres_url)), f"twin_benchmark_{uuid4().hex}"
    with engine.begin() as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    try:
        yield engine.url.update_query_dict({"options": f"-csearch_path={schema}"}).render_as_string(False)
    finally:
        with engine.begin() as connection:
            connection.exec_driver_sql(f"DROP SCHEMA {schema} CASCADE")
        engine.dispose()


@contextmanager
def running(url: str, *arguments: str) -> Iterator[str]:
    """A real `twin` process. Yields what it announces."""
    # None of the user's settings, which could send the benchmark's alerts to real people.
    settings = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
    settings |= {"TWIN_DATABASE_URL": url, "TWIN_NIGHTLY_CRON": "off"}
    command = [sys.executable, "-m", "api.cli", *arguments]
    with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (process.stdout and (announced := process.stdout.readline() + process.stdout.readline())):
                raise SystemExit(f"twin {arguments[0]} did not start")
            yield announced
        finally:
            process.terminate()
