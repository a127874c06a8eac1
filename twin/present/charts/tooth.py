"""A cut tooth's outline, and its root at close range."""

import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.base.arrays import Floats
from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FAIL, INK, METAL, MUTED, PASS, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Details = Mapping[str, Any]

ROUNDING_MM = 5e-4


def tooth_picture(details: Details) -> Picture:
    undercut = details["undercut"]
    root = f"undercut up to a diameter of {undercut['diameter_mm']:.2f} mm" if undercut["present"] else "not undercut"
    caption = f"The tooth as the tool cuts it, in the transverse section; its root is {root}."
    return Picture("tooth", "Tooth outline", caption, partial(_draw, details), 4.0, is_wide=True)


def _draw(details: Details, figure: "Figure") -> None:
    outline_mm = np.array(details["tooth_outline_mm"])
    whole, close = figure.subplots(1, 2, width_ratios=(5, 4))
    for axes in (whole, close):
        _tooth(axes, details, outline_mm)
    (left, bottom), (right, top) = outline_mm.min(axis=0), outline_mm.max(axis=0)
    height_mm = top - bottom
    whole.set(title="Whole tooth", xlim=(left, right), ylim=(bottom - 0.08 * height_mm, top + 0.15 * height_mm))
    whole.set_ylabel("From the gear's axis, mm")

    flank_mm = outline_mm[outline_mm[:, 0] > 0]
    x_mm, y_mm = flank_mm[np.abs(np.hypot(*flank_mm.T) - details["form_diameter_mm"] / 2).argmin()]
    half_mm = 0.18 * height_mm
    low_mm = y_mm - (0.8 if details["tip_diameter_mm"] < details["root_diameter_mm"] else 1.4) * half_mm
    title = "The undercut" if details["undercut"]["present"] else "Where the involute begins"
    close.set(title=title, xlim=(x_mm - half_mm, x_mm + half_mm), ylim=(low_mm, low_mm + 2.2 * half_mm))
    whole.indicate_inset((x_mm - half_mm, low_mm, 2 * half_mm, 2.2 * half_mm), edgecolor=MUTED)
    legend_below(figure, 2 if details["undercut"]["present"] else 3)


def _tooth(axes: "Axes", details: Details, outline_mm: Floats) -> None:
    is_ring = details["tip_diameter_mm"] < details["root_diameter_mm"]
    axes.fill(*np.vstack([outline_mm, 2 * is_ring * outline_mm[[-1, 0]]]).T, color=METAL, linewidth=0)
    axes.plot(*outline_mm.T, color=INK, zorder=3)
    circles: list[tuple[str, float, str, Any]] = [
        ("Reference", details["reference_diameter_mm"], MUTED, "-."),
        ("Base", details["base_diameter_mm"], ACCENT, "--"),
        ("Form", details["form_diameter_mm"], PASS, "-"),
    ]
    if details["undercut"]["present"]:
        undercut_mm = details["undercut"]["diameter_mm"]
        is_form = abs(undercut_mm - details["form_diameter_mm"]) < ROUNDING_MM
        if is_form:
            circles.pop()
        circles.append(("Form and undercut" if is_form else "Undercut", undercut_mm, FAIL, (0, (1, 1.5))))
        x_mm, y_mm = _undercut_mm(outline_mm, undercut_mm).T
        for side in (1, -1):
            axes.plot(side * x_mm, y_mm, color=FAIL, linewidth=3, solid_capstyle="butt", zorder=4, label="Undercut")
    angle_rad = np.linspace(-1, 1, 101) * min(2 * np.abs(np.arctan2(*outline_mm.T)).max(), math.pi / 2)
    for name, diameter_mm, colour, dashes in circles:
        x_mm, y_mm = diameter_mm / 2 * np.sin(angle_rad), diameter_mm / 2 * np.cos(angle_rad)
        width = 1.5 if colour == FAIL else 0.8
        axes.plot(x_mm, y_mm, color=colour, linestyle=dashes, linewidth=width, label=f"{name} ⌀ {diameter_mm:.3f} mm")
    axes.set(aspect="equal", xlabel="From the tooth's middle, mm")
    axes.grid(False)


def _undercut_mm(outline_mm: Floats, diameter_mm: float) -> Floats:
    """The right flank, from the tooth's narrowest angle up to where the involute begins."""
    radii_mm = np.hypot(*outline_mm.T)
    below_mm = outline_mm[(outline_mm[:, 0] > 0) & (radii_mm <= diameter_mm / 2 + ROUNDING_MM)]
    if not len(below_mm):
        return below_mm
    neck_mm = below_mm[np.arctan2(*below_mm.T).argmin()]
    return below_mm[np.hypot(*below_mm.T) >= np.hypot(*neck_mm)]
