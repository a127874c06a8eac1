"""An error's readings with their forecast, and a setup's probability over time."""

from collections.abc import Mapping
from datetime import date, datetime
from functools import partial
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FAIL, FORECAST, INK, MARGINAL, MUTED, PASS, legend_below, say, shortened
from twin.verdict.conformity import FAIL_PROBABILITY
from twin.verdict.phrases import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Data = Mapping[str, Any]

USAGE = {"parts": "Parts cut", "hours": "Hours run", "days": "Days from the first record"}
MOST_NAMED_EVENTS = 12
NAME_WIDTH_SHARE = 0.025
MOST_ERROR_BARS = 300


def history_picture(forecast: BaseModel | Data) -> Picture:
    """One quantity's readings and their trend. `forecast` is an asset's forecast, as a model or as its fields."""
    data = _fields(forecast)
    quantity = label(data["quantity"])
    band = ", and the band in which nine in ten further readings are expected" if data["band"] else ""
    caption = f"The readings of {data['name']}'s {quantity} in {data['unit']}, each ± its standard deviation{band}."
    name = "history-" + data["quantity"].replace("_", "-")
    return Picture(name, quantity[:1].upper() + quantity[1:], caption, partial(_draw_history, data), 3.2)


def outlook_picture(outlook: BaseModel | Data) -> Picture:
    data = _fields(outlook)
    caption = "The probability that a part holds its tolerance, if nothing is sharpened, repaired or replaced."
    return Picture("outlook", "Outlook", caption, partial(_draw_outlook, data), 2.9)


def _fields(given: BaseModel | Data) -> Data:
    return given.model_dump(mode="json") if isinstance(given, BaseModel) else given


def _draw_history(data: Data, figure: "Figure") -> None:
    axes = figure.subplots()
    if not data["readings"]:
        say(axes, "Nothing has been measured yet.")
        return
    if data["band"]:
        usage, low, expected, high = _columns(data["band"], "usage", "low", "expected", "high")
        axes.fill_between(usage, low, high, color=FORECAST, linewidth=0, label="90 % band")
        axes.plot(usage, expected, color=ACCENT, label="Trend")
    _readings(axes, data["readings"])
    _events(axes, data["events"])
    if (limit := data.get("limit")) is not None:
        axes.axhline(limit, color=FAIL, linestyle="--", linewidth=1, label=f"Limit, {limit:g} {data['unit']}")
    quantity = shortened(label(data["quantity"]), 30).capitalize()
    axes.set(xlabel=USAGE[data["against"]], ylabel=f"{quantity}, {data['unit']}")
    legend_below(figure)


def _readings(axes: "Axes", readings: list[Data]) -> None:
    tame = [each for each in readings if not each["wild"]]
    for name, chosen, marker, colour, face in (
        ("Reading ± sd", [each for each in tame if each["current"]], "o", INK, INK),
        ("Before the last renewal", [each for each in tame if not each["current"]], "o", MUTED, "white"),
        ("Wild reading", [each for each in readings if each["wild"]], "X", FAIL, FAIL),
    ):
        if not chosen:
            continue
        is_crowded = len(chosen) > MOST_ERROR_BARS
        usage, values = _columns(chosen, "usage", "value")
        axes.errorbar(
            usage,
            values,
            yerr=None if is_crowded else [each["sd"] or 0 for each in chosen],
            fmt=marker,
            color=colour,
            markerfacecolor=face,
            markersize=(6 if marker == "X" else 3.5) / (1 + is_crowded),
            elinewidth=0.7,
            rasterized=is_crowded,
            label=name.removesuffix(" ± sd") if is_crowded else name,
        )


def _events(axes: "Axes", events: list[Data]) -> None:
    for event in events:
        axes.axvline(event["usage"], color=MUTED, linestyle=":", linewidth=1, label="Event")
    if len(events) > MOST_NAMED_EVENTS:
        return
    left, right = axes.get_xlim()
    # Events too close for a name each share one.
    groups: list[list[Data]] = []
    for event in sorted(events, key=lambda event: event["usage"]):
        if not groups or event["usage"] - groups[-1][-1]["usage"] > NAME_WIDTH_SHARE * (right - left):
            groups.append([])
        groups[-1].append(event)
    for group in groups:
        axes.annotate(
            shortened(", ".join(dict.fromkeys(event["kind"].replace("_", " ") for event in group)), 32),
            (group[-1]["usage"], 1),
            (3, -2),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            rotation=90,
            va="top",
            bbox={"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.7},
            color=MUTED,
        )


def _draw_outlook(data: Data, figure: "Figure") -> None:
    axes = figure.subplots()
    if not (points := data["points"]):
        say(axes, "There is no forecast to draw.")
        return
    is_dated = points[0]["on"] is not None

    def place(point: Data) -> Any:
        return (
            datetime.combine(date.fromisoformat(str(point["on"])), datetime.min.time()) if is_dated else point["parts"]
        )

    percent = [100 * point["probability"] for point in points]
    axes.plot([place(point) for point in points], percent, color=ACCENT, marker="o", markersize=3, zorder=3)
    passes, fails = 100 * data["pass_probability"], 100 * FAIL_PROBABILITY
    axes.axhline(passes, color=PASS, linestyle="--", linewidth=1, label=f"Pass from {passes:g} %")
    axes.axhline(fails, color=FAIL, linestyle=":", linewidth=1.2, label=f"Fail up to {fails:g} %")
    for turn, marker, colour in (("stops_passing", "D", MARGINAL), ("starts_failing", "s", FAIL)):
        if point := data.get(turn):
            when = f"on {point['on']}" if is_dated else f"after {point['parts']:,} parts"
            name = f"{turn.replace('_', ' ').capitalize()} {when}"
            axes.plot(place(point), 100 * point["probability"], marker, color=colour, zorder=4, label=name)
    axes.set(xlabel="Date" if is_dated else "Further parts cut", ylabel="Probability, %", ylim=(-4, 104))
    legend_below(figure, 2)


def _columns(rows: list[Data], *names: str) -> list[list[float]]:
    return [[row[name] for row in rows] for name in names]
