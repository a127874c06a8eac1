"""A chain's figures for a result's details."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from twin.machines.trains.train import Train
from twin.machines.trains.waves import Wave, order_of


def ratio_details(train: Train, wanted: Fraction | float) -> dict[str, Any]:
    return {
        "ratio": float(train.ratio),
        "exact_ratio": str(train.ratio),
        "wanted_ratio": float(wanted),
        "ratio_error_ppm": 1e6 * float(train.ratio / wanted - 1),
    }


def gear_ranking(train: Train, waves: Sequence[Wave], effects_um: Sequence[float]) -> list[dict[str, Any]]:
    """The train's gears by their share of the mean square error, largest first.

    `effects_um` is the range that a unit of each wave leaves on the part.
    """
    mean_squares: dict[str | None, float] = defaultdict(float)
    for wave, effect_um in zip(waves, effects_um, strict=True):
        size = wave.term.size
        if train.chain in wave.orders:
            mean_squares[wave.gear] += effect_um**2 * (size.centre**2 + size.reach**2 / (9 if size.is_normal else 3))
    whole = sum(mean_squares.values()) or 1
    rows = [
        {
            "gear": member.name,
            "place": member.place,
            "teeth": member.gear.teeth,
            "order": order_of(member, train),
            "mesh_order": order_of(member, train) * member.teeth,
            "rms_um": round(math.sqrt(mean_squares[member.name]), 3),
            "share": round(mean_squares[member.name] / whole, 4),
        }
        for member in train.members
    ]
    return sorted(rows, key=lambda row: -mean_squares[str(row["gear"])])
