"""How much a job file or a request's body may hold, whatever its fields are."""

import re
from typing import Any

from twin.base.problems import InputError

DEEPEST_NESTING = 32
MOST_VALUES = 250_000
MOST_FIELDS = 2000
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def require_plain(fields: dict[str, Any]) -> None:
    """Refuse what is too big to validate quickly, or cannot even be quoted in a message."""
    found: list[tuple[tuple[object, ...], Any]] = [((), fields)]
    count = 0
    for path, value in found:
        if len(path) > DEEPEST_NESTING:
            raise InputError(_field(path), f"is nested more than {DEEPEST_NESTING} deep")
        if any(UNSTORABLE.search(text) for text in (*path[-1:], value) if isinstance(text, str)):
            raise InputError(_field(path), "must not hold NUL or half of a surrogate pair")
        if isinstance(value, dict) and len(value) > MOST_FIELDS:
            raise InputError(_field(path), f"a table may hold at most {MOST_FIELDS:,} fields")
        if isinstance(value, dict | list):
            if (count := count + len(value)) > MOST_VALUES:
                raise InputError(_field(path), f"a file or body may hold at most {MOST_VALUES:,} values")
            children = value.items() if isinstance(value, dict) else enumerate(value)
            is_series = isinstance(value, list) and len(path) < DEEPEST_NESTING and set(map(type, value)) == {float}
            found.extend(() if is_series else (((*path, key), child) for key, child in children))
        elif isinstance(value, int) and value.bit_length() > 64:
            raise InputError(_field(path), "is too large a number")


def _field(path: tuple[object, ...]) -> str:
    return ".".join(map(str, path)).encode(errors="backslashreplace").decode()
