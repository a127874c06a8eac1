"""Each characteristic's entry in a result: its figures, its causes and its own verdict."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term
from twin.processes.prediction import Nominal
from twin.tolerances.limits import Fixed, Limit
from twin.verdict.result import Characteristic, Contribution
from twin.verdict.sampling import Sample

NEGLIGIBLE_UM = 0.005
LEAST_SHARE_LISTED = 0.001
UNJUDGED: dict[str, Any] = {"probability": None, "verdict": None}


def scattered(
    found: Sample, nominal: Nominal | None, terms: Mapping[str, Term], limit: Limit | None, judgement: Mapping[str, Any]
) -> Characteristic:
    """A characteristic that differs from part to part. One with a nominal size can depart from it either way."""
    per_um = nominal.per_um if nominal else 1
    contributions = [
        Contribution(
            source=name,
            basis=terms[name].basis,
            alone=round(per_um * found.alone_um[name], 3),
            share=round(share, 4),
            inseparable_from=list(found.cancelling.get(name, ())),
        )
        for name, share in sorted(found.shares.items(), key=lambda pair: -pair[1])
        if share >= LEAST_SHARE_LISTED and found.alone_um[name] >= NEGLIGIBLE_UM
    ]
    high_um = _quantile(found.values_um, 0.95)
    figures_um = {
        "expected": float(found.values_um.mean()),
        "p95": high_um,
        "worst_case": max(found.highest_um, high_um),
    }
    if nominal:
        figures_um["p05"] = _quantile(found.values_um, 0.05)
        lowest_um = min(found.lowest_um, figures_um["p05"])
        if _is_low_end_worse(nominal.plus(lowest_um), nominal.plus(figures_um["worst_case"]), nominal, limit):
            figures_um["worst_case"] = lowest_um
    figures = {name: round(nominal.plus(um) if nominal else um, 3) for name, um in figures_um.items()}
    unit = nominal.characteristic.unit if nominal else "µm"
    figures["steady_share"] = round(found.steady_share, 3)
    return Characteristic(unit=unit, contributions=contributions, **figures, **_limit_fields(limit), **judgement)


def fixed(figure: Fixed, limit: Limit | None, judgement: Mapping[str, Any]) -> Characteristic:
    value, has_lower_limit = round(figure.value, 3), figure.characteristic.limited != "above"
    cause = Contribution(source=figure.cause, basis=figure.basis, alone=value, share=1)
    return Characteristic(
        unit=figure.characteristic.unit,
        expected=value,
        p05=value if has_lower_limit else None,
        p95=value,
        worst_case=value,
        contributions=[cause] if value > 0 or has_lower_limit else [],
        scatters=False,
        **_limit_fields(limit),
        **judgement,
    )


def unpredicted(limit: Limit, unit: str, *, is_left_to_finishing: bool) -> Characteristic:
    judgement = UNJUDGED if is_left_to_finishing else UNJUDGED | {"verdict": "unknown"}
    return Characteristic(
        unit=unit, expected=None, p95=None, worst_case=None, contributions=[], **_limit_fields(limit), **judgement
    )


def _limit_fields(limit: Limit | None) -> dict[str, Any]:
    if limit is None:
        return {"limit": None, "limit_source": None}
    estimate = limit.plausible is not None
    return {
        "limit": limit.upper,
        "lower_limit": limit.lower,
        "limit_source": limit.source,
        "limit_is_estimate": estimate,
    }


def _quantile(values: Floats, share: float) -> float:
    rank = int(share * len(values))
    return float(np.partition(values, rank)[rank])


def _is_low_end_worse(lowest: float, highest: float, nominal: Nominal, limit: Limit | None) -> bool:
    if nominal.characteristic.limited == "below":
        return True
    if limit and limit.lower is not None and limit.upper is not None:
        return lowest - limit.lower < limit.upper - highest
    return nominal.size - lowest > highest - nominal.size
