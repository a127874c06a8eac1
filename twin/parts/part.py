"""What every drawing has: a kind, a name and a tolerance."""

from contextlib import suppress
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from twin.base.assets import Asset
from twin.base.models import Name, Spec
from twin.base.problems import InputError
from twin.inspection.characteristics import BUILT_IN, Characteristic
from twin.tolerances.limits import DRAWING, Limit
from twin.tolerances.standard import GearSize, Standard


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
    CHARACTERISTICS: ClassVar[tuple[Characteristic, ...]] = ()
    """Those for which its drawing may give a limit."""
    STANDARDS: ClassVar[tuple[Standard, ...]] = ()
    """Those that its drawing may name, the usual one first."""

    tolerance: Tolerance | None = None

    def size(self) -> GearSize:
        """What its standards go by. A part that has standards must give it."""
        raise NotImplementedError

    def named_standard(self) -> Standard | None:
        """The one that the drawing names."""
        if self.tolerance is None or (name := self.tolerance.standard) is None:
            return None
        if found := next((each for each in self.STANDARDS if _squeezed(each.name) == _squeezed(name)), None):
            return found
        choices = "".join(f'"{each.name}", ' for each in self.STANDARDS)
        remedy = f"choose {choices}or type" if choices else "type"
        raise InputError(
            "part.tolerance.standard",
            f"{name!r} is not built in for this kind of part; {remedy} the drawing's limits under limits",
        )

    def covering_standard(self) -> Standard | None:
        """The first of its standards that covers its size."""
        for standard in self.STANDARDS:
            with suppress(InputError):
                standard.limits_um(self.size(), standard.classes[0])
                return standard
        return None

    @property
    def has_tolerance(self) -> bool:
        """Whether the drawing says how accurate the flanks must be."""
        return self.tolerance is not None and bool(self.tolerance.standard or self.tolerance.limits)

    def limits(self) -> dict[str, Limit]:
        """All that the drawing asks, by characteristic. A typed limit comes before the standard's."""
        tolerance, standard = self.tolerance or Tolerance(), self.named_standard()
        limits = {} if standard is None or tolerance.grade is None else self.class_limits(standard, tolerance.grade)
        sizes, declared = self.size_limits(), {each.name: each for each in (*BUILT_IN, *self.CHARACTERISTICS)}
        limits |= {each.name: limit for each, limit in sizes.items()}
        for name, value in tolerance.limits.items():
            limited = declared[name].limited if name in declared else "above"
            if limited == "both" and name in limits:
                raise InputError(f"part.tolerance.limits.{name}", "has its two limits elsewhere on the drawing")
            limits[name] = Limit.at_least(value, DRAWING) if limited == "below" else Limit(value, DRAWING)
        return limits

    def size_limits(self) -> dict[Characteristic, Limit]:
        """The limits that the drawing gives outside its `tolerance`, such as that of the tooth thickness."""
        return {}

    def class_limits(self, standard: Standard, grade: int) -> dict[str, Limit]:
        """The limits of one class of a standard for this part, by characteristic."""
        if grade not in standard.classes:
            span = f"{min(standard.classes)} to {max(standard.classes)}"
            raise InputError("part.tolerance.class", f"{standard.name} has the classes {span}, not {grade}")
        source = f"{standard.title_of(grade)} ({standard.provenance})"
        return {each.name: Limit(um, source) for each, um in standard.limits_um(self.size(), grade).items()}


def _squeezed(name: str) -> str:
    return "".join(name.upper().split())
