"""The stress between a roller screw's threads."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FAIL, FORECAST, INK, legend_below

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Data = Mapping[str, Any]

LOOKS: dict[str, dict[str, Any]] = {"screw": {"color": ACCENT}, "nut": {"color": INK, "linestyle": "-."}}


def contact_picture(rating: Data, allowed_mpa: float | None) -> Picture:
    is_line = rating["contact_model"] == "line"
    where = "along the roller's contact line" if is_line else "over the roller's contact ellipse"
    caption = f"Hertz stress {where}, at most {rating['max_contact_stress_mpa']:.0f} MPa before any safety factor."
    draw = partial(_draw_lines if is_line else _draw_ellipses, rating["pairs"], allowed_mpa)
    return Picture("contact", "Contact stress", caption, draw, 3.3, is_wide=True)


def _draw_lines(pairs: Data, allowed_mpa: float | None, figure: "Figure") -> None:
    axes = figure.subplots()
    for partner, pair in pairs.items():
        points = np.arange(1, len(pair["stress_mpa"]) + 1)
        name = f"Against the {partner}, {pair['length_mm']:.3g} mm long"
        axes.plot(points, pair["stress_mpa"], marker="o", markersize=3, label=name, **LOOKS[partner])
    axes.set(xlabel="Point of the contact line", ylabel="Stress, MPa")
    axes.locator_params(axis="x", integer=True)
    _finish(figure, allowed_mpa)


def _draw_ellipses(pairs: Data, allowed_mpa: float | None, figure: "Figure") -> None:
    plan, section = figure.subplots(1, 2)
    angle_rad = np.linspace(0, 2 * np.pi, 181)
    for partner, pair in pairs.items():
        (long_mm, short_mm), peak_mpa = pair["half_axes_mm"], pair["max_contact_stress_mpa"]
        along_mm = long_mm * np.cos(angle_rad)
        name = f"Against the {partner}, {peak_mpa:.0f} MPa"
        plan.fill(along_mm, short_mm * np.sin(angle_rad), color=FORECAST, alpha=0.5, linewidth=0)
        plan.plot(along_mm, short_mm * np.sin(angle_rad), label=name, **LOOKS[partner])
        section.plot(along_mm[:91], peak_mpa * np.sin(angle_rad[:91]), **LOOKS[partner])
    plan.set_aspect("equal", adjustable="datalim")
    plan.set(title="Contact ellipse", xlabel="Long axis, mm", ylabel="Short axis, mm")
    section.set(title="Stress along the long axis", xlabel="Long axis, mm", ylabel="Stress, MPa")
    _finish(figure, allowed_mpa)


def _finish(figure: "Figure", allowed_mpa: float | None) -> None:
    axes = figure.axes[-1]
    if allowed_mpa is not None:
        axes.axhline(allowed_mpa, color=FAIL, linestyle="--", linewidth=1, label=f"Allowed, {allowed_mpa:g} MPa")
    axes.set_ylim(0, 1.05 * max(axes.get_ylim()[1], allowed_mpa or 0))
    legend_below(figure, 3)
