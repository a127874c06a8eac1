"""The one virtual part that a check's charts show."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from twin.errors.draws import draw_together
from twin.inspection.characteristics import HELIX, PITCH, PROFILE, Characteristic
from twin.inspection.flanks import Flanks
from twin.processes.registry import parse_job, predict
from twin.verdict.phrases import criticality, label
from twin.verdict.result import Result
from twin.verdict.sampling import ROUGH_PARTS

TRACED = [each.name for each in (*PITCH, *PROFILE, *HELIX)]


@dataclass(frozen=True)
class Specimen:
    """The part that comes nearest to the 95th percentile of the most critical characteristic."""

    job: Mapping[str, Any]
    result: Result

    @cached_property
    def chosen_by(self) -> str:
        found = self.result.characteristics
        traced = [name for name in TRACED if name in found and found[name].p95 is not None]
        judged = [name for name in traced if found[name].probability is not None]
        return max(judged, key=lambda name: criticality(found[name])) if judged else "total_pitch"

    @property
    def in_words(self) -> str:
        found = self.result.characteristics[self.chosen_by]
        if math.isclose(found.expected or 0, found.p95 or 0, abs_tol=1e-6):
            return "a virtual part"
        return f"the virtual part at the 95th percentile of {label(self.chosen_by)}"

    @cached_property
    def flanks(self) -> Flanks:
        scatter = predict(parse_job(self.job)).scatter
        if scatter is None:
            raise LookupError(f"{self.result.process} gives no traces")
        draws = draw_together(scatter.terms, ROUGH_PARTS)
        values_um = scatter.inspect(scatter.make(draws))[self.chosen_by]
        part = np.abs(values_um - (self.result.characteristics[self.chosen_by].p95 or 0)).argmin()
        return scatter.drawn_flanks({name: rows[:, [part]] for name, rows in draws.items()})

    def limit_um(self, characteristic: Characteristic) -> float | None:
        found = self.result.characteristics.get(characteristic.name)
        return found.limit if found else None
