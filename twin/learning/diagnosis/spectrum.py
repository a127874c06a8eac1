"""The orders in the pitch tables, and whose they are.

A table of z teeth samples the work's turn z times, so a wave of order n shows at its distance from the nearest multiple
of z: an index worm's 96 cycles appear as 24 on 60 teeth, and not at all on 48.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.pitch import Pitch
from twin.learning.diagnosis.answer import Peak, Spectrum
from twin.learning.diagnosis.explained import Explained
from twin.learning.diagnosis.remedies import known_of, listed
from twin.processes.job import AnyJob
from twin.verdict.phrases import amount

MOST_PEAKS = 6
LEAST_PEAK_UM, LEAST_OVER_MEDIAN = 0.8, 3
LEAST_PART = 0.3
MULTIPLES = {2: "twice", 3: "three times"}


def spectrum_of(job: AnyJob, pieces: Sequence[Explained], groups: Sequence[Sequence[str]]) -> Spectrum | None:
    """None without a pitch table."""
    tables_um = []
    for piece in pieces:
        columns_um = np.column_stack([piece.measured_um, piece.explained_um, *map(piece.sum_um, groups)])
        tables_um += [gauge.positions_um(columns_um) for gauge in piece.gauges if isinstance(gauge, Pitch)]
    if not tables_um or (teeth := len(tables_um[0])) < 4:
        return None
    waves_um = 4 * np.abs(np.fft.rfft(tables_um, axis=1))[:, 1:] / teeth
    waves_um[:, -1] /= 2 - teeth % 2
    measured_um, explained_um, *by_group_um = np.sqrt((waves_um**2).mean(axis=0)).T
    orders, peaks = pieces[0].fit.linear.orders, []
    for at in _peaks(measured_um):
        parts = sorted(zip((um[at] / measured_um[at] for um in by_group_um), groups, strict=True), reverse=True)
        is_explained = explained_um[at] > measured_um[at] / 2
        named = [
            name for part, group in parts if is_explained and part >= min(LEAST_PART, parts[0][0]) for name in group
        ]
        sources = [
            name for name in named if name not in orders or abs(alias(orders[name], teeth) - at - 1) < 1
        ] or named
        text = _whose(job, sources, orders, at + 1) if sources else _nobodys(job, orders, at + 1, teeth)
        peaks.append(Peak(order=at + 1, peak_to_peak_um=float(measured_um[at]), sources=sources, text=text))
    return Spectrum(measured_um=measured_um.round(2).tolist(), explained_um=explained_um.round(2).tolist(), peaks=peaks)


def alias(order: float, teeth: int) -> float:
    return abs(order - teeth * round(order / teeth))


def _peaks(waves_um: Floats) -> list[int]:
    """The places of the largest that stand above the noise, and above the order before, which may spill into them."""
    is_peak = waves_um > max(LEAST_PEAK_UM, LEAST_OVER_MEDIAN * float(np.median(waves_um)))
    is_peak[2:] &= waves_um[2:] > waves_um[1:-1]
    is_peak[2:-1] &= waves_um[2:-1] >= waves_um[3:]
    return [int(at) for at in np.argsort(-waves_um) if is_peak[at]][:MOST_PEAKS]


def _whose(job: AnyJob, sources: Sequence[str], orders: Mapping[str, float], seen: int) -> str:
    def said(name: str) -> str:
        is_folded = abs(orders.get(name, seen) - seen) >= 1
        return f"the {known_of(job, name).title}" + (f" (order {amount(orders[name], '')})" if is_folded else "")

    text = listed([said(name) for name in sources])
    return f"T{text[1:]}."


def _nobodys(job: AnyJob, orders: Mapping[str, float], seen: int, teeth: int) -> str:
    text = f"No source explains it. Its true order may also be {teeth - seen}, {teeth + seen} or higher."
    for multiple, word in MULTIPLES.items():
        near = [name for name, order in orders.items() if abs(alias(multiple * order, teeth) - seen) < 0.5]
        if titles := [f"the {known_of(job, name).title}" for name in near if name.startswith("machine.")][:3]:
            return f"{text} It fits {word} the order of {listed(titles, 'or')}."
    return text
