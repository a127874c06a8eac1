"""What a job leaves to chance in one cut."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Chance:
    """The placing of the marks, the phase of a periodic error and the pattern of a random one.

    There is one phase and one pattern for all sources, since they are simulated one at a time.
    """

    gash_offset: float = 0.0  # of the gashes along the thread, in gash pitches
    feed_offset: float = 0.0  # of the slide when the table passes zero, in feeds
    phase_rad: float = 0.0
    pattern: np.ndarray | None = None  # a value for each gash or start; the largest step between neighbours is 1


def even_phases_rad(count):
    return 2 * np.pi * (np.arange(count) + 0.5) / count


def seeded_patterns(length, count, seed=1):
    """Uniform random patterns, one from each equally likely band of range, so that few of them give a steady mean."""
    per_band = 255
    pool = np.random.default_rng(seed).uniform(-1, 1, (count * per_band, length))
    pool -= pool.mean(axis=1, keepdims=True)
    pool /= np.abs(pool - np.roll(pool, 1, axis=1)).max(axis=1, keepdims=True)
    return pool[np.argsort(np.ptp(pool, axis=1), kind="stable")[per_band // 2 :: per_band]]
