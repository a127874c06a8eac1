"""The size bands of a standard's tables."""

from bisect import bisect_left
from collections.abc import Sequence

# A size that is computed, such as a diameter from a diametral pitch, may miss the limit that it lies on.
NOISE = 1e-9


def band_index(limits: Sequence[float], size: float) -> int | None:
    """Which band between ascending `limits` holds the size; None outside them. On a limit it is the lower band."""
    if not limits[0] * (1 - NOISE) <= size <= limits[-1] * (1 + NOISE):
        return None
    return bisect_left(limits[1:-1], size * (1 - NOISE))
