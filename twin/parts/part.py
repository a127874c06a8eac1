"""What every drawing has: a kind, a name and a tolerance."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from twin.base.assets import Asset
from twin.base.models import Name, Spec
from twin.base.problems import InputError


class Tolerance(Spec):
    standard: Name | None = None
    grade: int | None = Field(None, alias="class", ge=0, le=20)
    limits: dict[Name, Annotated[float, Field(ge=0, le=1e9, strict=True)]] = Field(default_factory=dict, max_length=100)
    """The drawing's limits by characteristic, each in that characteristic's unit. They override the standard's."""

    @model_validator(mode="after")
    def _standard_has_a_class(self) -> Self:
        if self.standard is not None and self.grade is None:
            raise InputError("class", "is required with a standard")
        if self.standard is None and self.grade is not None:
            raise InputError("standard", "is required with a class")
        return self


class Part(Asset):
    tolerance: Tolerance | None = None
