"""Which workers are alive, and where their queue is kept."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, func, select

from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.times import now
from twin.store.engines import connect
from twin.store.tables.watch import workers


def beat(shop: Shop, worker_id: str) -> None:
    """Record that this worker is alive."""
    with shop.writing() as connection:
        seen = {"seen_at": _shared_time(connection)}
        if not connection.execute(workers.update().where(workers.c.id == worker_id), seen).rowcount:
            connection.execute(workers.insert(), {"id": worker_id} | seen)


def leave(shop: Shop, worker_id: str) -> None:
    with shop.writing() as connection:
        connection.execute(workers.delete().where(workers.c.id == worker_id))


def forget_silent(shop: Shop, *, timeout_s: float) -> None:
    """Remove the workers that have not been heard within the timeout."""
    with shop.writing() as connection:
        limit = _shared_time(connection) - timedelta(seconds=timeout_s)
        connection.execute(workers.delete().where(workers.c.seen_at < limit))


def known(shop: Shop) -> set[str]:
    with shop.reading() as connection:
        return set(connection.scalars(select(workers.c.id)))


def alive(connection: Connection, *, timeout_s: float) -> list[str]:
    limit = _shared_time(connection) - timedelta(seconds=timeout_s)
    return list(connection.scalars(select(workers.c.id).where(workers.c.seen_at >= limit).order_by(workers.c.id)))


def queue_database(shop: Shop) -> dict[str, Any]:
    """DBOS's settings for keeping its tables beside the records, where a restore can clear them."""
    url = shop.engine.url
    if url.drivername == "sqlite":
        if shop.location == ":memory:":
            raise StoreError.because("workers need a database in a file or on a server, not in memory")
        return {"system_database_url": url.render_as_string()}
    with shop.reading() as connection:
        schema = connection.scalar(select(func.current_schema()))
    return {"system_database_engine": connect(url), "dbos_system_schema": schema}


def _shared_time(connection: Connection) -> datetime:
    # Workers on several computers disagree about the time. Those that share an SQLite file are on one.
    return connection.scalars(select(func.now())).one() if connection.dialect.name == "postgresql" else now()
