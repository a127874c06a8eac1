"""A worm's error map, and the lines of a worm wheel's meshing."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FAIL, INK, MARGINAL, MUTED, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Data = Mapping[str, Any]

LEAST_SCALE_UM = 0.5
LINES: dict[str, dict[str, Any]] = {
    "blank": {"color": INK, "label": "Wheel blank"},
    "tip": {"color": MUTED, "label": "Hob's tip, wheel's root"},
    "root": {"color": MUTED, "label": "Hob's tip, wheel's root"},
    "flank_end": {"color": MUTED, "linestyle": ":", "label": "End of the hob's flank"},
    "limit_line": {"color": MARGINAL, "linestyle": "--", "linewidth": 1.6, "label": "Limit line"},
    "singular_points": {"color": FAIL, "linestyle": "", "marker": "x", "markersize": 4, "label": "Undercut"},
    "knots": {"color": INK, "linestyle": "", "marker": "o", "markerfacecolor": "white", "label": "Knot"},
}


def error_map_picture(flank: Data) -> Picture:
    caption = (
        f"The error along the normal of both flanks, from {flank['min_um']:z.1f} to {flank['max_um']:z.1f} µm "
        "with every source at its central value; dashed contours mark missing material."
    ).replace(" -", " −")
    return Picture("error-map", "Flank error map", caption, partial(_draw_map, flank["map"]), 4.0, is_wide=True)


def meshing_picture(meshing_mm: Data) -> Picture:
    undercut = "crosses mark where it is undercut" if meshing_mm["wheel"]["singular_points"] else "it is not undercut"
    caption = f"Where hob and wheel touch as one flank is cut, at even steps of the hob's turn; {undercut}."
    return Picture("meshing", "Contact and limit lines", caption, partial(_draw_meshing, meshing_mm), 5.6, is_wide=True)


def _draw_map(chart: Data, figure: "Figure") -> None:
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.ticker import MaxNLocator

    maps_um = {side: np.array(chart[f"facing_{side}_um"]).T for side in ("headstock", "tailstock")}
    reach_um = max(LEAST_SCALE_UM, *(np.abs(errors_um).max() for errors_um in maps_um.values()))
    levels_um = np.array(MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(-reach_um, reach_um))
    colours = LinearSegmentedColormap.from_list("error", ["#5b93ba", "white", "#cf9a3c"])
    panels = figure.subplots(2, sharex=True)
    for axes, (side, errors_um) in zip(panels, maps_um.items(), strict=True):
        grid = (chart["travel_mm"], chart["diameter_mm"], errors_um)
        filled = axes.contourf(*grid, levels_um, cmap=colours)
        if len(crossed_um := levels_um[(levels_um > errors_um.min()) & (levels_um < errors_um.max())]):
            dashes = ["dashed" if level_um < 0 else "solid" for level_um in crossed_um]
            axes.contour(*grid, crossed_um, colors=INK, linewidths=0.45, linestyles=dashes)
            for at, marker, name in ((errors_um.argmax(), "^", "Highest"), (errors_um.argmin(), "v", "Lowest")):
                row, column = divmod(int(at), errors_um.shape[1])
                place_mm = chart["travel_mm"][column], chart["diameter_mm"][row]
                axes.plot(*place_mm, marker, color=INK, markeredgecolor="white", ms=8, clip_on=False, label=name)
        title = f"Facing the {side}: {errors_um.min():z.1f} to {errors_um.max():z.1f} µm".replace("-", "−")
        axes.set(title=title, ylabel="Diameter, mm")
    panels[-1].set_xlabel("Along the thread from mid-length, mm")
    figure.colorbar(filled, ax=panels, label="Extra material, µm", aspect=30, pad=0.02)
    step = f"every {levels_um[1] - levels_um[0]:g} µm"
    panels[-1].plot([], [], color=INK, linewidth=0.6, label=f"Contour, {step}")
    panels[-1].plot([], [], "--", color=INK, linewidth=0.6, label="Missing material")
    legend_below(figure)


def _draw_meshing(meshing_mm: Data, figure: "Figure") -> None:
    hob, wheel = figure.subplots(2, sharex=True)
    _view(hob, meshing_mm["hob"])
    _view(wheel, meshing_mm["wheel"])
    hob.set(title="On the hob, seen along its axis", ylabel="From the hob's axis, mm")
    # The hob stands above the wheel in both views.
    hob.invert_yaxis()
    wheel.set(title="On the wheel's flank", xlabel="From the mid-plane, mm", ylabel="Wheel radius, mm")
    legend_below(figure)


def _view(axes: "Axes", view_mm: Data) -> None:
    for line_mm in view_mm["contact_lines"]:
        axes.plot(*_broken(line_mm), color=ACCENT, linewidth=0.9, label="Contact line")
    for name, look in LINES.items():
        if points_mm := view_mm.get(name):
            axes.plot(*np.transpose(points_mm), **look)


def _broken(line_mm: list[list[float]]) -> Any:
    """A line's points, with a gap wherever it leaves the blank and so skips sections."""
    points_mm = np.array(line_mm)
    steps_mm = np.abs(np.diff(points_mm[:, 0]))
    gaps = np.flatnonzero(steps_mm > 2.5 * (np.median(steps_mm) if len(steps_mm) else 0)) + 1
    return np.insert(points_mm, gaps, np.nan, axis=0).T
