"""An asset's stored fields, as a person reads them."""

from collections.abc import Iterator, Mapping
from typing import Any

from api.web.forms.values import as_text
from twin.specs.base import join_fields

Data = Mapping[str, Any]


def flattened(data: Data, at: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from flattened(value, join_fields(at, key))
        else:
            yield join_fields(at, key), value


def differences(before: Data, after: Data) -> dict[str, tuple[str, str]]:
    """The old and the new text of each field that differs, by its dotted path."""
    old, new = dict(flattened(before)), dict(flattened(after))
    return {
        path: (as_text(old.get(path)), as_text(new.get(path))) for path in old | new if old.get(path) != new.get(path)
    }
