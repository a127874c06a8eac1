"""A size with two limits, as a drawing gives it."""

from typing import Self

from pydantic import model_validator

from twin.base.models import Number, Spec
from twin.base.problems import InputError
from twin.tolerances.limits import DRAWING, Limit


class Range(Spec):
    min: Number
    max: Number

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise InputError("min", f"{self.min:g} is above max, {self.max:g}")
        return self

    @property
    def middle(self) -> float:
        return (self.min + self.max) / 2

    def limit(self, source: str = DRAWING) -> Limit:
        return Limit(self.max, source, self.min)


class SizeRange(Range):
    @model_validator(mode="after")
    def _is_a_size(self) -> Self:
        if self.min < 0:
            raise InputError("min", f"is a size and cannot be negative (got {self.min:g})")
        return self
