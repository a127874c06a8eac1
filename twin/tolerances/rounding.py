"""The rounding of ISO 1328-1."""

from math import floor

# A tie such as 5.25 may come out of a formula as 5.249999999999999.
NOISE = 1e-9


def round_tolerance_um(value_um: float) -> float:
    """To 1 µm above 10, to 0.5 µm from 5 to 10 and to 0.1 µm below 5. Ties go up."""
    steps_per_um = 1 if value_um > 10 else 2 if value_um >= 5 else 10
    return floor(value_um * steps_per_um + 0.5 + NOISE) / steps_per_um
