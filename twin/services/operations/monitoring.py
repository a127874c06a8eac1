"""The shop's readiness and its counts, for a monitoring system."""

from dataclasses import dataclass

from sqlalchemy import func, select

from twin.services.shared.shop import Shop, StoreError
from twin.services.watch.statuses import SETUPS
from twin.store.schema import stored_version
from twin.store.tables import SCHEMA_VERSION
from twin.store.tables.records import revisions
from twin.store.tables.watch import alerts, standings, touches, workers


@dataclass(frozen=True)
class ShopCounts:
    setups_by_verdict: dict[str | None, int]
    open_alerts_by_kind: dict[str, int]
    due_setups: int
    workers: int


def require_ready(shop: Shop) -> None:
    with shop.reading() as connection:
        if (version := stored_version(connection)) != SCHEMA_VERSION:
            raise StoreError.because(f"its schema is now {version}, and this process needs {SCHEMA_VERSION}")


def counts(shop: Shop) -> ShopCounts:
    verdicts = SETUPS.with_only_columns(standings.c.verdict, func.count()).where(~revisions.c.retired)
    kinds = select(alerts.c.kind, func.count()).where(alerts.c.closed_at.is_(None))
    with shop.reading() as connection:
        return ShopCounts(
            setups_by_verdict={row[0]: row[1] for row in connection.execute(verdicts.group_by(standings.c.verdict))},
            open_alerts_by_kind={row[0]: row[1] for row in connection.execute(kinds.group_by(alerts.c.kind))},
            due_setups=connection.scalars(select(func.count(touches.c.setup_id.distinct()))).one(),
            workers=connection.scalars(select(func.count()).select_from(workers)).one(),
        )
