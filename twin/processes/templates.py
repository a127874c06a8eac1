"""The machine templates and example jobs that the processes keep in their folders."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from twin.base.inches import inch_name
from twin.base.problems import InputError, suggest


@cache
def shipped_texts(folder: Literal["templates", "examples"]) -> Mapping[str, str]:
    """The text of each TOML file in every process's folder of that name, by its name without the ending."""
    folders = (process / folder for process in files("twin.processes").iterdir())
    found = (file for each in folders if each.is_dir() for file in each.iterdir() if file.name.endswith(".toml"))
    return dict(sorted((file.name.removesuffix(".toml"), file.read_text(encoding="utf-8")) for file in found))


def with_template(machine: Mapping[str, Any], *, field: str) -> dict[str, Any]:
    """The template that the machine names, with the machine's own fields laid over it, table by table."""
    name = machine["template"]
    if not isinstance(name, str) or name.lower() not in shipped_texts("templates"):
        raise InputError(field, f"there is no template {name!r:.60}; {suggest(str(name), shipped_texts('templates'))}")
    return _laid_over(_template(name.lower()), {**machine, "template": None})


@cache
def _template(name: str) -> dict[str, Any]:
    return tomllib.loads(shipped_texts("templates")[name])


def _laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = {key: value for key, value in under.items() if (inch_name(key) or key) not in over or key in over}
    for key, value in over.items():
        are_tables = isinstance(value, Mapping) and isinstance(under.get(key), Mapping)
        merged[key] = _laid_over(under[key], value) if are_tables else value
    return merged
