"""Adding to a process's model what is no point of a flank."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws
from twin.inspection.flanks import Flanks
from twin.processes.prediction import Prediction, Scatter

Amend = Callable[[dict[str, Floats], Floats], dict[str, Floats]]
"""From the characteristics of some parts, and a term's coefficients on them, to their new characteristics."""


@dataclass(frozen=True, kw_only=True)
class _Extended(Scatter):
    inner: Scatter
    rows: int
    amend: Amend

    def flanks(self, draws: Draws) -> Flanks:
        return self.inner.flanks(draws)

    def inspect(self, deviations_um: Floats) -> dict[str, Floats]:
        return self.amend(self.inner.inspect(deviations_um[: -self.rows]), deviations_um[-self.rows :])


def extended(scatter: Scatter, term: str, rows: int, amend: Amend) -> Scatter:
    """The model with a term's coefficients as its last rows, which act on the characteristics and not on the flanks."""
    same = {field.name: getattr(scatter, field.name) for field in fields(Scatter)}
    same["make"] = lambda draws: np.vstack([scatter.make(draws), draws[term]])
    return _Extended(**same, inner=scatter, rows=rows, amend=amend)


def in_every_model(prediction: Prediction, change: Callable[[Scatter], Scatter]) -> Prediction:
    """Make a change to the prediction's model, and to the quicker and the more detailed ones that it gives."""

    def changed(scatter: Scatter) -> Scatter:
        narrowed, detailed = scatter.narrowed, scatter.detailed
        return replace(
            change(scatter),
            narrowed=(lambda names: changed(narrowed(names))) if narrowed else None,
            detailed=(lambda: changed(detailed())) if detailed else None,
        )

    return replace(prediction, scatter=changed(prediction.scatter)) if prediction.scatter else prediction
