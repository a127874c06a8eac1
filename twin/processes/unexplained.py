"""The unexplained term in a prediction. It worsens characteristics, and leaves the flanks as they are."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from statistics import NormalDist

import numpy as np

from twin.base.arrays import Floats
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.inspection.flanks import WORSE
from twin.machines.machine import Machine
from twin.machines.unexplained import Unexplained
from twin.processes.extending import extended, in_every_model
from twin.processes.prediction import Nominal, Prediction, Scatter

UNEXPLAINED = "unexplained"
# As with any periodic term, all parts share its size and each has its own phase. So the size is the rank of the
# unknown medians, and the phase is the rank of a part in the scatter. At zero the term is off.
TERM = Term(UNEXPLAINED, "learned", "periodic", ErrorSize(min=0, max=1), "")
RANKS = 741
LARGEST_EXPONENT = 20


def with_unexplained(prediction: Prediction, machine: Machine | None) -> Prediction:
    if not (machine and machine.unexplained):
        return prediction
    unexplained = machine.unexplained

    def change(scatter: Scatter) -> Scatter:
        amend = partial(_worsened, unexplained=unexplained, nominal=scatter.nominal)
        return replace(extended(scatter, UNEXPLAINED, TERM.rows, amend), terms=[*scatter.terms, TERM])

    return in_every_model(prediction, change)


def _worsened(
    figures_um: dict[str, Floats], rows: Floats, unexplained: Mapping[str, Unexplained], nominal: Mapping[str, Nominal]
) -> dict[str, Floats]:
    rank, turns = np.hypot(*rows).clip(0, 1), np.arctan2(rows[1], rows[0], dtype=float) / (2 * np.pi)
    found = dict(figures_um)
    for number, (name, each) in enumerate(sorted(unexplained.items())):
        if name not in found:
            continue
        # Each characteristic runs through its ranks at another rate, so that they scatter independently.
        own = _normal((2 * number + 1) * turns % 1)
        departure = each.doubt * _normal(1 - (1 - rank) / each.chance) + each.spread * own
        is_on = rank > 1 - each.chance
        if name in nominal:
            moved_um = found[name] + is_on * (each.median_um + departure * np.copysign(1, each.median_um))
            found[name] = WORSE[nominal[name].characteristic.limited](found[name], moved_um)
        else:
            found[name] = np.hypot(found[name], is_on * each.median_um * np.exp(departure.clip(max=LARGEST_EXPONENT)))
    return found


def _normal(shares: Floats) -> Floats:
    return _quantiles()[(shares * RANKS).clip(0, RANKS - 1).astype(int)]


@cache
def _quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf((rank + 0.5) / RANKS) for rank in range(RANKS)]).clip(-3, 3)
