"""A picture that is drawn only when its file is asked for."""

import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from twin.present.charts.style import ACCENT, GRID, INK, MUTED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH_IN = 7.0
SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "lines.color": ACCENT,
    "lines.linewidth": 1.3,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "date.converter": "concise",
    "svg.hashsalt": "machine-twin",
}

# matplotlib's settings and font cache belong to the whole process.
_drawing = threading.Lock()


@dataclass(frozen=True)
class Picture:
    name: str
    """A slug, unique among a result's pictures."""
    title: str
    caption: str
    """One sentence, which also serves as alt text."""
    draw: Callable[["Figure"], None]
    height_in: float = 3.4
    is_wide: bool = False
    """It needs a page's full width. The others stay legible two abreast."""

    def svg(self) -> str:
        """The picture as SVG, the same text each time. Letters are outlines, so it needs no font."""
        text = self._file("svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))).decode()
        return text[text.index("<svg") :]

    def png(self, dots_per_in: int = 200) -> bytes:
        return self._file("png", dpi=dots_per_in)

    def _file(self, file_format: str, **options: Any) -> bytes:
        with _drawing:
            import matplotlib
            from matplotlib.figure import Figure

            stream = io.BytesIO()
            with matplotlib.rc_context(SETTINGS):
                figure = Figure((WIDTH_IN, self.height_in), facecolor="white", layout="constrained")
                self.draw(figure)
                figure.savefig(stream, format=file_format, **options)
        return stream.getvalue()
