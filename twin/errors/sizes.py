"""The size of an error, with its uncertainty."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from twin.base.models import Name, Spec, Text
from twin.base.problems import InputError

LARGEST_ERROR = 1e6
Amount = Annotated[float, Field(ge=-LARGEST_ERROR, le=LARGEST_ERROR)]


class Learned(Spec):
    """Marks a size as learned from inspected pieces. The service fills it in."""

    pieces: int = Field(ge=1, le=10**9)
    fit: Name | None = None
    """Sizes from the same fit are uncertain together."""
    loadings: list[Amount] = Field(default_factory=list, max_length=200)
    """With `fit`: the size is its value plus these times the fit's independent standard normal factors."""


class ErrorSize(Spec):
    """`value` (exact, or normal with `sd`), or `min` and `max` (uniform, or normal with σ a sixth of the range)."""

    value: Amount | None = None
    sd: Amount | None = Field(None, ge=0)
    sd_below: Amount | None = Field(None, ge=0)
    """A smaller sd for the half below the value, as of rising wear that may speed up. The service fills it in."""
    sd_above: Amount | None = Field(None, ge=0)
    """The same for the half above the value."""
    min: Amount | None = None
    max: Amount | None = None
    distribution: Literal["uniform", "normal"] | None = None
    phase_deg: float | None = Field(None, ge=-360, le=360)
    """The phase of a periodic error. Random if left out."""
    measured_at: datetime | None = None
    """Marks the size as measured, not merely stated."""
    origin: Text | None = None
    """Where the figure comes from: an instrument, a report, a certificate."""
    learned: Learned | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.value is not None:
            if self.min is not None or self.max is not None:
                raise InputError("", "give either value and sd, or min and max")
            if self.distribution == "uniform":
                raise InputError("distribution", "a uniform error needs min and max")
        elif self.min is None or self.max is None:
            raise InputError("", "give a number, { value, sd } or { min, max }")
        elif self.sd is not None:
            raise InputError("sd", "goes with value, not with min and max")
        elif self.min > self.max:
            raise InputError("min", f"{self.min:g} is above max, {self.max:g}")
        for name in ("sd_below", "sd_above"):
            if (one_side := getattr(self, name)) is not None and (self.sd is None or one_side > self.sd):
                raise InputError(name, "needs an sd that is at least as large")
        return self

    @property
    def is_normal(self) -> bool:
        return self.value is not None or self.distribution == "normal"

    @property
    def centre(self) -> float:
        return self.value if self.value is not None else ((self.min or 0) + (self.max or 0)) / 2

    @property
    def reach(self) -> float:
        """From the centre to either extreme: half the range, or three standard deviations."""
        return 3 * (self.sd or 0) if self.value is not None else ((self.max or 0) - (self.min or 0)) / 2

    @property
    def side_sds(self) -> tuple[float, float]:
        """Of a normal size: below its centre, and above it."""
        sd = self.reach / 3
        return sd if self.sd_below is None else self.sd_below, sd if self.sd_above is None else self.sd_above

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.min:.4g} to {self.max:.4g}"
        return f"{self.value:.4g} (sd {self.sd:.3g})" if self.sd else f"{self.value:.4g}"


def _number_is_exact(given: Any) -> Any:
    return {"value": given} if isinstance(given, int | float | str) else given


StatedError = Annotated[ErrorSize, BeforeValidator(_number_is_exact, json_schema_input_type=float | ErrorSize)]
