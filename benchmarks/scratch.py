"""A throw-away shop for the benchmarks that need a database."""

import argparse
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
