"""Other registered machines and tools for advice to try."""

from itertools import islice
from typing import Any

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.base.units import MM_PER_INCH
from twin.processes.registry import predict
from twin.services.checks.supposing import Supposing
from twin.store.queries import latest_revisions
from twin.store.tables.records import entries, revisions
from twin.studies.advice.trials import Others

MOST_OTHERS = 5
MOST_TRIED = 15
ROLES: tuple[Role, ...] = ("machine", "tool")


def others(supposing: Supposing) -> Others:
    """Those of the job's kinds that can cut its part, as they stand at the same time."""
    return {role: _able(supposing, role) for role in ROLES if getattr(supposing.resolved.job, role)}


def _able(supposing: Supposing, role: Role) -> dict[str, dict[str, Any]]:
    job, used = supposing.resolved.job.as_data(), supposing.resolved.evidence.get(role)
    query = latest_revisions(role).where(
        ~revisions.c.retired, revisions.c.data["kind"].as_string() == job[role]["kind"]
    )
    with supposing.shop.reading() as connection:
        rows = connection.execute(query.order_by(entries.c.folded_name)).mappings().all()
    alike = (row for row in rows if not (used and used.id == row["id"]) and _same_module(row["data"], job[role]))
    able: dict[str, dict[str, Any]] = {}
    for row in islice(alike, MOST_TRIED):
        try:
            predict(swapped := supposing.job_with({role: row["id"]}))
        except InputError:
            continue
        able[row["name"]] = swapped.as_data()[role]
        if len(able) == MOST_OTHERS:
            break
    return able


def _same_module(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """A quick sieve for a crib of many hobs. It is wide enough for one of another pressure angle."""
    first_mm, second_mm = (
        each.get("normal_module_mm") or MM_PER_INCH / each.get("normal_diametral_pitch", 1) for each in (one, other)
    )
    return abs(first_mm / second_mm - 1) < 0.08
