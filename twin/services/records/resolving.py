"""From a job that names stored things to one that is given in full."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from twin.base.assets import ROLES, Role
from twin.base.models import parse
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.machines.tool_condition import WEAR_FIELD
from twin.processes.job import AnyJob
from twin.processes.registry import parse_job
from twin.services.records.states import AssetState, States, state_of
from twin.services.records.taught import Teacher
from twin.services.shared.lookup import find, in_use
from twin.services.shared.shop import Shop
from twin.services.shared.times import FORECAST_YEARS, now
from twin.services.shared.views import Entry, EntryRole, Evidence, PartBatch
from twin.studies.wear.estimate import EstimatedWear
from twin.studies.wear.history import Track, When
from twin.studies.wear.usage import whole_days

LARGEST_BATCH = 10**9
RATE_REMEDY = "record usage_parts with measurements on different days, or state parts_per_day in the job"


@dataclass(frozen=True)
class Resolved:
    """A job in full, with the records and the time that it was filled in from."""

    job: AnyJob
    evidence: dict[EntryRole, Evidence]
    assets: dict[Role, AssetState]
    """Those that the job names."""
    as_of: datetime | None
    when: When


def resolve(
    shop: Shop,
    job: Mapping[str, Any],
    *,
    as_of: datetime | None = None,
    after_parts: object = None,
    states: States | None = None,
) -> Resolved:
    """Put each named asset in its place, as it stood or will stand at `as_of`, and after a batch that starts then.

    Jobs that share one `states`, an empty dict at first, read each asset once.
    """
    fields, states = dict(job), {} if states is None else states
    evidence: dict[EntryRole, Evidence] = {}
    assets: dict[Role, AssetState] = {}
    with shop.reading() as connection:
        if isinstance(fields.get("setup"), str):
            setup = _saved_setup(connection, fields, as_of)
            fields = dict(setup.data)
            evidence["setup"] = Evidence(id=setup.id, name=setup.name, revision=setup.revision, measurements={})
        for role in ROLES:
            if isinstance(fields.get(role), str):
                assets[role] = state_of(connection, role, fields[role], as_of=as_of, states=states)
                in_use(assets[role].entry)
    assets = Teacher(shop, as_of, states).taught(assets, fields.get("part"))
    when = _when(assets, as_of, parse(JobOptions, {"parts_per_day": fields.get("parts_per_day")}).parts_per_day)
    when = replace(when, is_what_if=fields.get("assume") == "perfect")
    if after_parts is not None:
        when = _after_batch(assets, when, after_parts)
    for role, asset in assets.items():
        fields[role], evidence[role] = asset.at(when)
        if when.batch:
            evidence[role] = evidence[role].model_copy(update={"batch": PartBatch(parts=when.batch, starts_at=as_of)})
    return Resolved(parse_job(fields), evidence, assets, as_of, when)


def trending(assets: Mapping[Role, AssetState]) -> Iterator[tuple[str, Track]]:
    """The errors that have a trend, each with its field of the job."""
    for asset in assets.values():
        yield from ((asset.field_of(name), track) for name, track in asset.tracks.items() if track.drift)


def wearing(assets: Mapping[Role, AssetState], when: When) -> dict[str, Track | EstimatedWear]:
    """What an outlook follows, by field: the trends, and the estimated wear of a hob that has none.

    That estimate needs a rate in parts. Where none is known, it gives way to trends that can be dated.
    """
    found: dict[str, Track | EstimatedWear] = dict(trending(assets))
    wear = assets["tool"].estimated_wear if "tool" in assets else None
    if wear and (wear.has_rate(parts_per_day(assets, when)) or all(each.clock == "parts" for each in found.values())):
        found[WEAR_FIELD] = wear
    return found


def parts_per_day(assets: Mapping[Role, AssetState], when: When) -> float | None:
    """The rate of production: as the job states it, else from the tool's history, else from the machine's."""
    rates = (assets[role].parts_per_day for role in reversed(ROLES) if role in assets)
    return when.parts_per_day or next(filter(None, rates), None)


def _saved_setup(connection: Connection, fields: Mapping[str, Any], as_of: datetime | None) -> Entry:
    if other := next((name for name in fields if name != "setup"), None):
        raise InputError("setup", f"names a saved setup, which is a whole job, so {other!r:.60} cannot go with it")
    return in_use(find(connection, "setup", fields["setup"], as_of=as_of))


def _when(assets: Mapping[Role, AssetState], as_of: datetime | None, stated_rate: float | None) -> When:
    present = now()
    when = When(min(present, as_of or present), as_of or present, stated_rate)
    if whole_days(when.now, when.at):
        _require_rates(assets, when, "as_of")
        if "tool" in assets and (wear := assets["tool"].estimated_wear) and not wear.has_rate(stated_rate):
            # A hob with no rate of its own cuts the machine's parts.
            return replace(when, parts_per_day=parts_per_day(assets, when))
    return when


def _require_rates(assets: Mapping[Role, AssetState], when: When, field: str, *, but: str = "") -> None:
    for source, track in trending(assets):
        if track.clock != but and not track.has_rate(when.parts_per_day):
            remedy = RATE_REMEDY if track.clock == "parts" else "record usage_hours with measurements on different days"
            raise InputError(field, f"{source} wears with {track.clock}, and no rate of use is known; {remedy}")


def _after_batch(assets: Mapping[Role, AssetState], when: When, parts: object) -> When:
    if type(parts) is not int or not 0 <= parts <= LARGEST_BATCH:
        raise InputError("after_parts", f"must be a whole number from 0 to {LARGEST_BATCH:,}")
    if not assets:
        raise InputError("after_parts", "needs a job that names a registered machine or tool")
    rate = parts_per_day(assets, when)
    if rate is None and {each.clock for each in wearing(assets, when).values()} != {"parts"}:
        raise InputError("after_parts", f"the batch cannot be dated, as no rate of use is known; {RATE_REMEDY}")
    _require_rates(assets, when, "after_parts", but="parts")
    days = parts / rate if rate else 0
    if days + whole_days(when.now, when.at) > 365 * FORECAST_YEARS:
        raise InputError("after_parts", f"the batch would end more than {FORECAST_YEARS} years from now")
    return replace(when, batch=parts, batch_days=days)
