"""The amplitude of a periodic source, from pieces that each show it at a phase of their own.

A piece gives a cosine and a sine. With the phase unknown, their length m has the Rice distribution about the amplitude
that reaches the flank. That is the source's own, less what neighbouring cuts shave off a steep wave.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import i0e

from twin.base.arrays import Floats
from twin.learning.priors import Prior

STEPS = 160
# Real cuts shave less or more than the ideal envelope of one wave: by these factors, with these chances (estimates).
SHAVING = {0.0: 0.1, 0.5: 0.2, 1.0: 0.3, 2.0: 0.25, 5.0: 0.15}
# What a linear model misses, as a share of the amplitude: on all pieces alike, and from piece to piece.
SHARED_ERROR, OWN_ERROR, OWN_ERROR_IF_SHAVED = 0.01, 0.01, 0.2


class Sighting(NamedTuple):
    """One piece's view of a periodic source."""

    length: float
    sd: float
    """Of the cosine and of the sine."""
    shaving: float
    roughness: float
    """The same ratio for the other steep waves together, which hide this one too."""
    weight: float


@dataclass(frozen=True)
class Amplitude:
    mean: float
    sd: float
    low: float
    high: float
    """The 90 % interval."""
    on_flank: Floats
    """For each sighting: the mean square that the other pieces and the prior lead one to expect there."""


def amplitude_of(prior: Prior, sightings: Sequence[Sighting]) -> Amplitude:
    lengths, sds, shavings, roughnesses, weights = (each[:, None, None] for each in np.array(sightings).T)
    sizes = _grid(prior, sightings)
    ratios = (shavings * sizes + roughnesses) * np.array(list(SHAVING))[:, None]
    seen = sizes * np.interp(np.log(ratios + 1e-9), *_share_left())
    variances = sds**2 + (seen * (OWN_ERROR + OWN_ERROR_IF_SHAVED * np.minimum(ratios, 1))) ** 2
    each_piece = weights * (
        np.log(i0e(seen * lengths / variances) * sds**2 / variances) - (seen - lengths) ** 2 / (2 * variances)
    )
    before = np.log(np.array(list(SHAVING.values()))[:, None] * prior.density(sizes) * np.gradient(sizes) + 1e-300)
    together = before + each_piece.sum(axis=0)
    chances, others = _normalised(together).sum(axis=0), _normalised(together - each_piece)
    mean = float(chances @ sizes)
    variance, shared = float(chances @ (sizes - mean) ** 2), SHARED_ERROR * mean
    widening = np.sqrt(1 + shared**2 / (variance + 1e-12))
    low, high = mean + widening * (np.interp([0.05, 0.95], np.cumsum(chances) - chances / 2, sizes) - mean)
    on_flank = (np.maximum(others, _normalised(together)) * seen**2).sum(axis=(1, 2))
    return Amplitude(mean, float(np.sqrt(variance + shared**2)), max(float(low), 0), float(high), on_flank)


def _normalised(logarithms: Floats) -> Floats:
    chances = np.exp(logarithms - logarithms.max(axis=(-2, -1), keepdims=True))
    return chances / chances.sum(axis=(-2, -1), keepdims=True)


def _grid(prior: Prior, sightings: Sequence[Sighting]) -> Floats:
    """Sizes that resolve the prior, the sharpest sighting, and all that lies far beyond both."""
    sharpest = min(sightings, key=lambda each: each.sd)
    width = 4 * (sharpest.sd + 2 * OWN_ERROR * sharpest.length)
    steps = np.linspace(-1, 1, STEPS // 2)
    farthest = max(prior.farthest, 1.5 * sharpest.length if sharpest.sd < sharpest.length else 0)
    sizes = [
        np.geomspace(farthest / 5000, farthest, STEPS),
        prior.mean + 3 * prior.sd * steps[::2],
        sharpest.length + width * steps,
    ]
    return np.unique(np.clip(np.concatenate(sizes), 0, farthest))


@cache
def _share_left() -> tuple[Floats, Floats]:
    """Against log ρ: the first harmonic of the lower envelope, min over t of cos(x + t) + t² / 2ρ."""
    ratios, angles_rad = np.geomspace(1e-2, 1e4, 43), np.linspace(-np.pi, np.pi, 129)[:-1]
    apart_rad = (angles_rad[:, None] - angles_rad + np.pi) % (2 * np.pi) - np.pi
    envelopes = (np.cos(angles_rad) + apart_rad**2 / (2 * ratios[:, None, None])).min(axis=2)
    return np.log(ratios), 2 * envelopes @ np.cos(angles_rad) / len(angles_rad)
