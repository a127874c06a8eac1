"""Shapes in a report that are no error source's, and that a fit must not force onto one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.learning.traces.lines import Line, Lines
from twin.processes.linear import Linear

FREE_UM = 1000.0
LOW_ORDERS = 4
MARK_HARMONICS = 3
TOOL_HARMONICS = 4
LEAST_MARK_SHARE = 0.1


@dataclass(frozen=True)
class Shapes:
    """Columns whose coefficients are drawn alike."""

    name: str
    columns: Floats
    sd_um: float
    is_learned: bool = True
    """Whether the piece's own points may set `sd_um` higher. It is then the least that is taken."""
    most_um: float = np.inf


# What no source explains on even a sound gear, as a standard deviation in µm. These are estimates.
LEAST_UM = {"pitch": 0.1, "slope": 0.15, "bow": 0.1, "edges": 0.1, "starts": 0.1}


def nuisance_shapes(lines: Lines, linear: Linear) -> Iterator[Shapes]:
    def on(chosen: list[Line], shapes: list[Floats]) -> Floats:
        """Each line has columns of its own."""
        ends = np.cumsum([0, *(len(each) for each in shapes)])
        columns = np.zeros((len(lines.deviations_um), ends[-1]))
        for line, each, first in zip(chosen, shapes, ends, strict=False):
            columns[line.rows, first : first + len(each)] = np.transpose(each)
        return columns

    yield Shapes("zero", on(lines.lines, [np.ones((1, len(line.along))) for line in lines.lines]), FREE_UM, False)
    if tables := lines.of_kind("pitch"):
        orders = np.arange(1, min(LOW_ORDERS, len(tables[0].along) // 4) + 1)
        yield Shapes("pitch waves", on(tables, [_waves(orders, line.along) for line in tables]), LEAST_UM["pitch"])
    for kind in ("profile", "helix"):
        if not (traces := lines.of_kind(kind)):
            continue
        curves = [np.polynomial.legendre.legvander(2 * line.along - 1, 3).T for line in traces]
        yield Shapes(f"{kind} slope", on(traces, [each[1:2] for each in curves]), LEAST_UM["slope"])
        yield Shapes(f"{kind} bow", on(traces, [each[2:] for each in curves]), LEAST_UM["bow"])
        own_um = [_marks_um(linear, line.rows) for line in traces]
        yield Shapes(f"{kind} own marks", on(traces, own_um), LEAST_MARK_SHARE)
        if (period := linear.marks_in_period) > 1:
            between = np.arange(1, period) / period
            waves = [_waves(between, linear.feeds[line.rows]) for line in traces]
            yield Shapes(f"{kind} starts", on(traces, waves), LEAST_UM["starts"])
    # The marks are one thread round the gear, so all traces show them at one phase. Its hand is that of the feed.
    if (is_traced := 1 - lines.mask("pitch")).any():
        for hand in (1, -1):
            yield Shapes(f"hand {hand} marks", (is_traced * _marks_um(linear, slice(None), hand)).T, LEAST_MARK_SHARE)
    # Single cutting edges that stand proud repeat with each turn of the tool, on every tooth alike.
    waves_um = _waves(np.arange(1, TOOL_HARMONICS + 1), linear.tool_turns).T
    by_side = [waves_um * (lines.places.side == side)[:, None] for side in (1, -1)]
    yield Shapes("edges", np.hstack(by_side), LEAST_UM["edges"])


def _waves(orders: Floats | Integers, turns: Floats) -> Floats:
    angles_rad = 2 * np.pi * np.outer(orders, turns)
    return np.vstack([np.cos(angles_rad), np.sin(angles_rad)])


def _marks_um(linear: Linear, rows: slice, hand: int = 1) -> Floats:
    """The parabolas k u², for u within ±½, have the harmonics k / (π n)²."""
    harmonics = np.arange(1, MARK_HARMONICS + 1)
    sizes_um = np.median(linear.mark_um[rows]) / (np.pi * harmonics) ** 2
    return np.tile(sizes_um, 2)[:, None] * _waves(harmonics, (linear.feeds - hand * linear.work_turns)[rows])
