"""A model's fields as inputs and groups. A field that no input suits is left out, and so is never changed."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from api.web.forms.parts import Group, Input
from api.web.forms.values import Shape, as_text
from api.web.forms.wording import in_words, label_and_unit, label_with_symbol, limit_units
from twin.base.assets import Asset
from twin.base.models import join_fields, parse
from twin.base.problems import InputError
from twin.errors.owner import ErrorOwner
from twin.errors.sources import Source
from twin.parts.ranges import Range
from twin.parts.tolerance import Tolerance

Data = Mapping[str, Any]

SHAPES: dict[Any, Shape] = {str: "text", float: "number", int: "whole", datetime: "time"}
LIST_SHAPES: dict[Any, Shape] = {float: "numbers", int: "wholes"}
LONG_TEXTS = ("description", "note")
# Each is the usual one of several alternatives, so no model marks it as required.
USUALLY_NEEDED = ("normal_module_mm", "normal_pressure_angle_deg", "lead_angle_deg")
HOW_TO_TYPE = {
    "numbers": "Put spaces between the numbers.",
    "wholes": "Put spaces between the numbers.",
    "pairs": "One pair on each line.",
}
ERRORS_HELP = "Give a value with its standard deviation, or min and max. An error that is left empty is estimated."


@dataclass(frozen=True)
class Layout:
    """Fields are named here by their dotted paths."""

    leave_out: Collection[str]
    required: Collection[str]
    offered: Mapping[str, Sequence[str] | Mapping[str, str]]
    """The choices of a text, with their labels if it is a mapping; or the keys of a table."""

    def group(self, model: type[BaseModel], data: Data, key: str, name: str) -> Group:
        group = Group(key, name, label_and_unit(key)[0])
        for attribute, field in model.model_fields.items():
            own_key = field.alias or attribute
            path = join_fields(name, own_key)
            if path in self.leave_out:
                continue
            if own_key == "errors" and issubclass(model, ErrorOwner):
                part: Input | Group | None = _errors(model, data, path)
            else:
                part = self._part(field, data.get(own_key), own_key, path)
            if isinstance(part, Input):
                group.inputs.append(part)
            elif part and (part.inputs or part.groups):
                group.groups.append(part)
        group.inputs.sort(key=lambda each: (each.key != "name", not each.leads, each.shape == "long_text"))
        group.groups.sort(key=lambda each: (not each.required, not each.starts_open))
        return group

    def _part(self, field: FieldInfo, value: Any, key: str, path: str) -> Input | Group | None:
        kind, help = _bare(field.annotation), in_words(" ".join((field.description or "").split()))
        required = field.is_required() or path in self.required
        if get_origin(kind) is dict:
            return self._table(_bare(get_args(kind)[1]), value or {}, key, path, help)
        if get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel):
            group = self.group(kind, value or {}, key, path)
            if issubclass(kind, Range):
                _as_range(group)
            group.help, group.required, group.starts_open = help, required, required or kind is Tolerance
            return group
        if made := self._input(kind, value, key, path):
            made.help = f"{help} {HOW_TO_TYPE.get(made.shape, '')}".strip()
            if key in USUALLY_NEEDED and not (required or help):
                made.help = "Or give its alternative below."
            made.required, made.leads = required, required or key in USUALLY_NEEDED
            made.default = None if field.is_required() or field.default_factory else field.default
        return made

    def _table(self, kind: Any, values: Data, key: str, path: str, help: str) -> Group:
        keys = dict.fromkeys((*self.offered.get(path, ()), *values))
        inputs = [made for each in keys if (made := self._input(kind, values.get(each), each, f"{path}.{each}"))]
        for each in inputs if key in ("limits", "classes") else ():
            each.label = label_with_symbol(each.key)
        if key == "classes":
            help = "Only where the drawing gives a characteristic a class of its own."
        if key == "limits":
            for each in inputs:
                each.unit = limit_units().get(each.key, label_and_unit(each.key)[1])
            help = "A limit that is typed here comes before any other."
        return Group(key, path, label_and_unit(key)[0], help, inputs=inputs, starts_open=key == "limits")

    def _input(self, kind: Any, value: Any, key: str, path: str) -> Input | None:
        choices = self._choices(kind, path)
        shape: Shape | None = "choice" if choices else "long_text" if key in LONG_TEXTS else _shape(kind)
        if shape is None:
            return None
        if shape == "whole" and path.partition("tolerance.")[2].startswith("class"):
            shape = "class"
        if choices and value is not None:
            choices.setdefault(as_text(value), (value, as_text(value)))
        label, unit = label_and_unit(key)
        return Input(key, path, label, shape, as_text(value), unit, choices=choices)

    def _choices(self, kind: Any, path: str) -> dict[str, tuple[Any, str]]:
        own = (True, False) if kind is bool else get_args(kind) if get_origin(kind) is Literal else ()
        offered = self.offered.get(path, own)
        labels = offered if isinstance(offered, Mapping) else {}
        return {as_text(each): (each, labels.get(each, as_text(each).replace("_", " "))) for each in offered}


def _as_range(group: Group) -> None:
    group.look, group.unit = "range", label_and_unit(group.key)[1]
    for end in group.inputs:
        end.label, end.unit, end.required = f"{group.label}, {end.key}", group.unit, False


def _bare(annotation: Any) -> Any:
    """Without its constraints, and without None as an alternative."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        kinds = [each for each in get_args(annotation) if each is not NoneType]
        return _bare(kinds[0]) if len(kinds) == 1 else annotation
    return annotation


def _shape(kind: Any) -> Shape | None:
    if get_origin(kind) is not list:
        return SHAPES.get(kind)
    item = _bare(get_args(kind)[0])
    is_pair = get_origin(item) is tuple and [_bare(each) for each in get_args(item)] == [float, float]
    return "pairs" if is_pair else LIST_SHAPES.get(item)


def _errors(model: type[ErrorOwner], data: Data, path: str) -> Group:
    sources = own = {source.name: source for source in model.SOURCES}
    # A machine's gears have errors too.
    with suppress(InputError):
        sources = parse(model, data).sources()
    rows = [_error(source, data.get("errors", {}).get(name), f"{path}.{name}") for name, source in sources.items()]
    for row in rows:
        row.is_minor = row.key not in own
    help = ERRORS_HELP + (" A recorded measurement comes before both." if issubclass(model, Asset) else "")
    return Group("errors", path, label_and_unit("errors")[0], help, "errors", groups=rows)


def _error(source: Source, stated: Any, path: str) -> Group:
    size = stated if isinstance(stated, Mapping) else {"value": stated}
    label = label_and_unit(source.name)[0]
    keys = ("value", "sd", "min", "max", "distribution", *(["phase_deg"] if source.nature == "periodic" else []))
    inputs = [Input(key, f"{path}.{key}", f"{label}, {key}", "number", as_text(size.get(key))) for key in keys]
    for each in inputs:
        if each.key == "distribution":
            each.shape, each.choices = "choice", {word: (word, word) for word in ("uniform", "normal")}
        elif each.key == "phase_deg":
            each.label, each.unit = f"{label}, phase", "°"
        else:
            each.unit = source.unit
    return Group(source.name, path, label, source.meaning, "error", unit=source.unit, inputs=inputs)
