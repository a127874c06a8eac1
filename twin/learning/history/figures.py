"""Which figures of the stored pieces still speak for today's sources, beside what the traces show."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from twin.inspection.figures import Figure, worst_of
from twin.inspection.report import Report
from twin.learning.figures.features import figures_of
from twin.learning.figures.pieces import Figured
from twin.learning.figures.series import FLOOR_UM
from twin.learning.history.timeline import Piece, Timeline
from twin.learning.traces.lines import LEAST_TRACE_POINTS

# Estimates. So many pieces in a row, each this many times the earlier median and above this share of the earlier
# ones, show that something has changed.
LEAST_IN_A_ROW, JUMP, ABOVE_SHARE = 2, 1.5, 0.9
# A piece's traces show a source if one of its usual size would stand out by so many standard deviations.
LEAST_SIGNAL = 2


def still_speaking(timeline: Timeline, sharp: Collection[str]) -> dict[int, Figured]:
    """By piece, newest first. `sharp` are the terms that traces have fixed closely, whatever older figures say."""
    figures = _since_jumps(timeline)
    found, shown_since = {}, set[str]()
    for piece in timeline.pieces:
        if kept := figures[piece.id]:
            spans = dict.fromkeys(shown_since, "before traces") | timeline.spans(piece)
            report = Report.model_construct(figures=kept)
            found[piece.id] = Figured(report, timeline.model(piece), spans, timeline.weight(piece))
        shown_since |= _shown(timeline, piece) & set(sharp)
    return found


def to_explain(timeline: Timeline) -> list[Figured]:
    """Every piece with its whole report, but for printed figures from before a jump."""
    figures, found = _since_jumps(timeline), []
    for piece in timeline.pieces:
        report = piece.report
        if not report.has_points:
            report = report.model_copy(update={"figures": figures[piece.id]})
        found.append(Figured(report, timeline.model(piece), timeline.spans(piece), timeline.weight(piece)))
    return found


def _not_traced(timeline: Timeline, piece: Piece) -> list[Figure]:
    """A piece with profile traces may still have its total pitch as a figure alone."""
    report = piece.report
    if not piece.evidence:
        return figures_of(report, timeline.model(piece))
    traced = {each.kind for each in report.traces if len(each.evaluated()[0]) >= LEAST_TRACE_POINTS}
    fitted = {kind: kind in traced for kind in ("profile", "helix")}
    has_pitch = bool(report.pitch_um.left or report.pitch_um.right)
    return [each for each in report.figures if not fitted.get(each.characteristic.partition("_")[0], has_pitch)]


def _shown(timeline: Timeline, piece: Piece) -> set[str]:
    """The terms whose present value shows in the piece's traces."""
    if not (evidence := piece.evidence):
        return set()
    usual = timeline.model(piece).usual
    signals = {
        name: evidence.information[at, at].trace() * usual.get(name, 0) ** 2 for name, at in evidence.rows.items()
    }
    return {name for name, signal in signals.items() if signal > LEAST_SIGNAL**2} - timeline.spans(piece).keys()


def _since_jumps(timeline: Timeline) -> dict[int, list[Figure]]:
    """By piece: the figures that no trace stands for, less those that newer pieces of the part have left far behind."""
    figures, runs = {each.id: _not_traced(timeline, each) for each in timeline.pieces}, defaultdict(list)
    for piece in timeline.pieces:
        for name, um in worst_of(figures[piece.id]).items():
            runs[timeline.model(piece).job.part.model_dump_json(), name].append((piece.id, abs(um) + FLOOR_UM))
    for (_, name), run in runs.items():
        for piece_id, _ in run[_count_since_jump([um for _, um in run]) :]:
            figures[piece_id] = [each for each in figures[piece_id] if each.characteristic != name]
    return figures


def _count_since_jump(figures_um: Sequence[float]) -> int:
    """How many of these, newest first, have come since a jump upwards. All, if there was none."""
    counts = []
    for count in range(LEAST_IN_A_ROW, len(figures_um) - LEAST_IN_A_ROW + 1):
        least_um, earlier_um = min(figures_um[:count]), figures_um[count:]
        usual_um, high_um = np.quantile(earlier_um, [0.5, ABOVE_SHARE], method="lower")
        if least_um > max(JUMP * usual_um, high_um):
            counts.append(count)
    return max(counts, default=len(figures_um))
