"""Profile, helix and pitch charts, laid out as a gear checker prints them."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.characteristics import RUNOUT, SINGLE_PITCH, TOTAL_PITCH
from twin.inspection.pitch import Pitch, Runout
from twin.inspection.traces import FIGURES_OF, Trace
from twin.present.charts.picture import Picture
from twin.present.charts.specimen import Specimen
from twin.present.charts.style import ACCENT, BAND, FAIL, INK, MUTED, PASS, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ALONG = {"profile": "From root to tip, %", "helix": "From lower to upper face, %"}
MOST_BARS = 150
LEAST_SCALE_UM = 1.0


def trace_picture(specimen: Specimen, trace: str) -> Picture:
    """`trace` is profile or helix."""
    caption = (
        f"{trace.capitalize()} traces of left and right flanks on {specimen.in_words}; extra material is positive."
    )
    return Picture(trace, trace.capitalize(), caption, partial(_draw_traces, specimen, trace), 4.1, is_wide=True)


def pitch_picture(specimen: Specimen) -> Picture:
    caption = f"Single and cumulative pitch of both flanks, and runout, on {specimen.in_words}."
    return Picture("pitch", "Pitch and runout", caption, partial(_draw_pitch, specimen), 5.2, is_wide=True)


def _draw_traces(specimen: Specimen, kind: str, figure: "Figure") -> None:
    flanks, (total, _, slope) = specimen.flanks, FIGURES_OF[kind]
    traces = [trace for trace in flanks.gauges_of(Trace) if trace.kind == kind]
    traces.sort(key=lambda trace: (trace.points.flank, trace.points.tooth))
    limits_um = {each: specimen.limit_um(each) for each in FIGURES_OF[kind]}
    figures_um = [flanks.figures_of_part_um(trace) for trace in traces]
    ranges_um = (np.ptp(flanks.deviations_um[trace.points.rows]) for trace in traces)
    half_um = 0.6 * max(LEAST_SCALE_UM, limits_um[total] or 0, *ranges_um)
    tick_um = _round_below(0.8 * float(half_um))
    charts, tables = figure.subplots(2, len(traces), height_ratios=(5, 1), sharey="row")
    for chart, table, trace, found_um in zip(charts, tables, traces, figures_um, strict=True):
        _band(chart, limits_um[total], f"Tolerance band of {total.symbols[0]}", upright=True)
        _trace(chart, trace, flanks.deviations_um)
        chart.set(xlim=(-half_um, half_um), ylim=(0, 100), xlabel="µm")
        chart.set_title(f"{trace.points.flank.capitalize()} {trace.points.tooth}", loc="center")
        chart.set_xticks([-tick_um, 0, tick_um], [f"−{tick_um:g}", "0", f"{tick_um:g}"])
        chart.tick_params(labelsize=7.5)
        table.set_axis_off()
        for row, (each, value_um) in enumerate(found_um.items()):
            text = f"{value_um:z.1f}".replace("-", "−") + _mark(value_um, limits_um[each])
            _cell(table, 0.5, row, text, ha="center", **_emphasis(value_um, limits_um[each]))
    charts[0].set_ylabel(ALONG[kind])
    for row, (each, limit_um) in enumerate(limits_um.items()):
        _cell(tables[0], -0.05, row, f"{each.symbols[0]}, µm", ha="right", color=MUTED)
        if limit_um is not None:
            _cell(tables[-1], 1.05, row, f"{'±' if each is slope else '≤'} {limit_um:.4g}", color=MUTED)
    if any(_is_over(value, limits_um[each]) for found_um in figures_um for each, value in found_um.items()):
        charts[0].plot([], [], " ", label="✗ beyond its limit")
    legend_below(figure)


def _trace(axes: "Axes", trace: Trace, deviations_um: Floats) -> None:
    positions, line_um = trace.line_um(deviations_um)
    axes.plot(_centred(line_um), 100 * positions, color=ACCENT, linewidth=0.9, label="Trace")
    ends = positions[[0, -1]]
    mean_um = trace.mean_line_um(deviations_um, ends) - (line_um.max() + line_um.min()) / 2
    axes.plot(mean_um, 100 * ends, color=INK, linewidth=0.6, linestyle="-.", label="Mean line")


def _round_below(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max((step for step in (2, 3, 4, 5, 8) if step * decade <= value), default=1)


def _cell(axes: "Axes", x: float, row: int, text: str, **look: Any) -> None:
    axes.text(x, 0.85 - 0.35 * row, text, va="center", transform=axes.transAxes, **look)


def _draw_pitch(specimen: Specimen, figure: "Figure") -> None:
    flanks = specimen.flanks
    panels = figure.subplot_mosaic([["left", "right"], ["left sum", "right sum"], ["runout", "runout"]])
    single_limit_um, total_limit_um = specimen.limit_um(SINGLE_PITCH), specimen.limit_um(TOTAL_PITCH)
    for pitch in flanks.gauges_of(Pitch):
        flank, positions_um = pitch.points.flank, pitch.positions_um(flanks.deviations_um)[:, 0]
        steps_um = positions_um - np.roll(positions_um, 1)
        _band(panels[flank], single_limit_um and 2 * single_limit_um, "Tolerance band")
        _by_tooth(panels[flank], steps_um, bars=True)
        _headline(panels[flank], f"Single, {flank}: fp", float(np.abs(steps_um).max()), single_limit_um)
        _spread(panels[f"{flank} sum"], f"Cumulative, {flank}: Fp", positions_um, total_limit_um)
    balls_um = flanks.gauges_of(Runout)[0].balls_um(flanks.deviations_um)[:, 0]
    _spread(panels["runout"], "Runout: Fr", balls_um, specimen.limit_um(RUNOUT))
    panels["runout"].set_xlabel("Gap")
    for pair in (("left", "right"), ("left sum", "right sum"), ("runout",)):
        half_um = max(LEAST_SCALE_UM / 2, *(abs(end) for name in pair for end in panels[name].get_ylim()))
        for name in pair:
            panels[name].set_ylim(-1.08 * half_um, 1.08 * half_um)
    legend_below(figure)


def _spread(axes: "Axes", title: str, values_um: Floats, limit_um: float | None) -> None:
    _band(axes, limit_um, "Tolerance band")
    _by_tooth(axes, _centred(values_um), bars=False)
    _headline(axes, title, float(np.ptp(values_um)), limit_um)


def _by_tooth(axes: "Axes", values_um: Floats, *, bars: bool) -> None:
    teeth = np.arange(1, len(values_um) + 1)
    if bars and len(teeth) <= MOST_BARS:
        axes.bar(teeth, values_um, 0.7, color=ACCENT, linewidth=0)
        axes.axhline(0, color=ACCENT, linewidth=0.5)
    else:
        axes.plot(teeth, values_um, color=ACCENT, drawstyle="steps-mid", linewidth=1)
    axes.set(xlim=(0.5, len(teeth) + 0.5), xlabel="Tooth", ylabel="µm")
    axes.locator_params(axis="x", integer=True)


def _headline(axes: "Axes", title: str, value_um: float, limit_um: float | None) -> None:
    against = "" if limit_um is None else f", limit {limit_um:.4g} µm"
    text = f"{title} {value_um:.1f} µm{against}{_mark(value_um, limit_um)}"
    axes.set_title(text, size=8.5, **_emphasis(value_um, limit_um))


def _band(axes: "Axes", width_um: float | None, label: str, *, upright: bool = False) -> None:
    if width_um is None:
        return
    span, line = (axes.axvspan, axes.axvline) if upright else (axes.axhspan, axes.axhline)
    span(-width_um / 2, width_um / 2, color=BAND, linewidth=0, zorder=0)
    for edge_um in (-width_um / 2, width_um / 2):
        line(edge_um, color=PASS, linewidth=0.7, linestyle="--", label=label)


def _centred(values_um: Floats) -> Floats:
    """A total is a range, so a trace is within its limit just where, so placed, it lies within the band."""
    return values_um - (values_um.max() + values_um.min()) / 2


def _is_over(value_um: float, limit_um: float | None) -> bool:
    return limit_um is not None and abs(value_um) > limit_um


def _mark(value_um: float, limit_um: float | None) -> str:
    return " ✗" if _is_over(value_um, limit_um) else ""


def _emphasis(value_um: float, limit_um: float | None) -> dict[str, Any]:
    return {"color": FAIL, "weight": "bold"} if _is_over(value_um, limit_um) else {"color": INK}
