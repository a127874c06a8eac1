"""The status of each saved setup, which the routes and tables call its standing, and keeping it up to date."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, get_args

from sqlalchemy import Connection, RowMapping, bindparam, func, select

from twin.base.authors import SCHEDULE, Act, acting
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.services.records.due_marks import clear_due_marks
from twin.services.shared.computing.calls import computed
from twin.services.shared.lookup import find, in_use, name_contains, name_follows
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page
from twin.services.shared.shop import Shop
from twin.services.watch.alert_updates import update_alerts
from twin.services.watch.evaluation import STORED_FIELDS, Evaluation, Evaluator
from twin.services.watch.outlooks import Outlook
from twin.store.database import lock_for
from twin.store.tables.records import checks, entries, revisions
from twin.store.tables.watch import standings, touches
from twin.verdict.result import Verdict

SETUPS_PER_TRANSACTION = 50
# So that the first alert does not wait for a batch of slow outlooks.
LONGEST_BATCH_S = 2

SETUPS = (
    select(entries.c.id, entries.c.name, revisions.c.retired, standings)
    .select_from(entries.join(revisions).outerjoin(standings))
    .where(entries.c.role == "setup", revisions.c.revision == entries.c.latest_revision)
)
WITH_DUE = SETUPS.add_columns(select(touches.c.id).where(touches.c.setup_id == entries.c.id).exists().label("due"))


class Standing(Record):
    setup: str
    setup_id: str
    due: bool
    """Its records have changed, and the fields below do not show it yet."""
    evaluated_at: datetime | None
    verdict: Verdict | None
    """None before the first evaluation, and while it cannot be checked."""
    probability: float | None
    provisional: bool | None
    reason: str | None
    check_id: int | None
    outlook: Outlook | None
    trouble: str | None


class Due(NamedTuple):
    setup_id: str
    mark: int
    """The id of its newest due mark. No id is used twice."""


@dataclass
class Counts:
    setups: int = 0
    checks: int = 0
    """Newly stored."""
    troubles: int = 0
    alerts_opened: int = 0
    alerts_closed: int = 0


def get(shop: Shop, setup: str) -> Standing:
    with shop.reading() as connection:
        found = in_use(find(connection, "setup", setup))
        return _view(connection.execute(WITH_DUE.where(entries.c.id == found.id)).mappings().one())


def page(
    shop: Shop,
    *,
    search: str | None = None,
    verdict: str | None = None,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Standing]:
    """The statuses of the setups in use, by name. `search` is a part of a name."""
    query = WITH_DUE.where(~revisions.c.retired).order_by(entries.c.folded_name)
    if search is not None:
        query = query.where(name_contains(search))
    if verdict is not None:
        if verdict not in get_args(Verdict):
            raise InputError("verdict", f"{verdict!r:.60} is no verdict; {suggest(verdict, get_args(Verdict))}")
        query = query.where(standings.c.verdict == verdict)
    with shop.reading() as connection:
        if cursor is not None:
            query = query.where(name_follows(connection, "setup", cursor))
        return fetch_page(connection, query, _view, limit=limit)


def due(shop: Shop) -> list[Due]:
    """The setups that are due for re-evaluation, the longest waiting first."""
    mark = func.max(touches.c.id)
    query = select(touches.c.setup_id, mark).group_by(touches.c.setup_id).order_by(mark)
    with shop.reading() as connection:
        return [Due(*row) for row in connection.execute(query)]


def all_setup_ids(shop: Shop, *, evaluated_before: datetime | None = None) -> list[str]:
    """The ids of the setups in use, by name."""
    query = SETUPS.with_only_columns(entries.c.id).where(~revisions.c.retired).order_by(entries.c.folded_name)
    if evaluated_before is not None:
        query = query.where(standings.c.evaluated_at.is_(None) | (standings.c.evaluated_at < evaluated_before))
    with shop.reading() as connection:
        return list(connection.scalars(query))


@computed
def reevaluate(shop: Shop, setup_ids: Iterable[str]) -> Counts:
    """Update these setups' statuses and alerts. It is safe to run twice at once, or again after a crash."""
    waiting, counts = list(dict.fromkeys(setup_ids)), Counts()
    while waiting:
        batch, rest = waiting[:SETUPS_PER_TRANSACTION], waiting[SETUPS_PER_TRANSACTION:]
        with acting(Act(SCHEDULE)):
            waiting = rest + _reevaluate_batch(shop, batch, counts)
    return counts


def _reevaluate_batch(shop: Shop, setup_ids: list[str], counts: Counts) -> list[str]:
    """Evaluate and store a batch. Returns the setups to do again: not reached, or evaluated by another meanwhile."""
    with shop.reading() as connection:
        setups = connection.execute(SETUPS.where(entries.c.id.in_(setup_ids))).mappings().all()
        seen = connection.execute(select(touches.c.id, touches.c.setup_id).where(touches.c.setup_id.in_(setup_ids)))
        seen_marks = seen.all()
    # Made after the due marks were read, so that nothing it remembers is older than they are.
    evaluator = Evaluator(shop)
    evaluated, deadline = [], time.monotonic() + LONGEST_BATCH_S
    for setup in setups:
        evaluated.append(evaluator.assess(setup))
        if time.monotonic() > deadline:
            break
    with shop.writing() as connection:
        # Setups share the alerts of their assets.
        lock_for(connection, "standings")
        query = select(standings.c.setup_id, standings.c.evaluations).where(standings.c.setup_id.in_(setup_ids))
        evaluations = {row.setup_id: row.evaluations for row in connection.execute(query)}
        # There is no telling which of two evaluations saw the newer records, so the later to finish starts over.
        again = [
            setup["id"]
            for place, setup in enumerate(setups)
            if place >= len(evaluated) or evaluations.get(setup["id"]) != setup["evaluations"]
        ]
        _store(connection, [each for each in evaluated if each.setup_id not in again], evaluations, counts)
        answered = [mark_id for mark_id, setup_id in seen_marks if setup_id not in again]
        clear_due_marks(connection, touches.c.id.in_(answered))
    return again


def _store(connection: Connection, evaluated: list[Evaluation], evaluations: dict[str, int], counts: Counts) -> None:
    first, later = [], []
    for evaluation in evaluated:
        if evaluation.new_check is not None:
            evaluation.check_id = connection.scalars(checks.insert().returning(checks.c.id), evaluation.new_check).one()
            counts.checks += 1
        row = {name: getattr(evaluation, name) for name in STORED_FIELDS}
        if evaluation.setup_id in evaluations:
            later.append(row | {"which": evaluation.setup_id, "evaluations": evaluations[evaluation.setup_id] + 1})
        else:
            first.append(row | {"setup_id": evaluation.setup_id, "evaluations": 1})
    if first:
        connection.execute(standings.insert(), first)
    if later:
        connection.execute(standings.update().where(standings.c.setup_id == bindparam("which")), later)
    opened, closed = update_alerts(connection, {each.setup_id: each.alert_causes() for each in evaluated})
    counts.setups += len(evaluated)
    counts.troubles += sum(each.trouble is not None for each in evaluated)
    counts.alerts_opened += opened
    counts.alerts_closed += closed


def _view(row: RowMapping) -> Standing:
    is_due = row["due"] or row["evaluated_at"] is None
    return Standing.model_validate({**row, "setup": row["name"], "setup_id": row["id"], "due": is_due})
