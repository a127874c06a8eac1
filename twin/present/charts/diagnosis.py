"""A piece's measured chart with the explained one drawn over it, and the spectrum of the pitch tables."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from twin.learning.diagnosis.answer import Blemish, Curve, Piece, Spectrum
from twin.present.charts.picture import Picture
from twin.present.charts.style import ACCENT, FAIL, INK, MARGINAL, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TITLES = {"pitch": "Cumulative pitch", "profile": "Profile", "helix": "Helix"}
ALONG = {"pitch": "Tooth", "profile": "Roll length, mm", "helix": "Height from the lower face, mm"}
MOST_TEETH = 4
# Large enough to be read on a phone.
LETTERS_PT = 12


def piece_pictures(piece: Piece, number: int) -> Iterator[Picture]:
    for kind, title in TITLES.items():
        curves = [curve for curve in piece.curves if curve.kind == kind]
        flanks = [each[:MOST_TEETH] for flank in ("left", "right") if (each := [c for c in curves if c.flank == flank])]
        if not flanks:
            continue
        panels = [[each[0] for each in flanks]] if kind == "pitch" else flanks
        spots = [each for each in piece.blemishes if each.kind == kind]
        sense = "in the direction of counting" if kind == "pitch" else "with extra material upwards"
        caption = f"{title} of {piece.name} in µm, {sense}: as measured, and as the causes explain it."
        height_in = max(1.3 + 1.15 * max(map(len, panels)), 4.2)
        yield Picture(f"{kind}-{number}", title, caption, partial(_draw_curves, panels, spots), height_in)


def spectrum_picture(spectrum: Spectrum) -> Picture:
    caption = "The waves in the pitch tables, peak to peak, by their cycles in one turn of the gear."
    return Picture("spectrum", "Order spectrum", caption, partial(_draw_spectrum, spectrum), 3.6)


def _draw_curves(panels: Sequence[Sequence[Curve]], spots: Sequence[Blemish], figure: "Figure") -> None:
    """`panels` holds a column of curves for each entry."""
    grid = figure.subplots(max(map(len, panels)), len(panels), sharex=True, sharey=True, squeeze=False)
    for column, curves in zip(grid.T, panels, strict=True):
        for axes, curve in zip(column, curves, strict=False):
            _draw_curve(axes, curve, spots)
        for axes in column[len(curves) :]:
            axes.set_axis_off()
        column[len(curves) - 1].set_xlabel(ALONG[curves[0].kind], size=LETTERS_PT)
    _finish(figure)


def _draw_curve(axes: "Axes", curve: Curve, spots: Sequence[Blemish]) -> None:
    axes.plot(curve.positions, curve.measured_um, ".-", color=ACCENT, linewidth=0.6, markersize=4, label="Measured")
    axes.plot(curve.positions, curve.explained_um, color=MARGINAL, linewidth=1.4, label="Explained")
    tooth = f", tooth {curve.tooth}" if curve.tooth else ""
    axes.set_title(f"{curve.flank.capitalize()} flank{tooth}", size=LETTERS_PT)
    for spot in spots:
        if spot.flank == curve.flank and curve.tooth in (None, spot.tooth):
            at = spot.tooth if spot.position_mm is None else spot.position_mm
            um = np.interp(at, curve.positions, curve.measured_um)
            axes.plot(at, um, "o", color=FAIL, fillstyle="none", markersize=12, label="Stands out")


def _draw_spectrum(spectrum: Spectrum, figure: "Figure") -> None:
    axes, orders = figure.subplots(), np.arange(1, len(spectrum.measured_um) + 1)
    axes.bar(orders, spectrum.measured_um, 0.7, color=ACCENT, linewidth=0, label="Measured")
    axes.plot(orders, spectrum.explained_um, "o", color=MARGINAL, markeredgecolor="white", label="Explained")
    for peak in spectrum.peaks:
        top_um = max(peak.peak_to_peak_um, spectrum.explained_um[peak.order - 1])
        colour = INK if peak.sources else FAIL
        where: dict[str, Any] = {"xytext": (0, 4), "textcoords": "offset points"}
        axes.annotate(str(peak.order), (peak.order, top_um), ha="center", color=colour, size=LETTERS_PT, **where)
    # Order 1 is often thirty times the others.
    axes.set_yscale("symlog", linthresh=1)
    highest_um = 1.8 * max(1, *spectrum.measured_um, *spectrum.explained_um)
    ticks_um = [um for um in (0, 1, 3, 10, 30, 100, 300, 1000) if um < highest_um]
    axes.set_yticks(ticks_um, map(str, ticks_um))
    axes.set_ylim(0, highest_um)
    axes.set_xlabel("Order", size=LETTERS_PT)
    axes.locator_params(axis="x", integer=True)
    _finish(figure)


def _finish(figure: "Figure") -> None:
    for axes in figure.axes:
        axes.tick_params(labelsize=LETTERS_PT - 1)
    figure.supylabel("µm", size=LETTERS_PT)
    legend_below(figure, letters_pt=LETTERS_PT)
