"""The accuracy that a drawing asks for: a standard's classes, and typed limits."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from twin.base.models import Name, Spec
from twin.base.problems import InputError, suggest
from twin.inspection.characteristics import BUILT_IN
from twin.tolerances.names import characteristic_of, needs_a_unit, read_limit_name, symbols_like

LARGEST_LIMIT = 1e9
QUALITY = re.compile(r"\s*Q[ -]?([0-9]{1,2})\s*", re.IGNORECASE)
# Beside an ISO standard, a Q class is likely copied from an AGMA drawing, whose numbers run the other way.
WRITES_Q = re.compile(r"AGMA|DIN\s*396", re.IGNORECASE)

Grade = Annotated[int, Field(ge=0, le=20)]


class RollTest(Spec):
    standard: Name
    grade: Grade = Field(alias="class")


class Tolerance(Spec):
    standard: Name | None = None
    grade: int | None = Field(None, alias="class", ge=0, le=20)
    classes: dict[Name, Grade] | None = Field(None, max_length=100)
    """The characteristics that have another class of the standard, by name or symbol."""
    roll_test: RollTest | None = None
    """A second standard, for the double-flank roll test."""
    limits: dict[Name, Annotated[float, Field(ge=0, le=LARGEST_LIMIT, strict=True)]] = Field(
        default_factory=dict, max_length=100
    )
    """The drawing's limits, by name or symbol. They override the standard's. Each is in its characteristic's unit,
    unless the name ends in one: runout_in, Fr_mm."""

    @model_validator(mode="before")
    @classmethod
    def _without_the_q(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        standard, read = data.get("standard"), dict(data)
        if "class" in data:
            read["class"] = _class_number(data["class"], standard, "class")
        if isinstance(classes := data.get("classes"), Mapping):
            read["classes"] = {key: _class_number(each, standard, f"classes.{key}") for key, each in classes.items()}
        return read

    @field_validator("classes")
    @classmethod
    def _classes_by_name(cls, classes: dict[str, int] | None) -> dict[str, int] | None:
        by_name: dict[str, int] = {}
        for typed, grade in (classes or {}).items():
            if (found := characteristic_of(typed)) is None:
                hint = case_hint(typed) or suggest(typed, [each.name for each in BUILT_IN if each.is_reported])
                raise InputError(typed, f"unknown characteristic; {hint}")
            if found.name in by_name:
                raise InputError(typed, f"is a second class for {found.name.replace('_', ' ')}; give only one")
            by_name[found.name] = grade
        return by_name or None

    @field_validator("limits")
    @classmethod
    def _limits_by_name(cls, limits: dict[str, float]) -> dict[str, float]:
        """Each under its characteristic's name and in its unit.

        One that is given twice stays as typed: the check refuses it, but a stored part must still open.
        """
        read = {typed: found for typed in limits if (found := read_limit_name(typed))}
        times = Counter(found.characteristic for found in read.values())
        by_name = {}
        for typed, value in limits.items():
            if (found := read.get(typed)) is None or times[found.characteristic] > 1:
                by_name[typed] = value
                continue
            limit = float(f"{value * found.factor:.12g}") if found.factor else value
            if limit > LARGEST_LIMIT:
                raise InputError(typed, "is too large")
            keeps_unit = found.factor and needs_a_unit(found.characteristic, limit)
            by_name[found.characteristic.name + ("_um" if keeps_unit else "")] = limit
        return by_name

    @model_validator(mode="after")
    def _standard_has_a_class(self) -> Self:
        if self.standard is not None and self.grade is None:
            raise InputError("class", "is required with a standard")
        if self.standard is None and (self.grade is not None or self.classes):
            raise InputError("standard", "is required with a class")
        return self

    def typed_limits(self) -> dict[str, float]:
        """By characteristic. Raises `InputError` for one that is given twice."""
        first: dict[str, str] = {}
        for typed in self.limits:
            name = found.characteristic.name if (found := read_limit_name(typed)) else typed
            if first.setdefault(name, typed) != typed:
                message = f"limits {name.replace('_', ' ')}, as {first[name]} does; give only one of them"
                raise InputError(f"part.tolerance.limits.{typed}", message)
        return {name: self.limits[typed] for name, typed in first.items()}

    def limits_without_unit(self) -> dict[str, float]:
        """Those that are too small to be meant in µm, and do not say whether they are inches or millimetres."""
        named = ((characteristic_of(typed), value) for typed, value in self.limits.items())
        return {each.name: value for each, value in named if each and needs_a_unit(each, value)}


def case_hint(typed: str) -> str:
    """The end of a message about a symbol in the wrong case. Empty for any other name."""
    meanings = [f"{symbol} is {each.name.replace('_', ' ')}" for symbol, each in symbols_like(typed).items()]
    return f"the case of a symbol matters: {' and '.join(meanings)}" if meanings else ""


def _class_number(given: Any, standard: Any, field: str) -> Any:
    if isinstance(given, bool):
        raise InputError(field, "must not be true or false")
    if not (isinstance(given, str) and (match := QUALITY.fullmatch(given))):
        return given
    if isinstance(standard, str) and not WRITES_Q.search(standard):
        raise InputError(field, f"{given.strip()} is a class of AGMA or DIN, not of {standard:.60}; check the standard")
    return int(match[1])
