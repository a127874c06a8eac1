"""What no source explains: shapes that are left, and single spots such as a burr."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from twin.learning.diagnosis.answer import Blemish, Leftover
from twin.learning.diagnosis.effects import worst_effect
from twin.learning.diagnosis.explained import Explained
from twin.learning.traces.lines import Line
from twin.learning.traces.piece import KINDS
from twin.verdict.phrases import amount

# A blemish stands out by so much, and by so many times the scatter.
LEAST_BLEMISH_UM, LEAST_OVER_SCATTER = 2.5, 6
# More spots than this on a piece's lines of one kind are a pattern.
MOST_BLEMISHES = 3
# Within this share of either end, a trace may run onto a chamfer.
END_SHARE = 0.05


def leftovers_of(pieces: Sequence[Explained], limits_um: Mapping[str, float]) -> Iterator[Leftover]:
    for kind in KINDS:
        masks = [(piece, mask) for piece in pieces if (mask := piece.fit.lines.mask(kind)).any()]
        if masks:
            figures_um = [piece.figures_um([mask * piece.leftover_um]) for piece, mask in masks]
            scatter_um = np.mean([piece.fit.noise_um[mask > 0].mean() for piece, mask in masks])
            yield Leftover(kind=kind, effect=worst_effect(figures_um, 0, limits_um), scatter_um=float(scatter_um))


def blemishes_of(piece: Explained) -> Iterator[Blemish]:
    for kind in KINDS:
        found = [each for line in piece.fit.lines.of_kind(kind) for each in _on_line(piece, line)]
        yield from found if len(found) <= MOST_BLEMISHES else ()


def _on_line(piece: Explained, line: Line) -> Iterator[Blemish]:
    fit, places = piece.fit, piece.fit.lines.places
    residuals_um = fit.residuals_um[line.rows]
    # The cusp between two feed marks is sharper than the fit draws it.
    cusp_um = float(np.median(fit.linear.mark_um[line.rows])) / 4
    least_um = max(LEAST_BLEMISH_UM, LEAST_OVER_SCATTER * fit.noise_um[line.rows][0], cusp_um)
    standing_out = np.flatnonzero(np.abs(residuals_um) > least_um)
    if line.kind != "pitch":
        inner = standing_out[np.abs(line.along[standing_out] - 0.5) < 0.5 - END_SHARE]
        standing_out = inner[np.argsort(np.abs(residuals_um[inner]))][-1:]
    for at in standing_out:
        row, height_um = line.rows.start + at, float(residuals_um[at])
        tooth, flank = int(places.tooth[row]), line.points.flank
        position_mm, where = None, "in the pitch table"
        if line.kind != "pitch":
            along_mm, along = (
                (places.roll_mm, "roll length") if line.kind == "profile" else (places.height_mm, "height")
            )
            position_mm = float(along_mm[row])
            where = f"at a {along} of {amount(position_mm, 'mm')}"
        looks = (
            "proud {}. That looks like a burr or dirt: clean it, and measure again."
            if height_um > 0
            else "low {}. That looks like a dent, or the score of a chip."
        )
        text = f"The {flank} flank of tooth {tooth} stands {amount(abs(height_um), 'µm')} {looks.format(where)}"
        yield Blemish(kind=line.kind, flank=flank, tooth=tooth, position_mm=position_mm, height_um=height_um, text=text)
