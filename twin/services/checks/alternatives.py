"""Other registered machines and tools for advice to try."""

from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import Any

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.base.units import MM_PER_INCH
from twin.processes.process import Process
from twin.processes.registry import CUTTING, kind_taken, predict, process_of, processes_for
from twin.processes.setups import carried_over
from twin.services.checks.supposing import Supposing
from twin.store.queries import latest_revisions
from twin.store.tables.records import entries, revisions
from twin.studies.advice.changes import Changes
from twin.studies.advice.trials import Others

MOST_OTHERS = 5
MOST_TRIED = 15


def others(supposing: Supposing) -> Others:
    """Those that can cut the job's part, by its own process or another, as they stand at the same time."""
    job = supposing.resolved.job
    own, found = process_of(job), dict[str, dict[str, Any]]()
    swaps: list[Iterable[Changes]] = [
        [{role: name} for name in _registered(supposing, own, role)] for role in CUTTING if getattr(job, role)
    ]
    swaps += [_pairs(supposing, process) for process in processes_for(job.part.kind) if process is not own]
    for alike in swaps:
        for changes, fields in islice(_able(supposing, islice(alike, MOST_TRIED)), MOST_OTHERS):
            for role in changes.keys() & set(CUTTING):
                found.setdefault(role, {})[changes[role]] = fields[role]
    return found


def _pairs(supposing: Supposing, process: Process) -> Iterator[Changes]:
    """The machines and tools of another process, with the setup carried over."""
    try:
        setup = carried_over(supposing.resolved.job.setup.as_data(), process)
    except InputError:
        return
    for tool, machine in product(*(_registered(supposing, process, role) for role in CUTTING[::-1])):
        yield {"machine": machine, "tool": tool, "setup": setup}


def _registered(supposing: Supposing, process: Process, role: Role) -> list[str]:
    """The names of those that the process takes, but for the job's own."""
    own, used = getattr(supposing.resolved.job, role).as_data(), supposing.resolved.evidence.get(role)
    is_of_kind = revisions.c.data["kind"].as_string() == kind_taken(process, role)
    query = latest_revisions(role).where(~revisions.c.retired, is_of_kind).order_by(entries.c.folded_name)
    with supposing.shop.reading() as connection:
        rows = connection.execute(query).mappings().all()
    return [row["name"] for row in rows if not (used and used.id == row["id"]) and _same_module(row["data"], own)]


def _able(supposing: Supposing, swaps: Iterable[Changes]) -> Iterator[tuple[Changes, dict[str, Any]]]:
    """The swaps that are not refused, each with its job's fields."""
    for changes in swaps:
        try:
            predict(swapped := supposing.job_with(changes))
        except InputError:
            continue
        yield changes, swapped.as_data()


def _same_module(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """A quick sieve for a crib of many tools. It is wide enough for one of another pressure angle."""
    first_mm, second_mm = (
        each.get("normal_module_mm") or MM_PER_INCH / each.get("normal_diametral_pitch", 1) for each in (one, other)
    )
    return abs(first_mm / second_mm - 1) < 0.08
