"""Limits in a dump whose symbol may have lost its case. Version 0.1.0 stored Fp as fp."""

from typing import Any

from twin.tolerances.names import WITH_UNIT, read_limit_name, symbols_like


def with_ambiguous_limits_set_aside(data: Any, under: str = "") -> Any:
    """In capitals, such a name is no symbol, so it is not judged and the result says why.

    Later versions store a limit under its characteristic's name, which this leaves alone.
    """
    if not isinstance(data, dict):
        return data
    return {
        _in_capitals(key) if under == "limits" else key: with_ambiguous_limits_set_aside(value, key)
        for key, value in data.items()
    }


def _in_capitals(name: str) -> str:
    if name != name.lower() or read_limit_name(name) is None or len(symbols_like(name)) < 2:
        return name
    symbol = match[1] if (match := WITH_UNIT.fullmatch(name)) else name
    return symbol.upper() + name.removeprefix(symbol)
