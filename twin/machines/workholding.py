"""The errors of a gear cutting machine's table, and of mounting a blank on it. Each typical size is an estimate."""

import math

from twin.base.remarks import Assumption
from twin.errors.draws import is_zero
from twin.errors.sources import Source
from twin.errors.terms import Term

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


def worm_wheel_teeth(
    field: str, stated: int | None, cyclic: Term, teeth: int, *, part: str = "gear"
) -> tuple[int, list[Assumption]]:
    """Of the worm wheel that turns a part or a cutter of so many `teeth`. Assumed only where its cyclic error acts."""
    if stated is not None or is_zero(cyclic):
        return stated or 1, []
    worst = max(USUAL_INDEX_WHEEL_TEETH, key=lambda usual: abs(math.sin(math.pi * usual / teeth)))
    text = f"Not given; taken as {worst}, of the usual counts the one that harms this {part}'s single pitch most."
    return worst, [Assumption(field=f"machine.{field}", text=text)]
