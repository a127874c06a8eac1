"""From a job that names stored things to one that is given in full."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping

from twin.problems import InputError
from twin.processes.registry import parse_job
from twin.services.lookup import find, in_use, sources_of
from twin.services.shop import Shop
from twin.services.views import ENTRY_ROLES, Entry, EntryRole, Evidence
from twin.specs.assets import ROLES
from twin.specs.job import AnyJob
from twin.store.queries import newest_measurements


@dataclass(frozen=True)
class Resolved:
    job: AnyJob
    evidence: dict[EntryRole, Evidence]


def needs_shop(job: Mapping[str, Any]) -> bool:
    return any(isinstance(job.get(role), str) for role in ENTRY_ROLES)


def resolve(shop: Shop, job: Mapping[str, Any], *, as_of: datetime | None = None) -> Resolved:
    """Put each named asset in its place, as it stood at `as_of`, with its newest measurements as its errors."""
    fields = dict(job)
    evidence: dict[EntryRole, Evidence] = {}
    with shop.reading() as connection:
        if isinstance(fields.get("setup"), str):
            setup = _saved_setup(connection, fields, as_of)
            fields = dict(setup.data)
            evidence["setup"] = _evidence(setup, [])
        for role in ROLES:
            if isinstance(fields.get(role), str):
                asset = in_use(find(connection, role, fields[role], as_of=as_of))
                measured = newest_measurements(connection, asset.id, sources_of(asset), as_of)
                fields[role] = _with_measurements(asset.data, measured)
                evidence[role] = _evidence(asset, measured)
    return Resolved(parse_job(fields), evidence)


def _saved_setup(connection: Connection, fields: Mapping[str, Any], as_of: datetime | None) -> Entry:
    if other := next((name for name in fields if name != "setup"), None):
        raise InputError("setup", f"names a saved setup, which is a whole job, so {other!r:.60} cannot go with it")
    return in_use(find(connection, "setup", fields["setup"], as_of=as_of))


def _with_measurements(asset: dict[str, Any], measured: list[RowMapping]) -> dict[str, Any]:
    if not measured:
        return asset
    size_fields = ("value", "sd", "phase_deg", "measured_at", "origin")
    sizes = {row["quantity"]: {field: row[field] for field in size_fields} for row in measured}
    return asset | {"errors": asset.get("errors", {}) | sizes}


def _evidence(entry: Entry, measured: list[RowMapping]) -> Evidence:
    used = {row["quantity"]: row["id"] for row in measured}
    return Evidence(id=entry.id, name=entry.name, revision=entry.revision, measurements=used)
