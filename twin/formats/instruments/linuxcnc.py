"""A LinuxCNC screw compensation table: rows of nominal, forward and reverse."""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.units import MM_PER_INCH, UM_PER_MM
from twin.machines.axes import AxisCurve

MOST_ROWS = 256
MM_PER_UNIT = {"mm": 1.0, "inch": MM_PER_INCH}
DECIMALS = {"mm": 6, "inch": 8}


@dataclass(frozen=True)
class Compensation:
    """A compensation file, ready to save."""

    text: str
    """With no header, since the loader stops at the first line that is not three numbers."""
    rows: int
    thinning_um: float
    """The most by which the table, interpolated, misses a target that had to be left out."""


def compensation_table(curve: AxisCurve, *, file_type: int, unit: str) -> Compensation:
    """An axis's curve as a compensation file. Type 0 holds actual positions, and type 1 nominal less actual."""
    if file_type not in (0, 1):
        raise InputError("type", "must be 0 (actual positions) or 1 (corrections)")
    if unit not in MM_PER_UNIT:
        raise InputError("unit", "must be mm or inch")
    targets_mm, deviations_um = np.array(curve.targets_mm), np.array([curve.forward_um, curve.reverse_um])
    kept, thinning_um = _rows_to_keep(targets_mm, deviations_um)
    deviations_mm = deviations_um / UM_PER_MM
    columns_mm = np.vstack([targets_mm, -deviations_mm if file_type else targets_mm + deviations_mm])
    # Adding zero takes the sign off a negative zero.
    rows = (columns_mm.T[kept] / MM_PER_UNIT[unit]).round(DECIMALS[unit]) + 0.0
    if (np.diff(rows[:, 0]) <= 0).any():
        raise InputError("targets_mm", "two targets are too close together to be told apart in the table")
    text = "".join(" ".join(f"{value:.{DECIMALS[unit]}f}" for value in row) + "\n" for row in rows)
    return Compensation(text, len(rows), thinning_um)


def _rows_to_keep(targets_mm: Floats, deviations_um: Floats) -> tuple[list[int], float]:
    """The targets that fit into the table, and the largest error of leaving out the rest.

    It starts from both ends, and keeps adding the target that the table so far misses most.
    """
    if len(targets_mm) <= MOST_ROWS:
        return list(range(len(targets_mm))), 0.0
    kept = [0, len(targets_mm) - 1]
    while True:
        table_um = [np.interp(targets_mm, targets_mm[kept], each[kept]) for each in deviations_um]
        missed_um = np.abs(deviations_um - table_um).max(axis=0)
        if len(kept) == MOST_ROWS or missed_um.max() < 1e-9:
            return kept, float(missed_um.max())
        kept = sorted([*kept, int(missed_um.argmax())])
