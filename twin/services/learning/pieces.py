"""The stored inspections that learning takes: finding the newest, and reading each with the job that made it."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Connection, or_, select

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.inspection.report import Report
from twin.learning.history.timeline import Models, Piece, unlearned
from twin.learning.traces.piece import Evidence
from twin.processes.registry import PROCESSES
from twin.services.shared.shop import Shop
from twin.store import derived
from twin.store.tables.records import checks, inspections

log = logging.getLogger(__name__)

MOST_PIECES = 36
# So many pieces with pitch tables or traces count, however many figures were typed since.
LEAST_TRACED = 6
# Raise it with any change to what twin.learning computes, so that what was kept falls out of use.
LEARNING_VERSION = 2


class Listed(NamedTuple):
    """An inspection without its report."""

    at: datetime
    id: int
    name: str | None
    check_id: int
    machine: str | None
    tool: str | None
    """The ids of those two, where they are registered."""
    recorded_at: datetime


def key_of(*parts: object) -> str:
    """For something that is derived from these by today's models."""
    return derived.key_of(LEARNING_VERSION, [each.model_version for each in PROCESSES], *parts)


def newest_cut_by(connection: Connection, role: Role, entry_id: str, until: datetime) -> list[Listed]:
    is_own, report = inspections.c[f"{role}_id"] == entry_id, inspections.c.report
    if len(listed := _newest(connection, until, is_own)) < MOST_PIECES:
        return listed
    firsts = (("pitch_um", "left", 0), ("pitch_um", "right", 0), ("traces", 0, "kind"))
    has_points = or_(*(report[path].as_string().is_not(None) for path in firsts))
    return together(listed, _newest(connection, until, is_own, has_points, most=min(LEAST_TRACED, MOST_PIECES)))


def newest_of_part(connection: Connection, machine_id: str, part_id: str, until: datetime) -> list[Listed]:
    return _newest(connection, until, inspections.c.machine_id == machine_id, inspections.c.part_id == part_id)


def parts_of(connection: Connection, listed: Iterable[Listed]) -> dict[int, dict[str, Any]]:
    """By check: the fields of its part."""
    query = select(checks.c.id, checks.c.job["part"]).where(checks.c.id.in_({each.check_id for each in listed}))
    return {row[0]: row[1] for row in connection.execute(query)}


def together(*lists: Sequence[Listed]) -> list[Listed]:
    """Each once, newest first."""
    return sorted({each.id: each for some in lists for each in some}.values(), reverse=True)


def read_pieces(shop: Shop, listed: Sequence[Listed], models: Models) -> list[Piece]:
    """Without any that today's model refuses. Each report's traces are fitted once, and the outcome is kept."""
    with shop.reading() as connection:
        stored = select(checks.c.id, checks.c.job).where(checks.c.id.in_({each.check_id for each in listed}))
        jobs = {check_id: unlearned(job) for check_id, job in connection.execute(stored)}
        query = select(inspections.c.id, inspections.c.report).where(inspections.c.id.in_([each.id for each in listed]))
        reports = {row.id: row.report or {} for row in connection.execute(query)}
    keys = {each.id: key_of("evidence", jobs[each.check_id], reports[each.id]) for each in listed}
    kept, fresh, pieces = derived.recall(shop, list(keys.values())), {}, []
    for each in listed:
        assets: dict[Role, str | None] = {"machine": each.machine, "tool": each.tool}
        try:
            piece = Piece(
                each.id, each.at, each.check_id, assets, jobs[each.check_id], Report.model_validate(reports[each.id])
            )
            model = models.of(piece.job)
            if (key := keys[each.id]) in kept:
                piece = replace(piece, evidence=_evidence(kept[key]))
            elif fit := model.fit(piece.report):
                piece, fresh[key] = replace(piece, evidence=fit.evidence), _as_data(fit.evidence)
            if model.terms:
                pieces.append(piece)
        except (InputError, np.linalg.LinAlgError) as error:
            log.info("Inspection %d teaches nothing: %s", each.id, error)
    derived.keep(shop, fresh)
    return pieces


def _newest(
    connection: Connection, until: datetime, *conditions: ColumnElement[bool], most: int | None = None
) -> list[Listed]:
    column = inspections.c
    names = ("measured_at", "id", "piece", "check_id", "machine_id", "tool_id", "recorded_at")
    query = select(*(column[name] for name in names)).order_by(column.measured_at.desc(), column.id.desc())
    query = query.where(*conditions, column.retracted_at.is_(None), column.measured_at <= until)
    query = query.where(column.check_id.is_not(None)).limit(most or MOST_PIECES)
    return [Listed(*row) for row in connection.execute(query)]


def _as_data(evidence: Evidence) -> dict[str, Any]:
    return {
        "rows": {name: [rows.start, rows.stop] for name, rows in evidence.rows.items()},
        "information": evidence.information.tolist(),
        "pull": evidence.pull.tolist(),
        "shaving": dict(evidence.shaving),
    }


def _evidence(data: Mapping[str, Any]) -> Evidence:
    rows = {name: slice(*ends) for name, ends in data["rows"].items()}
    return Evidence(rows, np.array(data["information"]), np.array(data["pull"]), data["shaving"])
