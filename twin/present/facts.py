"""Nested tables of a job or a result as named values. Names and units come from the fields' own names."""

from collections.abc import Iterator, Mapping
from typing import Any

from twin.errors.sizes import ErrorSize
from twin.present.blocks import Form, Group
from twin.present.figures import as_typed, capital, computed, error_size, name_and_unit, scalar, with_unit

MOST_LISTED = 12


def computed_groups(table: Mapping[str, Any], title: str) -> list[Group]:
    """A table's own figures under `title`, and then a group for each table within it.

    A figure with no unit in its name takes its table's. A table of only `min` and `max` is one range. A list is an
    outline or a map, which is left to the pictures, unless it is just two numbers.
    """
    return [
        Group(
            capital(", ".join(path) or title),
            pairs,
            is_main=not path,
            forms=Form.ALL if len(path) < 2 else ~Form.BRIEF,
        )
        for path, pairs in _tables(table, (), "")
        if pairs
    ]


def _tables(
    table: Mapping[str, Any], path: tuple[str, ...], table_unit: str
) -> Iterator[tuple[tuple[str, ...], list[tuple[str, str]]]]:
    pairs = []
    within: list[tuple[tuple[str, ...], list[tuple[str, str]]]] = []
    for field, value in table.items():
        name, unit = name_and_unit(field)
        if text := _computed_value(value, unit or table_unit):
            pairs.append((name, text))
        elif isinstance(value, Mapping):
            within += _tables(value, (*path, name), unit or table_unit)
    yield path, pairs
    yield from within


def _computed_value(value: Any, unit: str) -> str | None:
    match value:
        case bool() | str():
            return _word(value)
        case int() | float():
            return with_unit(computed(value, unit), unit)
        case {"min": int() | float() as least, "max": int() | float() as most, **rest} if not rest:
            return with_unit(f"{computed(least, unit)} to {computed(most, unit)}", unit)
        case [int() | float() as first, int() | float() as second]:
            return with_unit(f"{computed(first, unit)} and {computed(second, unit)}", unit)
    return None


def given_pairs(fields: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, str]]:
    """A job's fields with all the digits that were given. Nested tables are flattened, and a long list is counted."""
    for field, value in fields.items():
        name, unit = name_and_unit(field)
        name = f"{within}, {name}" if within else name
        if isinstance(value, Mapping) and value.keys() == {"min", "max"}:
            yield name, with_unit(f"{as_typed(value['min'])} to {as_typed(value['max'])}", unit)
        elif isinstance(value, Mapping):
            yield from given_pairs(value, name)
        elif isinstance(value, list | tuple):
            if len(value) > MOST_LISTED or not all(isinstance(each, int | float | str) for each in value):
                yield name, f"{len(value):,} values"
            elif value:
                yield name, with_unit(", ".join(_given_value(each, "") for each in value), unit)
        elif value is not None:
            yield name, _given_value(value, unit)


def setup_pairs(setup: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A job's `setup`, with the errors that it states."""
    # A safety factor says nothing without its force.
    left_out = ("errors",) if "feed_force_n" in setup else ("errors", "feed_safety_factor")
    pairs = list(given_pairs({field: value for field, value in setup.items() if field not in left_out}))
    for field, size in setup.get("errors", {}).items():
        name, unit = name_and_unit(field)
        pairs.append((name, error_size(ErrorSize.model_validate(size), unit)))
    return pairs


def _given_value(value: Any, unit: str) -> str:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return with_unit(as_typed(value), unit) if is_number else _word(value)


def _word(value: Any) -> str:
    """A keyword loses its underscores. A user's own text stays as it is."""
    text = scalar(value)
    return text.replace("_", " ") if text.isidentifier() and text.isascii() and text.islower() else text
