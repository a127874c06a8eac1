"""How often a machine's parts measure inside the predicted range, and whether they miss it too often."""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from twin.services.shared.views import Comparison, Hits, TrackRecord
from twin.store.tables.records import checks, inspections

UNIT_ENDINGS = {"µm": "_um", "mm": "_mm", "N": "_n"}
SHARE_OUTSIDE = 0.05
FALSE_ALARM_CHANCE = 0.01
RECENT_PIECES = 30
FEWEST_PIECES = 5
FEWEST_OUTSIDE = 3


def compare(measured: Mapping[str, float], predicted: Mapping[str, Any]) -> dict[str, Comparison]:
    """Each measured figure beside its prediction. `measured` has keys like `runout_um`; the others, like `runout`."""
    compared = {}
    for quantity, value in measured.items():
        name, unit = next(
            (quantity.removesuffix(ending), unit) for unit, ending in UNIT_ENDINGS.items() if quantity.endswith(ending)
        )
        prediction = predicted.get(name, {})
        p95, limit = prediction.get("p95"), prediction.get("limit")
        compared[name] = Comparison(
            unit=unit,
            measured=value,
            expected=prediction.get("expected"),
            p95=p95,
            limit=limit,
            inside=None if p95 is None else abs(value) <= p95,
            within_limit=None if limit is None else abs(value) <= limit,
        )
    return compared


def chance_of_at_least(outside: int, pieces: int) -> float:
    """The upper tail of the binomial distribution."""
    return math.fsum(
        math.comb(pieces, count) * SHARE_OUTSIDE**count * (1 - SHARE_OUTSIDE) ** (pieces - count)
        for count in range(outside, pieces + 1)
    )


def predictions_of(connection: Connection, check_id: int | None) -> dict[str, Any]:
    if check_id is None:
        return {}
    return connection.scalars(select(checks.c.result["characteristics"]).where(checks.c.id == check_id)).one()


def track_record_of(
    connection: Connection, machine_id: str, name: str, *, as_of: datetime | None = None, recent_only: bool = False
) -> TrackRecord:
    column = inspections.c
    query = select(column.check_id, column.measured).order_by(column.measured_at.desc(), column.id.desc())
    query = query.where(column.machine_id == machine_id, column.retracted_at.is_(None))
    if as_of is not None:
        query = query.where(column.measured_at <= as_of)
    pieces = connection.execute(query.limit(RECENT_PIECES if recent_only else None)).all()
    predicted = {check_id: predictions_of(connection, check_id) for check_id in {check_id for check_id, _ in pieces}}
    ever: dict[str, list[bool]] = defaultdict(list)
    recent: dict[str, list[bool]] = defaultdict(list)
    for age, (check_id, measured) in enumerate(pieces):
        for characteristic, comparison in compare(measured, predicted[check_id]).items():
            if comparison.inside is not None:
                ever[characteristic].append(comparison.inside)
                if age < RECENT_PIECES:
                    recent[characteristic].append(comparison.inside)
    # One piece's characteristics err together, so each is tested alone and they share the level (Bonferroni).
    level = FALSE_ALARM_CHANCE / max(len(recent), 1)
    hits = {each: _hits(insides, recent.get(each, []), level) for each, insides in ever.items()}
    return TrackRecord(
        machine=name,
        pieces=len(pieces),
        compared=sum(each.compared for each in hits.values()),
        inside=sum(each.inside for each in hits.values()),
        characteristics=hits,
        warning=_warning(name, hits),
    )


def _hits(ever: list[bool], recent: list[bool], level: float) -> Hits:
    outside = recent.count(False)
    chance = min(chance_of_at_least(outside, len(recent)), 1)
    return Hits(
        compared=len(ever),
        inside=sum(ever),
        recent_compared=len(recent),
        recent_inside=sum(recent),
        chance=chance,
        too_often_outside=len(recent) >= FEWEST_PIECES and outside >= FEWEST_OUTSIDE and chance < level,
    )


def _warning(machine: str, hits: Mapping[str, Hits]) -> str | None:
    misses = [
        f"{name.replace('_', ' ')} in {each.recent_compared - each.recent_inside} of the last {each.recent_compared}"
        for name, each in hits.items()
        if each.too_often_outside
    ]
    if not misses:
        return None
    return (
        f"Inspected parts from {machine} fall outside the predicted range too often: {', '.join(misses)}, where 1 in "
        "20 is expected. This check may be too hopeful; measure the machine, the tool and the setup again."
    )
