"""Work too long for one request: a batch of checks, or a re-evaluation of every saved setup.

Submitting only stores the job. Workers find it there, and note each item's outcome once, however often they try it.
"""

import json
import logging
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Annotated, Any, Literal
from uuid import uuid4

from pydantic import Field
from sqlalchemy import Connection, RowMapping, Table, func, select, tuple_
from sqlalchemy.dialects import postgresql, sqlite

from twin.base.authors import SCHEDULE, Act, acting, author, note_created
from twin.base.models import Record, Spec, parse
from twin.base.problems import InputError, NotFoundError
from twin.services.checks import checks
from twin.services.shared.lookup import is_storable
from twin.services.shared.paging import DEFAULT_LIMIT, Page, bad_cursor, fetch_page, serial_cursor
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.times import now
from twin.services.watch import statuses
from twin.store.tables import records, watch
from twin.store.tables.watch import analysis_items, analysis_jobs
from twin.verdict.result import Verdict

log = logging.getLogger(__name__)

Kind = Literal["checks", "reevaluation", "nightly"]

MOST_CHECKS = 1000
LONGEST_TROUBLE = 2000
LATEST = "latest"


class Batch(Spec):
    checks: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=MOST_CHECKS)]
    """Each is a job, or `{"setup": NAME}`."""
    advise: bool = False
    """Whether to search for advice, for each check that does not say so itself."""


class AnalysisJob(Record):
    id: str
    kind: Kind
    created_at: datetime
    created_by: str
    state: Literal["queued", "running", "done", "failed"]
    """`running` from its first finished item on. `failed` if every item ended in trouble."""
    total: int
    finished: int
    troubled: int
    """Those of the finished items that have no check."""


class JobItem(Record):
    position: int
    """From 0, in the order submitted."""
    name: str | None
    check_id: int | None
    verdict: Verdict | None
    probability: float | None
    trouble: str | None


_ITS_ITEMS = analysis_items.c.job_id == analysis_jobs.c.id
_FINISHED = select(func.count()).where(_ITS_ITEMS).scalar_subquery()
_TROUBLED = select(func.count(analysis_items.c.trouble)).where(_ITS_ITEMS).scalar_subquery()
_NEWEST_FIRST = select(
    *(analysis_jobs.c[name] for name in ("id", "kind", "created_at", "created_by", "total")),
    _FINISHED.label("finished"),
    _TROUBLED.label("troubled"),
).order_by(analysis_jobs.c.created_at.desc(), analysis_jobs.c.id.desc())


def submit_checks(shop: Shop, fields: Mapping[str, Any]) -> AnalysisJob:
    """Submit a batch of checks. One that cannot be made fails as an item, and does not refuse the batch."""
    batch = parse(Batch, fields)
    for position, job in enumerate(batch.checks):
        try:
            batch.checks[position] = json.loads(json.dumps(job, allow_nan=False, default=lambda day: day.isoformat()))
        except ValueError:
            raise InputError(f"checks.{position}", "must hold only finite numbers") from None
    return _submit(shop, str(uuid4()), "checks", batch.model_dump(), len(batch.checks))


def submit_reevaluation(shop: Shop, *, slot: datetime | None = None) -> AnalysisJob:
    """Submit a re-evaluation of every saved setup. A scheduled time, `slot`, gives one job however often."""
    job_id = f"nightly:{slot.astimezone(UTC):%Y%m%dT%H%M%SZ}" if slot else str(uuid4())
    setup_ids = list(statuses.all_setup_ids(shop))
    return _submit(shop, job_id, "nightly" if slot else "reevaluation", {"setups": setup_ids}, len(setup_ids))


def get(shop: Shop, job_id: str) -> AnalysisJob:
    """The job of this id. `latest` stands for the newest."""
    with shop.reading() as connection:
        return _view(_find(connection, job_id))


def page(shop: Shop, *, cursor: str | None = None, limit: int = DEFAULT_LIMIT) -> Page[AnalysisJob]:
    """The jobs, newest first."""
    query = _NEWEST_FIRST
    with shop.reading() as connection:
        if cursor is not None:
            try:
                last = _find(connection, cursor)
            except NotFoundError:
                raise bad_cursor() from None
            order = tuple_(analysis_jobs.c.created_at, analysis_jobs.c.id)
            query = query.where(order < (last["created_at"], last["id"]))
        return fetch_page(connection, query, _view, limit=limit)


def items(
    shop: Shop, job_id: str, *, troubled: bool = False, cursor: str | None = None, limit: int = DEFAULT_LIMIT
) -> Page[JobItem]:
    """A job's finished items, by position."""
    item, check = analysis_items.c, records.checks.c
    query = select(item.position, check.name, item.check_id, check.verdict, check.probability, item.trouble)
    query = query.outerjoin_from(analysis_items, records.checks).order_by(item.position)
    if troubled:
        query = query.where(item.trouble.is_not(None))
    if cursor is not None:
        query = query.where(item.position > min(serial_cursor(cursor), 2**31 - 1))
    with shop.reading() as connection:
        query = query.where(item.job_id == _find(connection, job_id)["id"])
        return fetch_page(connection, query, lambda row: JobItem(**row), limit=limit, cursor_column="position")


def unfinished(shop: Shop, *, since: datetime | None = None) -> list[AnalysisJob]:
    """The jobs that have items left, oldest first."""
    query = _NEWEST_FIRST.where(analysis_jobs.c.total > _FINISHED)
    if since is not None:
        query = query.where(analysis_jobs.c.created_at >= since)
    with shop.reading() as connection:
        return [_view(row) for row in reversed(connection.execute(query).mappings().all())]


def work_on(shop: Shop, job_id: str, positions: range) -> None:
    """Finish those of these items that nobody has finished yet."""
    with shop.reading() as connection:
        asked = select(analysis_jobs.c.request, analysis_jobs.c.created_by).where(analysis_jobs.c.id == job_id)
        request, submitter = connection.execute(asked).one()
        noted = select(analysis_items.c.position).where(analysis_items.c.job_id == job_id)
        finished = set(connection.scalars(noted.where(analysis_items.c.position.in_(positions))))
    left = [position for position in positions if position not in finished]
    if "setups" in request:
        _reevaluate(shop, job_id, {position: request["setups"][position] for position in left})
    else:
        with acting(Act(submitter)):
            for position in left:
                _check(shop, job_id, position, request["checks"][position], advise=request["advise"])


def give_up(shop: Shop, job_id: str, positions: range, trouble: str) -> None:
    """End these items with this message, except those that are already finished."""
    with shop.writing() as connection:
        if connection.scalar(select(analysis_jobs.c.id).where(analysis_jobs.c.id == job_id)):
            rows = [{"job_id": job_id, "position": position, "trouble": _storable(trouble)} for position in positions]
            connection.execute(_insert_once(connection, analysis_items), rows)


def prune(shop: Shop, *, before: datetime) -> None:
    """Forget finished jobs, but not their checks. The last nightly one stays, as the proof that its slot has run."""
    job = analysis_jobs.c
    with shop.writing() as connection:
        last_nightly = connection.scalar(select(func.max(job.id)).where(job.kind == "nightly"))
        old = select(job.id).where(job.created_at < before, job.total == _FINISHED, job.id != last_nightly)
        for job_id in connection.scalars(old.order_by(job.id)).all():
            connection.execute(analysis_items.delete().where(analysis_items.c.job_id == job_id))
            connection.execute(analysis_jobs.delete().where(job.id == job_id))


def _submit(shop: Shop, job_id: str, kind: Kind, request: dict[str, Any], total: int) -> AnalysisJob:
    row = {"id": job_id, "kind": kind, "created_at": now(), "request": request, "total": total}
    row["created_by"] = SCHEDULE if kind == "nightly" else author()
    with shop.writing() as connection:
        note_created(job_id)
        connection.execute(_insert_once(connection, analysis_jobs), row)
        return _view(_find(connection, job_id))


def _check(shop: Shop, job_id: str, position: int, job: Mapping[str, Any], *, advise: bool) -> None:
    try:
        row = _checked(shop, job, advise=job.get("advise", advise) is True)
    except StoreError:
        raise
    except Exception as error:
        trouble = str(error)
        if not isinstance(error, InputError):
            log.exception("Item %d of the job %s failed", position, job_id)
            trouble = f"the check failed unexpectedly: {error!r}"
        give_up(shop, job_id, range(position, position + 1), trouble)
        return
    item = analysis_items.c
    with shop.writing() as connection:
        # The item is claimed in the transaction that stores its check, so a second worker stores none.
        claim = _insert_once(connection, analysis_items).returning(item.position)
        if connection.execute(claim, {"job_id": job_id, "position": position}).first():
            this = analysis_items.update().where(item.job_id == job_id, item.position == position)
            check_id = connection.scalars(records.checks.insert().returning(records.checks.c.id), row).one()
            connection.execute(this, {"check_id": check_id})


def _checked(shop: Shop, fields: Mapping[str, Any], *, advise: bool) -> dict[str, Any]:
    resolved = checks.resolve_question(shop, fields)
    options = resolved.job.options.model_copy(update={"advise": advise})
    return checks.checked_row(shop, replace(resolved, job=replace(resolved.job, options=options)))


def _reevaluate(shop: Shop, job_id: str, setup_ids: dict[int, str]) -> None:
    if not setup_ids:
        return
    statuses.reevaluate(shop, list(setup_ids.values()))
    entry, status = records.entries.c, watch.standings.c
    query = select(entry.id, entry.name, status.check_id, status.trouble).where(entry.id.in_(setup_ids.values()))
    with shop.writing() as connection:
        found = {row.id: row for row in connection.execute(query.outerjoin_from(records.entries, watch.standings))}
        rows = []
        for position, setup_id in setup_ids.items():
            _, name, check_id, trouble = found[setup_id]
            if trouble or not check_id:
                check_id, trouble = None, _storable(f"{name}: {trouble or 'it was retired before its turn'}")
            rows.append({"job_id": job_id, "position": position, "check_id": check_id, "trouble": trouble})
        connection.execute(_insert_once(connection, analysis_items), rows)


def _insert_once(connection: Connection, table: Table) -> postgresql.Insert | sqlite.Insert:
    insert = postgresql.insert if connection.dialect.name == "postgresql" else sqlite.insert
    return insert(table).on_conflict_do_nothing()


def _storable(trouble: str) -> str:
    return trouble[:LONGEST_TROUBLE].replace("\0", " ").encode(errors="backslashreplace").decode()


def _find(connection: Connection, job_id: str) -> RowMapping:
    query = _NEWEST_FIRST if job_id == LATEST else _NEWEST_FIRST.where(analysis_jobs.c.id == job_id)
    if is_storable(job_id) and (row := connection.execute(query.limit(1)).mappings().first()):
        return row
    raise NotFoundError("job", f"there is no job {job_id!r:.60}")


def _view(row: RowMapping) -> AnalysisJob:
    if row["finished"] < row["total"]:
        state = "running" if row["finished"] else "queued"
    else:
        state = "failed" if row["troubled"] == row["total"] > 0 else "done"
    return AnalysisJob.model_validate({**row, "state": state})
