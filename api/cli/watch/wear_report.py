"""Forecasts and outlooks in words."""

from datetime import datetime
from typing import TYPE_CHECKING

from api.cli.shared import output
from twin.formats.tables.grid import listed
from twin.present.figures import NOTHING, amount, chance, moment, words
from twin.studies.wear.report import Crossing, Place, Trend

if TYPE_CHECKING:
    from twin.formats.wear_table import GroupForecast
    from twin.services.records.forecasts import AssetForecast
    from twin.services.watch.outlooks import Outlook


def print_groups(groups: "list[GroupForecast]") -> None:
    first = groups[0]
    readings, skipped = sum(each.readings for each in groups), sum(each.skipped for each in groups)
    empty = f" Rows skipped for an empty cell: {skipped:,}." if skipped else ""
    output.paragraph(f"{first.value_column} against {first.usage_column}. Readings: {readings:,}.{empty}")
    if first.group:
        rows = [(*each.group.values(), str(each.readings), *_places(each.crossing)) for each in groups]
        header = (*first.group, "Readings", "Expected", "Earliest", "Latest")
        output.table(rows, header=header, numbers=range(len(first.group), len(header)), indent=2)
    else:
        _print_trend(first)
    notes = []
    for each in groups:
        own = [each.crossing.why_none] if each.group and each.crossing.why_none else []
        own += [f"Left out as wild: {listed(each.wild_rows)}."] if each.wild_rows else []
        lead = "".join(f"{title} {cell}: " for title, cell in each.group.items())
        notes += [lead + note for note in (*own, *each.warnings)]
    output.bullets("Notes", notes)


def print_asset_forecast(found: "AssetForecast") -> None:
    current = sum(reading.current for reading in found.readings)
    since = f" since the {found.events[-1].kind} of {_place(found.events[-1].happened_at)}" if found.events else ""
    output.paragraph(
        f"The {words(found.quantity)} of {found.name}, against {found.against}. Readings{since}: {current}."
    )
    if found.against == "days":
        _print_trend(found.model_copy(update={"crossing": found.crossing_at}))
    else:
        _print_trend(found, unit=f" {found.against}")
        if found.per_day and found.crossing_at.expected:
            rate = f"{amount(found.per_day)} {found.against} a day"
            output.paragraph(f"At {rate}, that is {_interval(found.crossing_at, '')}.")
    if wild := [str(reading.id) for reading in found.readings if reading.wild]:
        output.paragraph(f"Left out as wild: measurement {', '.join(wild)}.")


def print_outlook(outlook: "Outlook") -> None:
    output.paragraph(outlook.summary)
    if outlook.points:
        output.line()
        rows = [
            (
                str(point.on or NOTHING),
                NOTHING if point.parts is None else f"{point.parts:,}",
                chance(point.probability),
            )
            for point in outlook.points
        ]
        output.table(rows, header=("Date", "More parts", "Holds"), numbers=(1, 2), indent=2)
    late = [f"{words(each.quantity)} of {each.name}, measured {each.age_days:,} days ago" for each in outlook.overdue]
    output.bullets("Overdue measurements", late)


def _print_trend(trend: Trend, *, unit: str = "") -> None:
    if trend.direction:
        shape = max(trend.shapes, key=lambda name: trend.shapes[name]).replace("_", " ")
        lives = f" Earlier lives that inform it: {trend.earlier_lives}." if trend.earlier_lives else ""
        output.paragraph(f"It is {trend.direction}, and the likeliest course is {shape}.{lives}")
    if trend.crossing.expected is not None:
        verb = "has already reached" if trend.passed else "is expected to reach"
        output.paragraph(f"It {verb} {trend.limit:g} {_interval(trend.crossing, unit)}.")
        return
    output.paragraph(trend.crossing.why_none or "")
    if trend.crossing.earliest is not None:
        output.paragraph(f"The earliest that it may: {_place(trend.crossing.earliest)}{unit}.")


def _interval(crossing: Crossing, unit: str) -> str:
    expected, earliest, latest = _places(crossing)
    span = f"from {earliest} on" if crossing.latest is None else f"{earliest} to {latest}"
    return f"{'on' if isinstance(crossing.expected, datetime) else 'at'} {expected}{unit} (90 % interval: {span})"


def _places(crossing: Crossing) -> list[str]:
    return [_place(each) for each in (crossing.expected, crossing.earliest, crossing.latest)]


def _place(place: Place | None) -> str:
    return moment(place).partition(" ")[0] if isinstance(place, datetime) else amount(place)
