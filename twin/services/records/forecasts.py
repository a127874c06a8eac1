"""The wear forecast for one error of a registered asset, with all that its chart needs."""

import math
from datetime import datetime

from twin.base.assets import Role
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.services.records.events import WITH_ASSET
from twin.services.records.taught import Teacher
from twin.services.shared.shop import Shop
from twin.services.shared.views import Event
from twin.store.tables.records import events
from twin.studies.wear.history import Track
from twin.studies.wear.report import Crossing, Place, Trend, no_trend, require_limit, trend_of
from twin.studies.wear.usage import DAY, Clock

CENTURY_DAYS = 36_500


class ReadingPoint(Record):
    id: int
    """The measurement's, or that of the batch's last inspection."""
    pieces: int = 0
    """How many inspected pieces it is learned from. 0 for a measurement."""
    measured_at: datetime
    usage: float
    value: float
    sd: float | None
    current: bool
    """It belongs to the present life."""
    wild: bool


class EventPoint(Event):
    usage: float


class AssetForecast(Trend):
    role: Role
    name: str
    quantity: str
    unit: str
    against: Clock
    """What every `usage` counts. Parts and hours run on over a counter that was set back; days count from the first
    record."""
    per_day: float | None
    """The rate of use in the asset's history."""
    crossing_at: Crossing
    """`crossing` as times, if the use goes on at that rate."""
    band_at: list[datetime | None]
    """The time of each point of `band`."""
    readings: list[ReadingPoint]
    events: list[EventPoint]


def forecast(shop: Shop, role: Role, key: str, quantity: str, *, limit: float | None = None) -> AssetForecast:
    require_limit(limit)
    asset = Teacher(shop).state(role, key)
    with shop.reading() as connection:
        if quantity not in asset.sources:
            hint = suggest(quantity, asset.sources)
            raise InputError("quantity", f"{quantity!r:.60} is no error source of {asset.entry.name!r}; {hint}")
        track = asset.tracks.get(quantity)
        rows = connection.execute(WITH_ASSET.where(events.c.entry_id == asset.entry.id))
        stored = {row["id"]: {**row, role: asset.entry.name} for row in rows.mappings()}
    source = asset.sources[quantity]
    trend, wild = no_trend(limit, "It has not been measured since it was new or last renewed."), list[int]()
    if track and track.series and (track.newest or track.drift):
        trend, wild = trend_of(*track.series, limit=limit, least=-math.inf if source.nature == "signed" else 0)
    counter = track.counter if track else None
    return AssetForecast(
        **dict(trend),
        role=role,
        name=asset.entry.name,
        quantity=quantity,
        unit=source.unit,
        against=track.clock if track else "days",
        per_day=counter.per_day if counter else None,
        crossing_at=_dated(track, trend.crossing),
        band_at=[_moment(track, point.usage) for point in trend.band],
        readings=_readings(track, wild) if track else [],
        events=[EventPoint(**stored[each.id], usage=track.usage(each)) for each in track.events] if track else [],
    )


def _readings(track: Track, wild: list[int]) -> list[ReadingPoint]:
    earlier = len(track.readings) - len(track.lives[-1].readings)
    return [
        ReadingPoint(**each._asdict(), usage=track.usage(each), current=at >= earlier, wild=at - earlier in wild)
        for at, each in enumerate(track.readings)
    ]


def _moment(track: Track | None, usage: Place | None) -> datetime | None:
    if track is None or not isinstance(usage, float):
        return None
    if track.counter:
        return track.counter.moment_of(usage)
    return track.first_at + DAY * usage if usage < CENTURY_DAYS else None


def _dated(track: Track | None, crossing: Crossing) -> Crossing:
    times = {name: _moment(track, getattr(crossing, name)) for name in ("expected", "earliest", "latest")}
    undated = "No rate of use is known that reaches it within a century."
    return Crossing(**times, why_none=None if times["expected"] else crossing.why_none or undated)
