"""A form over some data. Only what is typed differently changes the data, so the rest passes through untouched."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from api.web.forms.layout import Data, Layout
from api.web.forms.parts import Group, Input
from api.web.forms.posted import Typed
from api.web.forms.values import as_text, as_value, tidied
from api.web.forms.wording import in_words, label_and_unit
from twin.base.models import join_fields, parse
from twin.base.problems import Fault, InputError
from twin.parts.part import ROLL_TEST_STANDARDS, Part
from twin.present.figures import capital


@dataclass(frozen=True)
class Filled:
    """A form as a template draws it."""

    root: Group
    faults: list[tuple[str | None, str]]
    """Each with the name of the part that it stands beside, if any."""


class Form:
    def __init__(
        self,
        model: type[BaseModel],
        data: Data,
        *,
        prefix: str = "",
        leave_out: Collection[str] = (),
        required: Collection[str] = (),
        offered: Mapping[str, Sequence[str] | Mapping[str, str]] | None = None,
        helps: Mapping[str, str] | None = None,
    ) -> None:
        """Inputs' names begin with `prefix`. The other options name fields without it: see `Layout`.

        `helps` take the place of docstrings that speak of a file's syntax.
        """
        offered = dict(offered or {})
        if issubclass(model, Part):
            standards, limits = (
                [each.name for each in declared] for declared in (model.STANDARDS, model.CHARACTERISTICS)
            )
            graded = [each.name for each in model.CHARACTERISTICS if each.symbols] if standards else []
            roll_tests = [each.name for each in model.STANDARDS if each in ROLL_TEST_STANDARDS]
            offered = {
                "tolerance.standard": standards,
                "tolerance.limits": limits,
                "tolerance.classes": graded,
                "tolerance.roll_test.standard": roll_tests,
            } | offered
            leave_out = [*leave_out, *([] if roll_tests else ["tolerance.roll_test"])]
            if not standards and not (data.get("tolerance") or {}).get("standard"):
                leave_out = [*leave_out, "tolerance.standard", "tolerance.class"]
        layout = Layout(
            [join_fields(prefix, each) for each in leave_out],
            [join_fields(prefix, each) for each in required],
            {join_fields(prefix, each): choices for each, choices in offered.items()},
        )
        self._model, self._data = model, data
        self._root = layout.group(model, data, "", prefix)
        for each in self._root.inputs:
            each.help = (helps or {}).get(each.key, each.help)

    def changes(self, typed: Typed) -> dict[str, str]:
        """An input that was not sent is unchanged."""
        return {each.name: typed[each.name] for each in self._root.all_inputs() if _is_changed(each, typed)}

    def read(self, typed: Typed) -> dict[str, Any]:
        """The data with the typing in it. Where text cannot be read, the model's other faults are told too."""
        faults: list[Fault] = []
        data = _read(self._root, self._data, typed, faults)
        _open_required(self._root, data)
        faults += [Fault(each.name, "is required") for each in self._root.inputs if _is_missing(each, data)]
        if not faults:
            return data
        try:
            parse(self._model, data, at=self._root.name)
        except InputError as error:
            told = {fault.field for fault in faults}
            faults += [fault for fault in error.faults if fault.field not in told]
        raise InputError.of(faults)

    def filled(self, typed: Typed | None = None, faults: Iterable[Fault] = ()) -> Filled:
        root = deepcopy(self._root)
        for each in root.all_inputs():
            each.text = (typed or {}).get(each.name, each.stored)
        parts = {part.name: part for part in root.walk() if part is not root}
        return Filled(root, [_place(fault, parts) for fault in faults])


def _is_changed(field: Input, typed: Typed) -> bool:
    return field.name in typed and tidied(typed[field.name], field.shape) != tidied(field.stored, field.shape)


def _is_missing(field: Input, data: Data) -> bool:
    return field.required and data.get(field.key) is None


def _read(group: Group, stored: Any, typed: Typed, faults: list[Fault]) -> dict[str, Any]:
    data = dict(stored) if isinstance(stored, Mapping) else {} if stored is None else {"value": stored}
    for field in group.inputs:
        if _is_changed(field, typed):
            if text := tidied(typed[field.name], field.shape):
                data[field.key] = _value(field, text, faults)
            else:
                data.pop(field.key, None)
    for inner in group.groups:
        if any(_is_changed(each, typed) for each in inner.all_inputs()):
            data[inner.key] = _read(inner, data.get(inner.key), typed, faults)
            if inner.look == "error":
                # They vouch for the figure that was there before.
                for name in ("measured_at", "origin", "sd_below", "sd_above"):
                    data[inner.key].pop(name, None)
            if _says_nothing(inner, data[inner.key]):
                del data[inner.key]
    return data


def _value(field: Input, text: str, faults: list[Fault]) -> Any:
    if field.shape == "choice":
        return field.choices.get(text, (text,))[0]
    try:
        return as_value(text, field.shape, field.unit, field.key)
    except ValueError as error:
        faults.append(Fault(field.name, str(error)))
        return text


def _says_nothing(group: Group, data: Data) -> bool:
    """Clearing a group's figures removes it, though a choice still shows its default."""
    defaults = {each.key: each.default_text for each in group.inputs if each.default is not None}
    return all(value == {} or as_text(value) == defaults.get(key) for key, value in data.items())


def _open_required(group: Group, data: dict[str, Any]) -> None:
    """So that each missing field is named, and not only its group."""
    for inner in group.groups:
        if inner.look == "fields" and (inner.required or inner.key in data):
            data[inner.key] = dict(data.get(inner.key) or {})
            _open_required(inner, data[inner.key])


def _place(fault: Fault, parts: Mapping[str, Input | Group]) -> tuple[str | None, str]:
    name = fault.field
    while name and name not in parts:
        name = name.rpartition(".")[0]
    within = fault.field.removeprefix(name).strip(".")
    part, message = parts.get(name), in_words(fault.message)
    if isinstance(part, Input) and (index := within.partition(".")[0]).isdecimal():
        message = f"{'pair' if part.shape == 'pairs' else 'number'} {int(index) + 1}: {message}"
    elif within:
        message = f"{within if '.' in within else label_and_unit(within)[0]}: {message}"
    if part is None:
        return None, capital(message)
    part.faults.append(capital(message))
    return name, f"{part.label}: {message}"
