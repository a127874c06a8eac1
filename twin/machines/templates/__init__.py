"""Machines to start from. A job's own fields are laid over the template's, table by table."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from twin.base.problems import InputError, suggest


@cache
def template_texts() -> Mapping[str, str]:
    """Each template's commented file, by name."""
    return toml_texts(files(__name__))


def toml_texts(folder: Traversable) -> dict[str, str]:
    """The text of each TOML file in a folder, by its name without the ending."""
    found = (file for file in folder.iterdir() if file.name.endswith(".toml"))
    return dict(sorted((file.name.removesuffix(".toml"), file.read_text(encoding="utf-8")) for file in found))


def with_template(machine: Mapping[str, Any], *, field: str) -> dict[str, Any]:
    name = machine["template"]
    if not isinstance(name, str) or name.lower() not in template_texts():
        raise InputError(field, f"there is no template {name!r:.60}; {suggest(str(name), template_texts())}")
    return _laid_over(_template(name.lower()), {**machine, "template": None})


@cache
def _template(name: str) -> dict[str, Any]:
    return tomllib.loads(template_texts()[name])


def _laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        are_tables = isinstance(value, Mapping) and isinstance(under.get(key), Mapping)
        merged[key] = _laid_over(under[key], value) if are_tables else value
    return merged
