"""A JSON list of objects as rows. Nested fields become dotted columns, and the objects count from 1."""

import json
import re
from typing import Any

from twin.base.problems import InputError
from twin.formats.tables.header import MOST_COLUMNS
from twin.formats.tables.rows import MOST_CELLS, Rows, cell_text

OPENING = re.compile(r'\s*(\[\s*[{\]]|\{\s*")')
LIST_NAMES = ("items", "records")
SURROGATE = re.compile("[\ud800-\udfff]")


def is_json(text: str) -> bool:
    return bool(OPENING.match(text))


def json_rows(text: str, *, label: str) -> Rows:
    """The rows of a JSON list of objects, which may stand under "items" or "records"."""
    try:
        data = json.loads(text)
        items = next((data[name] for name in LIST_NAMES if name in data), None) if isinstance(data, dict) else data
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise InputError(label, "is JSON but no list of objects; a job goes to `twin check` or `twin register`")
        objects = [_flat(item) for item in items]
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(label, f"is not valid JSON: {error}") from None
    names = list(dict.fromkeys(name for item in objects for name in item))
    if len(names) > MOST_COLUMNS or len(names) * len(objects) > MOST_CELLS:
        most = f"at most {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells"
        raise InputError(label, f"has too many different fields to be one table, of {most}")
    cells = [names, *([item.get(name, "") for name in names] for item in objects)] if names else []
    return Rows("json", list(range(len(cells))), cells)


def _flat(fields: dict[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for name, value in fields.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{name}.")
        elif value is not None:
            flat[prefix + name] = text = json.dumps(value) if isinstance(value, list) else cell_text(value).strip()
            if SURROGATE.search(name + text):
                raise ValueError("it holds half of a surrogate pair")
    return flat
