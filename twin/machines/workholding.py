"""The errors of a gear cutting machine's table, and of mounting a blank on it. Each typical size is an estimate."""

import math

from twin.base.remarks import Assumption
from twin.errors.sources import Source

USUAL_INDEX_WHEEL_TEETH = (72, 90, 96, 120, 144, 180)

TABLE_ERROR = Source(
    "table_error_arcsec",
    "periodic",
    "The table's angular error once per turn, peak to peak.",
    "Turn the table under an encoder, or a polygon and an autocollimator; take the first harmonic.",
    60,
)
BLANK_SOURCES = (
    Source(
        "blank_eccentricity_um",
        "periodic",
        "The offset of the gear's datum axis from the table's, at mid-face: half the runout.",
        "Turn the clamped blank under a dial on its proof diameter and halve the reading.",
        10,
        varies_per="part",
    ),
    Source(
        "blank_wobble_um_per_m",
        "periodic",
        "The tilt of the gear's datum axis against the table's.",
        "Read the face runout of the clamped blank and divide it by the diameter where it was read.",
        100,
        varies_per="part",
    ),
)


def worst_wheel_teeth(field: str, teeth: int) -> tuple[int, Assumption]:
    """For a worm wheel whose teeth are not given, which turns a gear or a cutter of so many `teeth`."""
    wheel_teeth = max(USUAL_INDEX_WHEEL_TEETH, key=lambda usual: abs(math.sin(math.pi * usual / teeth)))
    text = f"Not given; taken as {wheel_teeth}, of the usual counts the one that harms this gear's single pitch most."
    return wheel_teeth, Assumption(field=field, text=text)
