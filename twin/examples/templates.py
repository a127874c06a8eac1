"""Machines to start from. A job's own fields are laid over the template's, table by table."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any

from twin.examples import texts_in
from twin.problems import InputError, suggest


def with_template(machine: Mapping[str, Any], *, field: str) -> dict[str, Any]:
    name = machine["template"]
    if not isinstance(name, str) or name.lower() not in texts_in("machines"):
        raise InputError(field, f"there is no template {name!r:.60}; {suggest(str(name), texts_in('machines'))}")
    return _laid_over(_template(name.lower()), {**machine, "template": None})


@cache
def _template(name: str) -> dict[str, Any]:
    return tomllib.loads(texts_in("machines")[name])


def _laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        are_tables = isinstance(value, Mapping) and isinstance(under.get(key), Mapping)
        merged[key] = _laid_over(under[key], value) if are_tables else value
    return merged
