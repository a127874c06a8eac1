"""Jobs, machines, tools and parts as TOML or JSON files, told apart by their content."""

import json
import tomllib
from os import PathLike
from typing import Any

from twin.formats.text import decode
from twin.problems import InputError

LARGEST_FILE_BYTES = 2_000_000


def read_job_file(path: str | PathLike[str]) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    return parse_job_file(content, label=str(path))


def parse_job_file(content: bytes, *, label: str) -> dict[str, Any]:
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(label, f"is larger than {LARGEST_FILE_BYTES // 1_000_000} MB")
    text = decode(content, label=label)
    if not text.strip():
        raise InputError(label, "is empty")
    is_json = text.lstrip().startswith("{")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except RecursionError:
        raise InputError(label, "is nested too deeply") from None
    except ValueError as error:
        raise InputError(label, f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field {name!r} is given twice")
        fields[name] = value
    return fields
