"""Checks that are kept, each with its full inputs and the model's version."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, get_args

from sqlalchemy import ColumnElement, RowMapping, or_, select

from twin.base.authors import author, note_created
from twin.base.inches import faults_as_typed
from twin.base.models import join_fields
from twin.base.problems import ConflictError, InputError, suggest
from twin.base.remarks import TakenAdvice
from twin.processes.registry import parse_job
from twin.services.checks.alternatives import others
from twin.services.checks.inspections import find_check
from twin.services.checks.supposing import Supposing
from twin.services.checks.track_record import track_record_of
from twin.services.records.resolving import Resolved, resolve
from twin.services.shared.check_lists import NEWEST_CHECKS, summary_of
from twin.services.shared.computing.calls import computed
from twin.services.shared.lookup import find_id, fold, is_storable
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now, read_as_of
from twin.services.shared.views import ENTRY_ROLES, Check, CheckSummary, Replay
from twin.store.tables.records import checks, entries
from twin.studies.checking import check_job
from twin.verdict.decision import judge
from twin.verdict.result import DatedVerdict, Result, Verdict

SUMMARY_OF_RESULT = ("verdict", "probability", "provisional", "reason", "process", "model_version")
# Single-precision sums round differently from one processor to another.
REPLAY_TOLERANCE = 1e-5
NOT_REPLAYED = ("model_version", "advice", "advice_taken", "today")


def run(shop: Shop, job: Mapping[str, Any], *, as_of: object = None, after_parts: object = None) -> Check:
    """Check a job and store the check. `{"setup": NAME}` stands for a saved setup.

    `as_of` is a date, a time or their ISO text, past or future. `after_parts` asks for the end of a batch of that
    many parts. Either may also be a field of `job`.
    """
    return keep(shop, _row_for(shop, job, as_of, after_parts))


@computed
def _row_for(shop: Shop, job: Mapping[str, Any], as_of: object, after_parts: object) -> dict[str, Any]:
    with faults_as_typed(job):
        return checked_row(shop, resolve_question(shop, job, as_of=as_of, after_parts=after_parts))


@computed
def preview(shop: Shop, job: Mapping[str, Any]) -> Result:
    """What `run` would answer, without advice. Nothing is stored."""
    with faults_as_typed(job):
        return judge(resolve_question(shop, job).job)


def resolve_question(
    shop: Shop, job: Mapping[str, Any], *, as_of: object = None, after_parts: object = None
) -> Resolved:
    moment = read_as_of(job.get("as_of") if as_of is None else as_of, future=True)
    batch = job.get("after_parts") if after_parts is None else after_parts
    fields = {name: value for name, value in job.items() if name not in ("as_of", "after_parts")}
    return resolve(shop, fields, as_of=moment, after_parts=batch)


def keep(shop: Shop, row: dict[str, Any]) -> Check:
    with shop.writing() as connection:
        check_id = connection.scalars(checks.insert().returning(checks.c.id), row).one()
        note_created(check_id)
    return view(row | {"id": check_id})


def checked_row(shop: Shop, asked: Resolved, taken: Sequence[TakenAdvice] = ()) -> dict[str, Any]:
    """The check of a job as the records have it, or as they would with this advice followed."""
    supposing = Supposing(shop, asked, [each.changes for each in taken])
    resolved = supposing.resolved
    result = check_job(resolved.job, lambda: others(supposing), supposing)
    today = _today(supposing) if supposing.looks_ahead and resolved.assets else None
    result = result.model_copy(update={"advice_taken": list(taken), "today": today})
    return row_of(shop, resolved, result, as_of=resolved.when.end if resolved.when.batch else resolved.as_of)


def _today(supposing: Supposing) -> DatedVerdict:
    result = judge(supposing.resolved_with({}, today=True).job)
    return DatedVerdict(at=now(), **result.model_dump(include=set(DatedVerdict.model_fields)))


def row_of(shop: Shop, resolved: Resolved, outcome: Result, *, as_of: datetime | None = None) -> dict[str, Any]:
    """A check as a row of its table."""
    result = _as_stored(outcome)
    setup = resolved.evidence.get("setup")
    row = {field: result[field] for field in SUMMARY_OF_RESULT} | {
        "created_at": now(),
        "created_by": author(),
        "as_of": as_of,
        "setup_id": setup.id if setup else None,
        "name": resolved.job.options.name,
        "job": resolved.job.as_data(),
        "evidence": {role: used.model_dump(mode="json") for role, used in resolved.evidence.items()},
        "result": result,
        "track_record_warning": None,
    }
    if machine := resolved.evidence.get("machine"):
        with shop.reading() as connection:
            track = track_record_of(connection, machine.id, machine.name, as_of=as_of, recent_only=True)
        row["track_record_warning"] = track.warning
    return row


def get(shop: Shop, check_id: int | str) -> Check:
    return view(dict(_find(shop, check_id)))


def view(row: Mapping[str, Any]) -> Check:
    of_records = dict.fromkeys(text for used in row["evidence"].values() for text in used.get("warnings", []))
    warnings = [*filter(None, [row["track_record_warning"]]), *of_records, *row["result"]["warnings"]]
    notes = [note for used in row["evidence"].values() for note in used.get("notes", [])]
    # What holds for all of an asset's errors says least, so it goes last.
    assumptions = sorted([*notes, *row["result"]["assumptions"]], key=lambda note: note["field"].endswith(".errors"))
    return Check.model_validate({**row["result"], **row, "warnings": warnings, "assumptions": assumptions})


def page(
    shop: Shop,
    *,
    setup: str | None = None,
    verdict: str | None = None,
    search: str | None = None,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[CheckSummary]:
    """The stored checks, newest first. `search` is a part of the name of the job, or of a registered asset in it."""
    query = NEWEST_CHECKS
    if verdict is not None:
        if verdict not in get_args(Verdict):
            raise InputError("verdict", f"{verdict!r:.60} is no verdict; {suggest(verdict, get_args(Verdict))}")
        query = query.where(checks.c.verdict == verdict)
    if search is not None:
        query = query.where(_mentions(search))
    if cursor is not None:
        query = query.where(checks.c.id < serial_cursor(cursor))
    with shop.reading() as connection:
        if setup is not None:
            query = query.where(checks.c.setup_id == find_id(connection, "setup", setup))
        return fetch_page(connection, query, summary_of, limit=limit)


def _mentions(search: str) -> ColumnElement[bool]:
    if not is_storable(search):
        raise InputError("search", "must not hold control characters")
    text = search[:1000]
    # Through the entries' folded names, since SQLite knows the letter case of ASCII alone.
    named = select(entries.c.name).where(entries.c.folded_name.contains(fold(text), autoescape=True))
    used = (checks.c.evidence[role, "name"].as_string().in_(named) for role in ENTRY_ROLES)
    return or_(checks.c.name.icontains(text, autoescape=True), *used)


@computed
def replay(shop: Shop, check_id: int | str) -> Replay:
    """Run a check's stored inputs through today's model. Nothing is stored.

    Advice is neither sought nor compared: it depends on which other machines and tools are registered.
    """
    row = _find(shop, check_id)
    try:
        result = judge(parse_job(row["job"]))
    except InputError as error:
        raise ConflictError("check", f"today's model refuses the job of check {row['id']}: {error}") from None
    differences = [
        field
        for field in _differences(row["result"], _as_stored(result))
        if field.partition(".")[0] not in NOT_REPLAYED
    ]
    return Replay(
        check_id=row["id"],
        same=not differences,
        differences=differences,
        stored_model_version=row["model_version"],
        result=result,
    )


def _find(shop: Shop, check_id: int | str) -> RowMapping:
    with shop.reading() as connection:
        return find_check(connection, check_id)


def _as_stored(result: Result) -> dict[str, Any]:
    # Through JSON text, where a figure that is not finite becomes null: PostgreSQL takes no NaN in JSON.
    return json.loads(result.model_dump_json())


def _differences(stored: Any, fresh: Any, at: str = "") -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for name in stored | fresh:
            yield from _differences(stored.get(name), fresh.get(name), join_fields(at, name))
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        if any(any(_differences(old, new, at)) for old, new in zip(stored, fresh, strict=True)):
            yield at
    elif isinstance(stored, float) and isinstance(fresh, float):
        if not math.isclose(stored, fresh, rel_tol=REPLAY_TOLERANCE, abs_tol=REPLAY_TOLERANCE):
            yield at
    elif stored != fresh:
        yield at
