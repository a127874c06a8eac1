"""How far a tool is ground back in all: its own figure, and the sharpenings which that figure does not hold.

The figure that a tool is registered with is where its recorded sharpenings start from. One that a revision changes is
the total at that time.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import takewhile
from math import isclose

from sqlalchemy import Connection, select

from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.machines.machine import Tool
from twin.processes.registry import kinds, parse_asset
from twin.services.shared.lookup import sources_of
from twin.services.shared.views import Entry
from twin.store.queries import END_OF_TIME
from twin.store.tables.records import events, revisions

FIELD = "ground_back_mm"
IN_STATED_TOTAL = "in_stated_total"
# Estimates: a usual wear land with a little to clean up, and what a chipped tooth may need at the very most.
ASSUMED_MM = 0.3
MOST_AT_ONCE_MM, MOST_AT_ONCE_MODULES = 5, 0.5
# Someone may type the new total first, and record the sharpening after it.
SAME_SHARPENING_WITHIN = timedelta(days=1)


@dataclass
class GroundBack:
    total_mm: float
    estimated: int = 0
    """How many sharpenings in the total have no amount."""
    held: list[int] = field(default_factory=list)
    """The events that the tool's own figure already allows for."""

    def assumptions(self) -> list[Assumption]:
        told = []
        if self.held:
            told.append("The tool's own amount ground back is taken to hold the sharpenings up to when it was stated.")
        if self.estimated:
            told.append(
                f"Each sharpening with no amount ({self.estimated} in all) is taken as {ASSUMED_MM} mm, an estimate."
            )
        return [Assumption(field=f"tool.{FIELD}", text=" ".join(told))] if told else []

    def add(self, amount_mm: float | None) -> None:
        self.total_mm = round(self.total_mm + (ASSUMED_MM if amount_mm is None else amount_mm), 6)
        self.estimated += amount_mm is None


def is_ground_back(asset: Entry) -> bool:
    """Whether its kind keeps count of what sharpening takes off."""
    return asset.role == "tool" and FIELD in kinds("tool")[asset.data["kind"]].model_fields


def ground_back(connection: Connection, tool: Entry, until: datetime = END_OF_TIME) -> GroundBack:
    stated_mm, (before_mm, stated_at) = tool.data.get(FIELD) or 0, _restated(connection, tool)
    query = select(events).where(events.c.entry_id == tool.id, events.c.retracted_at.is_(None))
    query = query.where(events.c.happened_at <= until).order_by(events.c.happened_at, events.c.id)
    found, rise_mm, sources = GroundBack(stated_mm), stated_mm - before_mm, sources_of(tool)
    for event in connection.execute(query):
        is_sharpening = event.kind == "sharpening"
        if not (is_sharpening or _is_new_tool(event.kind, event.quantities, sources)):
            continue
        if event.in_stated_total:
            found.held.append(event.id)
        elif stated_at and event.happened_at <= stated_at:
            found.held.append(event.id)
            amount_mm = ASSUMED_MM if event.ground_back_mm is None else event.ground_back_mm
            rise_mm = rise_mm - amount_mm if is_sharpening else stated_mm
        elif not is_sharpening:
            found.total_mm, found.estimated, rise_mm = 0, 0, 0
        else:
            is_soon = stated_at and event.happened_at - stated_at < SAME_SHARPENING_WITHIN
            if is_soon and event.ground_back_mm and isclose(event.ground_back_mm, rise_mm, abs_tol=1e-6):
                found.held.append(event.id)
            else:
                found.add(event.ground_back_mm)
            rise_mm = 0
    return found


def require_possible(connection: Connection, tool: Entry, amount_mm: float) -> None:
    """Refuse an amount that no one sharpening takes off, or after which the tool would have no teeth."""
    model = parse_asset("tool", tool.data)
    most_mm = max(MOST_AT_ONCE_MM, MOST_AT_ONCE_MODULES * getattr(model, "module_mm", 0))
    if amount_mm > most_mm:
        raise InputError(
            FIELD,
            f"{amount_mm:g} mm is more than one sharpening takes off, which is usually 0.1 to 1 mm and at most "
            f"{most_mm:g} mm; give what this one took off, in millimetres",
        )
    total_mm = ground_back(connection, tool).total_mm + amount_mm
    if isinstance(model, Tool) and (gone_mm := model.ground_away_at_mm) and total_mm >= gone_mm:
        raise InputError(
            FIELD,
            f"would make {total_mm:g} mm in all, and at {gone_mm:.1f} mm no tooth is left; "
            "if this is a new tool, record its replacement first",
        )


def _is_new_tool(kind: str, renewed: Collection[str], sources: Collection[str]) -> bool:
    return kind == "replacement" and set(sources) <= set(renewed)


def _restated(connection: Connection, tool: Entry) -> tuple[float, datetime | None]:
    """The figure before the present one, and when that was replaced. Zero states no total, so it has no time."""
    if tool.revision == 1 or not (stated_mm := tool.data.get(FIELD)):
        return 0, None
    query = select(revisions.c.data, revisions.c.revised_at).order_by(revisions.c.revision.desc())
    rows = connection.execute(query.where(revisions.c.entry_id == tool.id, revisions.c.revision <= tool.revision)).all()
    same = list(takewhile(lambda row: row.data.get(FIELD) == stated_mm, rows))
    return (0, None) if len(same) == len(rows) else (rows[len(same)].data.get(FIELD) or 0, same[-1].revised_at)
