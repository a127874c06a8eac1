"""Fields as people type them, put into the spelling that the models declare. What fits nothing is left as it is."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from twin.base.assets import ROLES
from twin.base.inches import inch_name
from twin.base.options import JobOptions
from twin.errors.sizes import ErrorSize
from twin.formats.numbers import read_number
from twin.processes.registry import PROCESSES
from twin.tolerances.names import symbols_like

Types = tuple[Any, ...]
"""Every type that some process's model allows in one place."""

# The keys of these tables are our words. Those of the others, such as a machine's gears, are the user's.
KEYED_BY_OUR_NAMES = ("errors", "limits", "classes", "chains")
TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "wahr": True, "falsch": False}


def tidy_file(fields: dict[str, Any]) -> dict[str, Any]:
    """Tidy the fields of a job, or of one machine, tool or part."""
    if {"kind", "template"} & set(map(keyword, fields)):
        return tidy(fields, models_of(*ROLES))
    known = fields_of((JobOptions,)) | {piece: models_of(piece) for piece in (*ROLES, "setup")}
    return _tidy_fields(fields, known)


def tidy(value: Any, types: Types, name: str = "") -> Any:
    """A value with its keys, keywords and numbers spelled as `types` declare them. `name` is its field."""
    if isinstance(value, str):
        with suppress(ValueError):
            return typed(value, types, lambda text: read_number(text, None if "," in text else "point"))
    elif isinstance(value, list) and (items := items_of(types, list)):
        return [tidy(item, items) for item in value]
    elif isinstance(value, dict) and (known := fields_of(types)):
        return _tidy_fields(value, known)
    elif isinstance(value, dict) and (items := items_of(types, dict)):
        keys = [our_name(key, name) for key in value] if name in KEYED_BY_OUR_NAMES else list(value)
        keys = keys if len(set(keys)) == len(value) else list(value)
        return {key: tidy(item, items) for key, item in zip(keys, value.values(), strict=True)}
    return value


def _tidy_fields(fields: dict[str, Any], known: Mapping[str, Types]) -> dict[str, Any]:
    tidied: dict[str, Any] = {}
    known = {inch_name(name) or name: types for name, types in known.items()} | {**known}
    for key, value in fields.items():
        name = keyword(key)
        # A second spelling of a field keeps its name, so that it is refused and not lost.
        if name in known and (name == key or (name not in fields and name not in tidied)):
            tidied[name] = tidy(value, known[name], name)
        else:
            tidied[key] = value
    return tidied


def typed(text: str, types: Types, number: Callable[[str], float]) -> Any:
    """Text as the keyword, truth value or number that its place asks for. `number` may raise `ValueError`."""
    words = [word for each in types if _origin(each) is Literal for word in get_args(each)]
    for word in words:
        if keyword(str(word)) == keyword(text):
            return word
    if str in types:
        return text
    if bool in types:
        return TRUTHS.get(keyword(text), text)
    if {int, float, ErrorSize} & set(types):
        value = number(text.strip())
        return int(value) if value.is_integer() else value
    return text


def keyword(text: str) -> str:
    """Text in the form in which keywords are compared: lower case, with underscores."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold().replace("μ", "u"))


def our_name(key: str, table: str) -> str:
    """A key of one of the tables that go by our names. A checker's symbol keeps its case."""
    return key.strip() if table in ("limits", "classes") and symbols_like(key) else keyword(key)


@cache
def models_of(*pieces: str) -> Types:
    """Every process's models for these pieces of a job."""
    return tuple(dict.fromkeys(model for each in PROCESSES for piece in pieces if (model := getattr(each, piece))))


@cache
def fields_of(types: Types) -> dict[str, Types]:
    """The fields of the models among `types`, each with the types that it allows."""
    found: dict[str, Types] = {}
    for model in types:
        if get_origin(model) is None and isinstance(model, type) and issubclass(model, BaseModel):
            for name, field in model.model_fields.items():
                key = field.alias or name
                found[key] = tuple(dict.fromkeys((*found.get(key, ()), *_choices(field.annotation))))
    return found


@cache
def items_of(types: Types, container: type) -> Types:
    """The types that the lists or tables among `types` hold."""
    return tuple(item for each in types if _origin(each) is container for item in _choices(get_args(each)[-1]))


def _choices(annotation: Any) -> Types:
    """The types that an annotation allows, with unions taken apart."""
    if get_origin(annotation) is Annotated:
        return _choices(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return tuple(choice for each in get_args(annotation) for choice in _choices(each))
    return (annotation,)


def _origin(annotation: object) -> object:
    return get_origin(annotation)
