"""Strict models for users' input, and their faults in plain words."""

import unicodedata
from collections.abc import Mapping
from functools import cache
from itertools import islice
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from twin.base.field_docs import describe_fields
from twin.base.inches import InchForm, as_typed, inch_form, to_metric
from twin.base.problems import Fault, InputError, faults_within, suggest
from twin.base.spelling import nearest

MOST_FAULTS = 100


def _printable(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") and letter not in "\n\t" for letter in text):
        raise ValueError("must not hold control characters")
    return text


def _tidy_name(text: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", _printable(text)).split())
    if not name:
        raise ValueError("must not be empty")
    return name


Number = Annotated[float, Field(ge=-1e9, le=1e9)]
Length = Annotated[float, Field(ge=0.001, le=50_000)]
Hand = Literal["right", "left"]
Name = Annotated[str, Field(max_length=200), AfterValidator(_tidy_name)]
Text = Annotated[str, Field(max_length=4000), AfterValidator(_printable)]


class _Described(BaseModel):
    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        super().__pydantic_init_subclass__(**options)
        describe_fields(cls)

    model_config = ConfigDict(defer_build=True)


class Spec(_Described):
    """A piece of a user's input. A validator that raises `InputError` names a field relative to its own model."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _inches_become_metric(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        if not (forms := inch_forms(cls)).keys().isdisjoint(data):
            data = to_metric(data, forms)
        if isinstance(errors := data.get("errors"), Mapping) and "errors" in cls.model_fields:
            # Error sources are keys of a table, and each that is a length is in µm.
            stems = (name.removesuffix("_in") for name in errors if isinstance(name, str) and name.endswith("_in"))
            if forms := {form.name: form for stem in stems if (form := inch_form(f"{stem}_um"))}:
                with faults_within("errors"):
                    data = {**data, "errors": to_metric(errors, forms)}
        return data

    @field_validator("*", mode="before")
    @classmethod
    def _numbers_are_not_truth_values(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and info.field_name:
            annotation = cls.model_fields[info.field_name].annotation
            if bool not in (annotation, *get_args(annotation)):
                raise ValueError("must not be true or false")
        return value

    def as_data(self) -> dict[str, Any]:
        """Plain data that parses back to an equal model."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


@cache
def inch_forms(model: type[BaseModel]) -> dict[str, InchForm]:
    """The inch forms of a model's own fields, by their names."""
    forms = filter(None, map(inch_form, model.model_fields))
    return {form.name: form for form in forms if form.name not in model.model_fields}


AnySpec = TypeVar("AnySpec", bound=BaseModel)


def parse(model: type[AnySpec], data: Any, *, at: str = "") -> AnySpec:
    """Validate `data`, or raise an `InputError` with its first faults, their fields prefixed by `at`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = (fault for item in error.errors(include_url=False) for fault in describe(item, model, at=at))
        raise InputError.of(as_typed(fault, data, at=at) for fault in islice(faults, MOST_FAULTS)) from None


def join_fields(*parts: object) -> str:
    return ".".join(str(part) for part in parts if part != "")


def describe(error: Mapping[str, Any], model: type[BaseModel], *, at: str = "") -> list[Fault]:
    """One of pydantic's errors in the product's words."""
    path = error["loc"]
    field = join_fields(at, *(part for part in path if part != "[key]"))
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return [Fault(join_fields(field, fault.field), fault.message) for fault in cause.faults]
    if error["type"] == "extra_forbidden":
        return [Fault(field, "unknown field; " + _field_hint(str(path[-1]), _field_names(model, path[:-1])))]
    if error["type"] == "missing":
        return [Fault(field, "is required")]
    if error["type"] in ("too_long", "string_too_long"):
        given = error["input"]
        counted = "characters" if isinstance(given, str) else "entries"
        return [Fault(field, f"may have at most {error['ctx']['max_length']:,} {counted} (got {len(given):,})")]
    if error["type"] in ("model_type", "dict_type"):
        message = "must be a table of fields"
    else:
        message = str(cause or error["msg"]).replace("Input should", "must", 1)
    given = error.get("input")
    shown = f" (got {given!r:.60})" if isinstance(given, str | float | bool) or _is_small_integer(given) else ""
    return [Fault(field, message + shown)]


def _field_hint(typed: str, known: list[str]) -> str:
    """A name that was meant in inches is offered its inch form, lest its figure be read as millimetres."""
    form = inch_form(nearest(typed, known) or "")
    is_in_inches = not {"in", "inch", "inches", "ft"}.isdisjoint(typed.lower().split("_")[1:])
    return f"did you mean {form.name!r}?" if form and is_in_inches else suggest(typed, known)


def _is_small_integer(value: Any) -> bool:
    return isinstance(value, int) and abs(value) < 10**18


def _field_names(model: type[BaseModel], path: tuple[Any, ...]) -> list[str]:
    """The fields of the model nested at `path`. List indexes and table keys in the path are passed over."""
    for step in path:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_within(model.model_fields[step].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_within(annotation: Any) -> type[BaseModel] | None:
    if arguments := get_args(annotation):
        return next(filter(None, map(_model_within, arguments)), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None


def require_one_of(spec: Spec, *names: str) -> None:
    """Raise an `InputError` unless exactly one of these fields is given."""
    given = [name for name in names if getattr(spec, name) is not None]
    if not given:
        raise InputError(names[0], f"is required (or give {' or '.join(names[1:])})")
    if len(given) > 1:
        raise InputError(given[1], f"give only one of {' and '.join(given)}")


class Record(_Described):
    """A piece of an answer, which cannot be changed once it is made."""

    model_config = ConfigDict(frozen=True)
