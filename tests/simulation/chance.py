"""What a job leaves to chance in one cut."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Chance:
    """The placing of the marks, and by source the phase of a periodic error or the pattern of a random one."""

    gash_offset: float = 0.0  # of the gashes along the thread, in gash pitches
    feed_offset: float = 0.0  # of the slide when the table passes zero, in feeds
    phases_rad: dict = field(default_factory=dict)
    patterns: dict = field(default_factory=dict)  # a value for each gash or start


def random_pattern(length, rng):
    """Uniform random values whose largest step between neighbours is 1."""
    pattern = rng.uniform(-1, 1, length)
    pattern -= pattern.mean()
    return pattern / np.abs(pattern - np.roll(pattern, 1)).max()
