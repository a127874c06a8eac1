"""How each saved setup stands, and keeping that up to date."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, get_args

from sqlalchemy import Connection, RowMapping, bindparam, func, select

from twin.base.authors import SCHEDULE, Act, acting
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.services.records.changes import forget_touches
from twin.services.shared.lookup import ID_FORM, find, fold, in_use, is_storable
from twin.services.shared.paging import DEFAULT_LIMIT, Page, bad_cursor, fetch_page
from twin.services.shared.shop import Shop
from twin.services.watch.alert_updates import settle
from twin.services.watch.evaluation import STORED_FIELDS, Finding, Judge
from twin.services.watch.outlooks import Outlook
from twin.store.database import take_turns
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
    """Changes with each touch, and is never used again."""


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
    """The setups in use, in the order of their names. `search` is a part of a name."""
    query = WITH_DUE.where(~revisions.c.retired).order_by(entries.c.folded_name)
    if search is not None:
        if not is_storable(search):
            raise InputError("search", "must not hold control characters")
        query = query.where(entries.c.folded_name.contains(fold(search)[:1000], autoescape=True))
    if verdict is not None:
        if verdict not in get_args(Verdict):
            raise InputError("verdict", f"{verdict!r:.60} is no verdict; {suggest(verdict, get_args(Verdict))}")
        query = query.where(standings.c.verdict == verdict)
    with shop.reading() as connection:
        if cursor is not None:
            last_seen = select(entries.c.folded_name).where(entries.c.role == "setup", entries.c.id == cursor)
            if not ID_FORM.fullmatch(cursor) or (last_name := connection.scalar(last_seen)) is None:
                raise bad_cursor()
            query = query.where(entries.c.folded_name > last_name)
        return fetch_page(connection, query, _view, limit=limit)


def due(shop: Shop) -> list[Due]:
    """Those that have waited longest come first."""
    mark = func.max(touches.c.id)
    query = select(touches.c.setup_id, mark).group_by(touches.c.setup_id).order_by(mark)
    with shop.reading() as connection:
        return [Due(*row) for row in connection.execute(query)]


def all_setup_ids(shop: Shop, *, evaluated_before: datetime | None = None) -> list[str]:
    """Those in use, in the order of their names."""
    query = SETUPS.with_only_columns(entries.c.id).where(~revisions.c.retired).order_by(entries.c.folded_name)
    if evaluated_before is not None:
        query = query.where(standings.c.evaluated_at.is_(None) | (standings.c.evaluated_at < evaluated_before))
    with shop.reading() as connection:
        return list(connection.scalars(query))


def reevaluate(shop: Shop, setup_ids: Iterable[str]) -> Counts:
    """May run twice at once, or again after a crash. Only a failing database or a bad setting stops it."""
    waiting, counts = list(dict.fromkeys(setup_ids)), Counts()
    while waiting:
        batch, rest = waiting[:SETUPS_PER_TRANSACTION], waiting[SETUPS_PER_TRANSACTION:]
        with acting(Act(SCHEDULE)):
            waiting = rest + _reevaluate_batch(shop, batch, counts)
    return counts


def _reevaluate_batch(shop: Shop, setup_ids: list[str], counts: Counts) -> list[str]:
    """Gives the setups to do again: those not reached, and those that someone else evaluated meanwhile."""
    with shop.reading() as connection:
        setups = connection.execute(SETUPS.where(entries.c.id.in_(setup_ids))).mappings().all()
        seen = connection.execute(select(touches.c.id, touches.c.setup_id).where(touches.c.setup_id.in_(setup_ids)))
        seen_touches = seen.all()
    # Made after the touches were read, so that nothing it remembers is older than they are.
    judge = Judge(shop)
    findings, deadline = [], time.monotonic() + LONGEST_BATCH_S
    for setup in setups:
        findings.append(judge.assess(setup))
        if time.monotonic() > deadline:
            break
    with shop.writing() as connection:
        # Setups share the alerts of their assets.
        take_turns(connection, "standings")
        query = select(standings.c.setup_id, standings.c.evaluations).where(standings.c.setup_id.in_(setup_ids))
        evaluations = {row.setup_id: row.evaluations for row in connection.execute(query)}
        # There is no telling which of two evaluations saw the newer records, so the later to finish starts over.
        again = [
            setup["id"]
            for place, setup in enumerate(setups)
            if place >= len(findings) or evaluations.get(setup["id"]) != setup["evaluations"]
        ]
        _store(connection, [each for each in findings if each.setup_id not in again], evaluations, counts)
        answered = [touch_id for touch_id, setup_id in seen_touches if setup_id not in again]
        forget_touches(connection, touches.c.id.in_(answered))
    return again


def _store(connection: Connection, findings: list[Finding], evaluations: dict[str, int], counts: Counts) -> None:
    first, later = [], []
    for finding in findings:
        if finding.new_check is not None:
            finding.check_id = connection.scalars(checks.insert().returning(checks.c.id), finding.new_check).one()
            counts.checks += 1
        row = {name: getattr(finding, name) for name in STORED_FIELDS}
        if finding.setup_id in evaluations:
            later.append(row | {"which": finding.setup_id, "evaluations": evaluations[finding.setup_id] + 1})
        else:
            first.append(row | {"setup_id": finding.setup_id, "evaluations": 1})
    if first:
        connection.execute(standings.insert(), first)
    if later:
        connection.execute(standings.update().where(standings.c.setup_id == bindparam("which")), later)
    opened, closed = settle(connection, {each.setup_id: each.concerns() for each in findings})
    counts.setups += len(findings)
    counts.troubles += sum(each.trouble is not None for each in findings)
    counts.alerts_opened += opened
    counts.alerts_closed += closed


def _view(row: RowMapping) -> Standing:
    is_due = row["due"] or row["evaluated_at"] is None
    return Standing.model_validate({**row, "setup": row["name"], "setup_id": row["id"], "due": is_due})
