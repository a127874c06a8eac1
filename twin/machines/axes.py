"""The measured positioning error of a linear axis."""

from datetime import datetime
from itertools import pairwise
from typing import Self

from pydantic import Field, model_validator

from twin.base.models import Number, Spec, Text
from twin.base.problems import InputError
from twin.errors.sizes import Amount

MOST_TARGETS = 20_000


class AxisCurve(Spec):
    targets_mm: list[Number] = Field(min_length=2, max_length=MOST_TARGETS)
    """In ascending order."""
    forward_um: list[Amount] = Field(max_length=MOST_TARGETS)
    """The mean of actual less target, approaching from below."""
    reverse_um: list[Amount] = Field(max_length=MOST_TARGETS)
    """The same, approaching from above."""
    sd_um: Amount = Field(0, ge=0)
    """The largest standard deviation among the runs at one target."""
    runs: int = Field(1, ge=1, le=100_000)
    measured_at: datetime | None = None
    origin: Text | None = None

    @model_validator(mode="after")
    def _one_deviation_for_each_target(self) -> Self:
        for row, (before, after) in enumerate(pairwise(self.targets_mm), start=1):
            if after <= before:
                raise InputError(f"targets_mm.{row}", f"must be above the target before it, {before:g} mm")
        for name in ("forward_um", "reverse_um"):
            if len(getattr(self, name)) != len(self.targets_mm):
                raise InputError(name, f"needs one value for each of the {len(self.targets_mm)} targets")
        return self
