"""How often a machine's parts measure inside the predicted range, and whether they miss it too often."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import NormalDist
from typing import Any

import numpy as np
from sqlalchemy import Connection, select

from twin.services.shared.views import Comparison, Hits, TrackRecord
from twin.store.tables.records import checks, inspections
from twin.verdict.batches import WEIGHTS, Z_95, share_beyond

UNIT_ENDINGS = {"µm": "_um", "mm": "_mm", "N": "_n"}
FALSE_ALARM_CHANCE = 0.01
RECENT_PIECES = 30
FEWEST_PIECES = 5
FEWEST_OUTSIDE = 3
# The test looks at the farthest fifth of the pieces, so a burr or two cannot raise the alarm.
SHARE_TESTED = 0.2
Z_975 = NormalDist().inv_cdf(0.975)
# The 95 % value counts as at least this far from the mean, for the checker's own uncertainty (an estimate).
LEAST_SPREAD = {"µm": 0.3, "mm": 0.0005, "N": 1.0}
# This power makes the length of a normal vector nearly normal (Wilson and Hilferty).
POWER = 2 / 3

Piece = tuple[Mapping[str, float], Mapping[str, Any]]
"""What was measured, and the characteristics that its check predicted."""


@dataclass(frozen=True)
class _Figure:
    is_inside: bool
    score: float
    """Its place in the prediction, in standard deviations of a normal distribution."""
    is_two_sided: bool
    steady_share: float


def compare(measured: Mapping[str, float], predicted: Mapping[str, Any]) -> dict[str, Comparison]:
    """Each measured figure beside its prediction. `measured` has keys like `runout_um`; the others, like `runout`."""
    compared = {}
    for quantity, value in measured.items():
        name, unit = next(
            (quantity.removesuffix(ending), unit) for unit, ending in UNIT_ENDINGS.items() if quantity.endswith(ending)
        )
        prediction = predicted.get(name, {})
        p05, p95, lower, upper = (prediction.get(key) for key in ("p05", "p95", "lower_limit", "limit"))
        figure = abs(value) if p05 is None and lower is None else value
        inside = None
        if p95 is not None:
            inside = figure <= p95 if p05 is None else abs(_score(value, unit, prediction)) <= Z_975
        holds = (upper is None or figure <= upper) and (lower is None or figure >= lower)
        compared[name] = Comparison(
            unit=unit,
            measured=value,
            expected=prediction.get("expected"),
            p05=p05,
            p95=p95,
            limit=upper,
            lower_limit=lower,
            inside=inside,
            within_limit=None if upper is None and lower is None else holds,
        )
    return compared


def _score(value: float, unit: str, prediction: Mapping[str, Any]) -> float:
    """0 at the expected value, and 1.645 at the 95 % value."""
    expected, p05, least = prediction["expected"], prediction.get("p05"), LEAST_SPREAD[unit]
    high = max(prediction["p95"], expected + least)
    if p05 is None:
        value, expected, high = (abs(each) ** POWER for each in (value, expected, high))
    elif value < expected:
        return float(Z_95 * (value - expected) / max(expected - p05, least))
    return float(Z_95 * (value - expected) / (high - expected))


def chance_of_at_least(outside: int, pieces: int, score: float = Z_95, steady_share: float = 0) -> float:
    """That so many pieces lie beyond a score: the binomial tail, averaged over the errors that they all share."""
    shares, counts = share_beyond(score, steady_share)[:, None], np.arange(outside, pieces + 1)
    ways = np.array([math.comb(pieces, count) for count in counts], dtype=float)
    return float(WEIGHTS @ (shares**counts * (1 - shares) ** (pieces - counts)) @ ways)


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
    hits = hits_of([(measured, predicted[check_id]) for check_id, measured in pieces])
    return TrackRecord(
        machine=name,
        pieces=len(pieces),
        compared=sum(each.compared for each in hits.values()),
        inside=sum(each.inside for each in hits.values()),
        characteristics=hits,
        warning=_warning(name, hits),
    )


def hits_of(pieces: Sequence[Piece]) -> dict[str, Hits]:
    """By characteristic. The newest piece comes first."""
    ever: dict[str, list[bool]] = defaultdict(list)
    recent: dict[str, list[_Figure]] = defaultdict(list)
    for age, (measured, predicted) in enumerate(pieces):
        for name, each in compare(measured, predicted).items():
            if each.inside is not None:
                ever[name].append(each.inside)
                if age < RECENT_PIECES:
                    # Where a check does not say what its parts share, they may share everything.
                    shared = predicted[name].get("steady_share")
                    score = _score(each.measured, each.unit, predicted[name])
                    recent[name].append(
                        _Figure(each.inside, score, each.p05 is not None, 1 if shared is None else shared)
                    )
    # One piece's characteristics err together, so each is tested alone and they share the level (Bonferroni).
    level = FALSE_ALARM_CHANCE / max(sum(len(figures) >= FEWEST_PIECES for figures in recent.values()), 1)
    return {name: _hits(insides, recent.get(name, []), level) for name, insides in ever.items()}


def _hits(ever: list[bool], recent: list[_Figure], level: float) -> Hits:
    inside, chance = sum(each.is_inside for each in recent), _chance(recent)
    return Hits(
        compared=len(ever),
        inside=sum(ever),
        recent_compared=len(recent),
        recent_inside=inside,
        chance=chance,
        too_often_outside=len(recent) >= FEWEST_PIECES and len(recent) - inside >= FEWEST_OUTSIDE and chance < level,
    )


def _chance(figures: Sequence[_Figure]) -> float:
    """That the farthest pieces lie as far out as they do.

    A count of misses would not do: where pieces share their errors, one shop in twenty has nothing but misses.
    """
    if not figures:
        return 1
    tested = min(max(FEWEST_OUTSIDE, math.ceil(SHARE_TESTED * len(figures))), len(figures))
    scores, sides = sorted(each.score for each in figures), 2 if any(each.is_two_sided for each in figures) else 1
    score = max(scores[-tested], -scores[tested - 1]) if sides == 2 else scores[-tested]
    steady_share = sum(each.steady_share for each in figures) / len(figures)
    return min(sides * chance_of_at_least(tested, len(figures), score, steady_share), 1)


def _warning(machine: str, hits: Mapping[str, Hits]) -> str | None:
    misses = [
        f"{name.replace('_', ' ')} in {each.recent_compared - each.recent_inside} of the last {each.recent_compared}"
        for name, each in hits.items()
        if each.too_often_outside
    ]
    if not misses:
        return None
    return (
        f"Inspected parts from {machine} fall outside the predicted range too often and too far: {', '.join(misses)}. "
        "This check may be too hopeful; measure the machine, the tool and the setup again."
    )
