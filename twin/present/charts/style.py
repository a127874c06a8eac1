"""Colours, and the marks that several pictures share."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#1c2530"
MUTED = "#5b6773"
GRID = "#dde2e7"
ACCENT = "#1f5f8b"
PASS = "#1e7a46"
MARGINAL = "#9a6200"
FAIL = "#b3261e"
BAND = "#e6f1ea"
METAL = "#e9eef3"
FORECAST = "#d9e6ef"


def legend_below(figure: "Figure", columns: int = 4, letters_pt: float | None = None) -> None:
    """A legend under the figure, with one entry for each label, however many curves and panels carry it."""
    entries = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, fontsize=letters_pt)


def say(axes: "Axes", text: str) -> None:
    """Write a sentence in place of a chart that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, ha="center", va="center", color=MUTED, transform=axes.transAxes)


def shortened(text: str, most: int) -> str:
    """The text cut to `most` characters, on one line, and without the control characters that XML forbids."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return plain if len(plain) <= most else plain[: most - 1] + "…"
