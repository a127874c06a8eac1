"""The flank that the deepest strokes leave.

Slow errors act at a point's own stroke. The drives' cyclic errors change so fast that a neighbouring stroke may cut
deeper, and where the finishing turn closes, so may a stroke at its other end.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import ceil, pi, sqrt

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws, Term
from twin.processes.prediction import superpose
from twin.processes.shaping.meshing import Cuts, Meshing
from twin.processes.shaping.probing import Probing

FLATS = "generating_flats"
# Strokes are tried so close together that the deepest is missed by about this much.
MISSED_UM = 0.08
MOST_NEIGHBOURS = 6
FARTHEST_UM = 2000

Influences = Callable[[Cuts], Mapping[str, Floats]]
"""By term name."""


def flats_um(meshing: Meshing, probing: Probing) -> Floats:
    """A pitch point has what its nearest stroke leaves, a crest the height of a flat, and the other points none."""
    cuts = probing.cuts
    missed, rows = 0.5 * probing.is_crest, probing.pitch_rows
    missed[rows] = (cuts.time_rad[rows] / meshing.stroke_rad + 0.5) % 1 - 0.5
    return meshing.bend_um(cuts.roll_mm) * (missed * meshing.stroke_rad) ** 2


def maker(
    meshing: Meshing,
    probing: Probing,
    slow: Influences,
    cyclic: Influences,
    terms: Mapping[str, Term],
    orders: tuple[float, float],
) -> Callable[[Draws], Floats]:
    """`terms` go by their own names, and `orders` are the cyclic errors' in a turn of the table."""
    cuts, bend_um = probing.cuts, meshing.bend_um(probing.cuts.roll_mm)
    own = superpose({**slow(cuts), FLATS: flats_um(meshing, probing)[:, None]})
    other, missed_rad = meshing.at_other_end(cuts)
    closing = np.flatnonzero(bend_um * missed_rad**2 < FARTHEST_UM)
    other = other.take(closing)
    other_end = superpose({**slow(other), **cyclic(other)})
    other_end_um = (bend_um * missed_rad**2)[closing, None].astype(np.float32)

    waves = [
        (np.hypot(*columns[0]) * (terms[name].size.centre + terms[name].size.reach), order)
        for (name, columns), order in zip(cyclic(cuts).items(), orders, strict=True)
    ]
    strokes = []
    for offset_rad in _offsets_rad(waves, bend_um):
        nearby = superpose(cyclic(replace(cuts, time_rad=cuts.time_rad + offset_rad)))
        strokes.append((nearby, (bend_um * offset_rad**2)[:, None].astype(np.float32)))

    def make(draws: Draws) -> Floats:
        deepest_um = strokes[0][0](draws)
        for nearby, left_um in strokes[1:]:
            np.minimum(deepest_um, nearby(draws) + left_um, out=deepest_um)
        deepest_um += own(draws)
        deepest_um[closing] = np.minimum(deepest_um[closing], other_end(draws) + other_end_um)
        return deepest_um

    return make


def _offsets_rad(waves: list[tuple[float, float]], bend_um: Floats) -> list[Floats]:
    """In time, for each point: zero, then the neighbours that may cut deeper. A wave is an amplitude and an order."""
    amplitude_um, slope_um = sum(um for um, _ in waves), sum(um * order for um, order in waves)
    longest_rad = max((pi / order for um, order in waves if um), default=0)
    reach_rad = np.minimum(np.minimum(slope_um / (2 * bend_um), np.sqrt(2 * amplitude_um / bend_um)), longest_rad)
    curving_um = sum(um * order**2 for um, order in waves) / 2
    count = min(
        ceil(float((reach_rad * np.sqrt(bend_um + curving_um)).max()) / (2 * sqrt(MISSED_UM)) - 0.5), MOST_NEIGHBOURS
    )
    return [
        0 * reach_rad,
        *(sign * reach_rad * step / (count + 0.5) for step in range(1, count + 1) for sign in (1, -1)),
    ]
