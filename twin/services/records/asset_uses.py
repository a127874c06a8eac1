"""What a check would take from an asset today, and the setups and checks that use it."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select

from twin.base.assets import Role
from twin.base.models import Record
from twin.errors.sizes import ErrorSize
from twin.errors.sources import Source
from twin.services.records.knowledge import assumed_sizes, learned_size
from twin.services.records.same_day import Doubt
from twin.services.records.taught import Teacher
from twin.services.shared.check_lists import NEWEST_CHECKS, summary_of
from twin.services.shared.paging import Page, fetch_page
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import CheckSummary, Entry, LearnedSize, UsedPiece
from twin.store.tables.records import checks, entries, revisions
from twin.store.tables.watch import setup_assets, standings, touches
from twin.studies.wear.history import Reading, When
from twin.verdict.result import Verdict

RECENT_CHECKS_WITH_CHAINS = 50


@dataclass(frozen=True)
class CurrentError:
    """One error source of an asset, as a check would take it today."""

    source: Source
    size: ErrorSize | None
    """None where a check estimates it."""
    newest: Reading | None
    """Since the last renewal."""
    readings: int
    note: str | None
    assumed: ErrorSize | None
    """None where it depends on the job."""
    learned: LearnedSize | None
    was_measured: bool
    """In any of its lives."""


@dataclass(frozen=True)
class CurrentState:
    """An asset's errors, as a check would take them today."""

    errors: list[CurrentError]
    notes: list[str]
    """Those that concern no single error."""
    ground_back_mm: float | None
    """Of a tool that keeps count of it, with its sharpenings."""
    pieces: list[UsedPiece]
    """Those behind the learned errors."""
    warnings: list[str]
    doubts: Sequence[Doubt]


class SetupUse(Record):
    id: str
    name: str
    due: bool
    """Its records have changed since its verdict."""
    verdict: Verdict | None
    provisional: bool | None


def current_state(shop: Shop, role: Role, key: str) -> CurrentState:
    state = Teacher(shop, moment := now()).state(role, key)
    fields, evidence = state.at(When(moment, moment))
    assumed = assumed_sizes(state)
    notes = {note.field: note.text for note in evidence.notes}
    errors = []
    for name, source in state.sources.items():
        size, track = fields.get("errors", {}).get(name), state.tracks.get(name)
        errors.append(
            CurrentError(
                source,
                ErrorSize.model_validate(size) if size else None,
                track.last_measured if track else None,
                len(track.readings) if track else 0,
                notes.pop(state.field_of(name), None),
                assumed.get(name),
                learned_size(state, name, size),
                any(not each.pieces for each in track.readings) if track else False,
            )
        )
    return CurrentState(
        errors, list(notes.values()), fields.get("ground_back_mm"), evidence.pieces, evidence.warnings, state.doubts
    )


def setups_using(shop: Shop, asset: Entry, *, limit: int) -> Page[SetupUse]:
    query = (
        select(entries.c.id, entries.c.name, standings.c.verdict, standings.c.provisional)
        .add_columns(select(touches.c.id).where(touches.c.setup_id == entries.c.id).exists().label("due"))
        .select_from(entries.join(revisions).outerjoin(standings))
        .where(revisions.c.revision == entries.c.latest_revision, ~revisions.c.retired)
        .where(entries.c.id.in_(select(setup_assets.c.setup_id).where(setup_assets.c.entry_id == asset.id)))
        .order_by(entries.c.folded_name)
    )
    with shop.reading() as connection:
        return fetch_page(connection, query, lambda row: SetupUse.model_validate(dict(row)), limit=limit)


def checks_using(shop: Shop, asset: Entry, *, limit: int) -> Page[CheckSummary]:
    """The checks that used the asset, newest first."""
    query = NEWEST_CHECKS.where(checks.c.evidence[asset.role, "id"].as_string() == asset.id)
    with shop.reading() as connection:
        return fetch_page(connection, query, summary_of, limit=limit)


def checks_by_chain(shop: Shop, machine: Entry) -> dict[str, int]:
    """For each chain, the newest check of this revision that gave its gears their shares."""
    used = checks.c.evidence
    query = (
        select(checks.c.id, checks.c.result["details", "chains"])
        .where(checks.c.retracted_at.is_(None), checks.c.as_of.is_(None))
        .where(used["machine", "id"].as_string() == machine.id)
        .where(used["machine", "revision"].as_integer() == machine.revision)
        .order_by(checks.c.id.desc())
        .limit(RECENT_CHECKS_WITH_CHAINS)
    )
    found: dict[str, int] = {}
    with shop.reading() as connection:
        for check_id, chains in connection.execute(query):
            for name, chain in (chains or {}).items():
                if any(gear["share"] for gear in chain.get("gears", ())):
                    found.setdefault(name, check_id)
    return found
