"""Importing a dump's events. One that is already stored is skipped, or a sharpening would count twice."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import select

from twin.base.models import parse
from twin.base.problems import InputError
from twin.services.imports.rows import not_withdrawn, note_repeats
from twin.services.imports.run import ImportRun
from twin.services.records.events import NewEvent, row_of
from twin.services.shared.lookup import find
from twin.store.tables.records import events


class DumpedEvent(NewEvent):
    in_stated_total: bool | None = None
    """The tool's own amount ground back already allows for it."""


def add_events(run: ImportRun, records: Iterable[tuple[str, dict[str, Any]]]) -> None:
    repeats: set[int] = set()
    added: set[int] = set()
    for place, fields in records:
        with run.at(place):
            if fields.get("happened_at") is None:
                raise InputError("happened_at", "is required")
            new = parse(DumpedEvent, fields)
            # A revision may have removed a gear since, so the names are taken as they were stored.
            asset = find(run.connection, new.role, getattr(new, new.role))
            row = row_of(asset, new.model_copy(update={"quantities": None}))
            row["quantities"] = new.quantities or row["quantities"]
            alike = select(events.c.id, events.c.quantities).where(not_withdrawn(events))
            alike = alike.filter_by(entry_id=asset.id, kind=new.kind, happened_at=new.happened_at)
            same = {found for found, quantities in run.connection.execute(alike) if quantities == row["quantities"]}
            if unmatched := same - repeats - added:
                repeats.add(min(unmatched))
            else:
                insert = events.insert().values(import_id=run.import_id).returning(events.c.id)
                added.add(run.connection.scalars(insert, row).one())
    run.added += len(added)
    note_repeats(run, events, list(repeats))
