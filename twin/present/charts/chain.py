"""A kinematic chain, gear by gear."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.base.problems import NotFoundError, suggest
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.specs import Gearing, Step
from twin.machines.trains.train import Sets, lay_out
from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FORECAST, GRID, INK, METAL, MUTED, legend_below
from twin.processes.registry import parse_asset

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PER_ROW = 8
ROW_IN = 1.2
ROW_STEP = 1.45
RADIUS = 0.27
MOST_DRAWN_TEETH = 28
ROUND_KINDS = ("spur", "internal", "bevel", "worm_wheel", "change")


@dataclass(frozen=True)
class Stop:
    name: str
    kind: str
    size: str
    share: float | None
    meshes: bool = False
    """With the one before it. Otherwise the two turn together."""


def chain_picture(
    machine: Mapping[str, Any], chain: str, shares: Mapping[str, float] | None = None, *, sets: Sets | None = None
) -> Picture:
    """`shares` run from 0 to 1, by gear; a change gear's is under its place, such as index_a.

    `sets` holds the change gears in each slot. A slot without any is drawn as one box.
    """
    spec = parse_asset("machine", machine, at="machine")
    chains = spec.chains if isinstance(spec, GearedMachine) else {}
    if not isinstance(spec, GearedMachine) or chain not in chains:
        raise NotFoundError("chain", f"the machine has no chain {chain!r:.60}; {suggest(chain, chains)}")
    return train_picture(spec, chain, shares, sets=sets)


def train_picture(
    trains: Gearing, chain: str, shares: Mapping[str, float] | None = None, *, sets: Sets | None = None
) -> Picture:
    """As `chain_picture`, for a chain that connects and need not be complete."""
    stops = stops_of(trains, chain, shares or {}, sets or {})
    each = "each gear's teeth and its share of the chain's error" if shares else "each gear's teeth"
    caption = f"The {chain} chain from input to output, with {each}."
    height_in = 0.4 + ROW_IN * math.ceil(len(stops) / PER_ROW)
    return Picture(f"chain-{chain}", f"{chain.capitalize()} chain", caption, partial(_draw, stops), height_in, True)


def checked_chain_picture(machine: Mapping[str, Any], chain: str, ranking: Sequence[Mapping[str, Any]]) -> Picture:
    """A chain's picture with a check's change gears and shares. `ranking` is its details.chains.NAME.gears."""
    sets: dict[str, list[int]] = {}
    for row in sorted(ranking, key=lambda row: row["place"]):
        if row["place"] != row["gear"]:
            sets.setdefault(row["place"].rpartition("_")[0], []).append(row["teeth"])
    shares = {row["place"]: row["share"] for row in ranking}
    return chain_picture(machine, chain, shares if any(shares.values()) else None, sets=sets)


def stops_of(machine: Gearing, chain: str, shares: Mapping[str, float], sets: Sets) -> list[Stop]:
    powers = lay_out(machine, chain, {}).slots

    def gear(name: str) -> Stop:
        spec = machine.gears[name]
        size = f"{float(spec.exact_lead_mm):.4g} mm" if spec.kind == "leadscrew" else str(spec.teeth or "rack")
        return Stop(name, spec.kind, size, shares.get(name))

    def of_step(step: Step) -> Iterator[Stop]:
        name = step.through or ""
        if name in powers and name not in sets:
            known = [shares[place] for letter in "abcdef" if (place := f"{name}_{letter}") in shares]
            yield Stop(f"{name} change gears", "slot", "a/b", sum(known) if known else None)
        elif name in powers:
            places = [(f"{name}_{letter}", teeth) for letter, teeth in zip("abcdef", sets[name], strict=False)]
            for at, (place, teeth) in enumerate(places[:: powers[name]]):
                yield Stop(place, "change", str(teeth), shares.get(place), meshes=at % 2 == 1)
        else:
            stage = machine.differentials.get(name)
            names = stage.gears if stage else step.gears or [name]
            stepped_planet = 2 if stage and len(names) == 4 else 0
            yield from (replace(gear(each), meshes=at not in (0, stepped_planet)) for at, each in enumerate(names))

    stops: list[Stop] = []
    for stop in (stop for step in machine.chains[chain].steps for stop in of_step(step)):
        if not stops or stops[-1].name != stop.name:
            stops.append(stop)
    return stops


def _draw(stops: Sequence[Stop], figure: "Figure") -> None:
    axes = figure.subplots()
    rows = math.ceil(len(stops) / PER_ROW)
    axes.set(aspect="equal", xlim=(-0.65, PER_ROW - 0.35), ylim=(-ROW_STEP * (rows - 1) - 1, 0.4))
    axes.set_axis_off()
    largest = max(stop.share or 0 for stop in stops)
    for number, stop in enumerate(stops):
        row, x = divmod(number, PER_ROW)
        y = -ROW_STEP * row
        if number:
            _link(axes, x, y, meshes=stop.meshes)
        _symbol(axes, stop, x, y, leads=bool(largest) and stop.share == largest)
        name = textwrap.fill(stop.name.replace("_", " "), 13, max_lines=2, placeholder="…")
        axes.text(x, y - 0.33, name, ha="center", va="top", size=7.5, color=MUTED, linespacing=1.05)
        if stop.share is not None:
            _share(axes, stop.share, x, y - 0.7)
    if any(stop.kind in ("change", "slot") for stop in stops):
        axes.plot([], [], "o", markersize=8, color=INK, markerfacecolor="white", label="Change gear")
    legend_below(figure)


def _link(axes: "Axes", x: int, y: float, *, meshes: bool) -> None:
    look: dict[str, Any] = {"color": MUTED, "linewidth": 2.2, "label": "One shaft", "zorder": 1}
    if meshes:
        look |= {"color": INK, "linewidth": 1, "linestyle": (0, (1.5, 1.5)), "label": "In mesh"}
    if x:
        axes.plot([x - 1, x], [y, y], **look)
        return
    for start, end, height in ((PER_ROW - 1, PER_ROW - 0.5, y + ROW_STEP), (0, -0.55, y)):
        axes.plot([start, end], [height, height], **look)
        axes.plot(end, height, ">", color=MUTED, markersize=6)


def _symbol(axes: "Axes", stop: Stop, x: float, y: float, *, leads: bool) -> None:
    if stop.kind in ROUND_KINDS:
        teeth = min(max(int(stop.size) // 2, 10), MOST_DRAWN_TEETH)
        radius = RADIUS * np.tile([1, 1, 0.87, 0.87], teeth)
        outline = radius * np.exp(2j * np.pi * np.arange(4 * teeth) / (4 * teeth))
    elif stop.kind == "slot":
        outline = RADIUS * np.exp(2j * np.pi * np.arange(48) / 48)
    else:
        top = np.linspace(-0.32, 0.32, 15) + 1j * (0.15 + 0.05 * (np.arange(15) % 2))
        outline = np.append(top, [0.32 - 0.15j, -0.32 - 0.15j] if stop.kind == "rack" else -top)
    face = "white" if stop.kind in ("change", "slot") else FORECAST if leads else METAL
    axes.fill(x + outline.real, y + outline.imag, facecolor=face, edgecolor=INK, linewidth=0.8 + 0.7 * leads, zorder=2)
    axes.text(x, y - 0.01, stop.size, ha="center", va="center", size=8 if len(stop.size) < 5 else 7, weight="bold")


def _share(axes: "Axes", share: float, x: float, y: float) -> None:
    for length, colour in ((1, GRID), (share, ACCENT)):
        axes.plot([x - 0.38, x - 0.38 + 0.76 * length], [y, y], color=colour, linewidth=4, solid_capstyle="butt")
    is_small = share < 0.01
    text = "<1 %" if is_small else f"{100 * share:.0f} %"
    axes.text(x, y - 0.08, text, ha="center", va="top", size=8, color=MUTED if is_small else INK)
