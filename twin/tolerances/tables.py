"""The size bands of a standard's tables, and the rounding of ISO 1328-1."""

from bisect import bisect_left
from collections.abc import Sequence
from math import floor

# A computed figure may miss the tie or the band's limit that it lies on: 5.25 comes out as 5.249999999999999.
NOISE = 1e-9


def round_tolerance_um(value_um: float) -> float:
    """To 1 µm above 10, to 0.5 µm from 5 to 10 and to 0.1 µm below 5. Ties go up."""
    steps_per_um = 1 if value_um > 10 else 2 if value_um >= 5 else 10
    return floor(value_um * steps_per_um + 0.5 + NOISE) / steps_per_um


def band_index(limits: Sequence[float], size: float) -> int | None:
    """Which band between ascending `limits` holds the size; None outside them. On a limit it is the lower band."""
    if not limits[0] * (1 - NOISE) <= size <= limits[-1] * (1 + NOISE):
        return None
    return bisect_left(limits[1:-1], size * (1 - NOISE))
