"""The harmonics of a transmission error trace."""

import math
from collections.abc import Sequence

import numpy as np

from twin.machines.trains.specs import Harmonic

MOST_ORDERS = 24
LEAST_SHARE = 0.01


def harmonics_of(trace_arcsec: Sequence[float], turns: float) -> tuple[list[Harmonic], float]:
    """The largest harmonics of a trace at even steps, largest first, and the range that they leave unexplained."""
    trace = np.asarray(trace_arcsec, dtype=float)
    spectrum = np.fft.rfft(trace - trace.mean())
    amplitudes = 2 * np.abs(spectrum) / len(trace)
    if len(trace) % 2 == 0:
        amplitudes[-1] /= 2
    largest = 1 + np.argsort(-amplitudes[1:], kind="stable")[:MOST_ORDERS]
    kept = largest[amplitudes[largest] > max(LEAST_SHARE * amplitudes.max(), 1e-9)]
    harmonics = [
        Harmonic(
            order=min(int(cycles) / turns, 1e6),
            peak_to_peak_arcsec=min(2 * float(amplitudes[cycles]), 1e6),
            phase_deg=math.degrees(np.angle(spectrum[cycles])),
        )
        for cycles in kept
    ]
    spectrum[kept] = 0
    return harmonics, float(np.ptp(np.fft.irfft(spectrum, len(trace))))
