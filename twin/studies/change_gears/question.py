"""A request for change gears, and the shape of its answer."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from twin.base.models import Spec, require_one_of
from twin.base.problems import InputError
from twin.machines.change_gears.notation import read_gears, read_ratio
from twin.machines.trains.specs import MOST_STOCK, Key, Teeth

Stock = Annotated[list[Teeth], Field(min_length=2, max_length=MOST_STOCK)]


def _readable(ratio: Any) -> Any:
    if ratio is not None:
        read_ratio(ratio)
    return ratio


class ChangeGearQuestion(Spec):
    ratio: Annotated[str | float | None, BeforeValidator(_readable)] = None
    """Drivers over driven gears: a number, or text such as "16/15" or "24/50 x 40/80"."""
    gears: Annotated[Stock | None, BeforeValidator(read_gears, json_schema_input_type=Stock | str | None)] = None
    """Tooth counts, each as often as it is held: a list, or text such as "24,24,30-40,45-100/5"."""
    machine: Any = None
    """A registered machine's name, or a machine's fields: for its stock and mounting limits."""
    job: dict[str, Any] | None = None
    """In place of a ratio and a machine: a job as a check takes it, or {"setup": NAME}."""
    slot: Key | None = None
    exact: bool = False
    """Give only exact sets."""
    count: int = Field(10, ge=1, le=1000)
    """How many sets to give for each ratio."""
    most_gears: Literal[2, 4, 6] | None = None
    """4 by default. This and the limits below override those of a machine's slot."""
    clearance_teeth: int | None = Field(None, ge=0, le=200)
    least_sum_teeth: Teeth | None = None
    most_sum_teeth: Teeth | None = None
    largest_teeth: Teeth | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require_one_of(self, "ratio", "job")
        if self.job is not None and self.machine is not None:
            raise InputError("machine", "a job has its own machine")
        if self.job is None and self.machine is None:
            if self.gears is None:
                raise InputError("gears", "is required (or give a machine)")
            if self.slot is not None:
                raise InputError("slot", "needs a machine or a job")
        if self.least_sum_teeth and self.most_sum_teeth and self.least_sum_teeth > self.most_sum_teeth:
            raise InputError("least_sum_teeth", "must not be above the greatest sum")
        return self


class _Answer(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class WantedRatio(_Answer):
    slot: str | None
    ratio: float
    must_be_exact: bool
    has_exact_set: bool
    effect: str | None
    """Where on the part a ratio error shows."""
    message: str | None
    """Says so where no set, or no exact one, exists."""


class ChangeGearSet(_Answer):
    slot: str | None
    gears: list[int]
    """a, b, c, d for a/b × c/d, in an order that can be mounted."""
    ratio: float
    fraction: str
    error_ppm: float
    """Actual / wanted − 1."""
    error_um: float | None
    """On the part, for a job."""


class ChangeGearAnswer(_Answer):
    wanted: list[WantedRatio]
    solutions: list[ChangeGearSet]
    """Slot by slot, the best first."""
    together: dict[str, list[int]] | None
    """For a job: the best sets that the stock can fill at the same time. Null if there are none."""
