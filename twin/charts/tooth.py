"""A hobbed tooth's outline, and its root at close range."""

import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.arrays import Floats
from twin.charts.picture import Picture
from twin.charts.style import ACCENT, FAIL, INK, METAL, MUTED, PASS, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Details = Mapping[str, Any]


def tooth_picture(details: Details) -> Picture:
    undercut = details["undercut"]
    root = f"undercut up to a diameter of {undercut['diameter_mm']:.2f} mm" if undercut["present"] else "not undercut"
    caption = f"The tooth as the hob cuts it, in the transverse section; its root is {root}."
    return Picture("tooth", "Tooth outline", caption, partial(_draw, details), 4.0, is_wide=True)


def _draw(details: Details, figure: "Figure") -> None:
    outline_mm = np.array(details["tooth_outline_mm"])
    whole, close = figure.subplots(1, 2, width_ratios=(5, 4))
    for axes in (whole, close):
        _tooth(axes, details, outline_mm)
    (left, bottom), (right, top) = outline_mm.min(axis=0), outline_mm.max(axis=0)
    height_mm = top - bottom
    whole.set(title="Whole tooth", xlim=(left, right), ylim=(bottom - 0.08 * height_mm, top + 0.05 * height_mm))
    whole.set_ylabel("From the gear's axis, mm")

    flank_mm = outline_mm[outline_mm[:, 0] > 0]
    x_mm, y_mm = flank_mm[np.abs(np.hypot(*flank_mm.T) - details["form_diameter_mm"] / 2).argmin()]
    half_mm = 0.18 * height_mm
    low_mm = y_mm - 1.4 * half_mm
    title = "The undercut" if details["undercut"]["present"] else "Where the involute begins"
    close.set(title=title, xlim=(x_mm - half_mm, x_mm + half_mm), ylim=(low_mm, low_mm + 2.2 * half_mm))
    whole.indicate_inset((x_mm - half_mm, low_mm, 2 * half_mm, 2.2 * half_mm), edgecolor=MUTED)
    legend_below(figure, 3)


def _tooth(axes: "Axes", details: Details, outline_mm: Floats) -> None:
    axes.fill(*np.vstack([outline_mm, [0, 0]]).T, color=METAL, linewidth=0)
    axes.plot(*outline_mm.T, color=INK, zorder=3)
    circles = [
        ("Reference", details["reference_diameter_mm"], MUTED, "-."),
        ("Base", details["base_diameter_mm"], ACCENT, "--"),
        ("Form", details["form_diameter_mm"], PASS, "-"),
    ]
    if details["undercut"]["present"]:
        circles.append(("Undercut", details["undercut"]["diameter_mm"], FAIL, (0, (1, 1.5))))
        axes.plot(*_involute_mm(details, outline_mm).T, color=FAIL, linewidth=0.8, label="Involute, were it not cut")
    angle_rad = np.linspace(-1, 1, 101) * min(2 * np.abs(np.arctan2(*outline_mm.T)).max(), math.pi / 2)
    for name, diameter_mm, colour, dashes in circles:
        x_mm, y_mm = diameter_mm / 2 * np.sin(angle_rad), diameter_mm / 2 * np.cos(angle_rad)
        width = 2 if name == "Undercut" else 0.8
        axes.plot(x_mm, y_mm, color=colour, linestyle=dashes, linewidth=width, label=f"{name} ⌀ {diameter_mm:.3f} mm")
    axes.set(aspect="equal", xlabel="From the tooth's middle, mm")
    axes.grid(False)


def _involute_mm(details: Details, outline_mm: Floats) -> Floats:
    """From the base circle to the form circle, continued down from the middle of the right flank."""
    base_mm, form_mm = details["base_diameter_mm"] / 2, details["form_diameter_mm"] / 2
    flank_mm = outline_mm[outline_mm[:, 0] > 0]
    known_mm = flank_mm[np.abs(np.hypot(*flank_mm.T) - (form_mm + details["tip_diameter_mm"] / 2) / 2).argmin()]
    radius_mm = np.append(np.linspace(base_mm, form_mm, 30), np.hypot(*known_mm))
    pressure_rad = np.arccos(np.minimum(base_mm / radius_mm, 1))
    involute_rad = np.tan(pressure_rad) - pressure_rad
    angle_rad = math.atan2(*known_mm) + involute_rad[-1] - involute_rad
    return np.column_stack([radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad)])[:-1]
