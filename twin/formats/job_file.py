"""Jobs, machines, tools and parts as TOML or JSON files, told apart by their content."""

import json
import re
import tomllib
from os import PathLike
from typing import Any

from twin.base.problems import InputError
from twin.formats.text import decode

LARGEST_FILE_BYTES = 2_000_000
DEEPEST_NESTING = 32
MOST_VALUES = 250_000
MOST_FIELDS = 2000
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
# The TOML parser's time and memory grow with the square of a dotted key's length.
ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}""")
# What a line that does not parse may show, and what to do about it. The first match is told.
COMMON_MISTAKES = (
    (r"^```", "remove the ``` lines around the text"),
    (r"[“”„‘’]", 'use straight quotes, as in "hob"'),
    (r"[−–]\s*\d", "use a plain hyphen as the minus sign"),
    (r"[=:]\s*-?\d+,\d", "write decimals with a point, as in 1.5"),
    (r"[=:]\s*-?\.\d", "put a zero before the point, as in 0.5"),
    (r"[=:]\s*-?[\d.]+\s*(mm|µm|μm|um|deg|°)", "leave out the unit, which is in the field's name"),
    (r"^(//|/\*)", "only a TOML file takes comments, and they begin with #"),
    (r"=\s*(?!true|false)[A-Za-z]", 'put text in quotes, as in "hob"'),
    (r"^[}\]],?$", "look for a comma too many at the end of the line before"),
)


def read_job_file(path: str | PathLike[str]) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(str(path), "is not a file name") from None
    return parse_job_file(content, label=str(path))


def parse_job_file(content: bytes, *, label: str) -> dict[str, Any]:
    return checked_and_tidied(parse_fields(content, label=label))


def parse_fields(content: bytes, *, label: str) -> dict[str, Any]:
    """The fields of a TOML or JSON text, as written. A fault here is one of the whole text, and names no field."""
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(label, f"is larger than {LARGEST_FILE_BYTES // 1_000_000} MB")
    # Text copied from a web page or a mail brings no-break spaces.
    text = decode(content, label=label).replace("\xa0", " ")
    if not text.strip():
        raise InputError(label, "is empty")
    is_json = text.lstrip().startswith("{")
    too_deep = InputError(label, f"is nested too deeply: more than {DEEPEST_NESTING} levels")
    if not is_json and ENDLESS_KEY.search(text):
        raise too_deep
    try:
        return json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        language = "JSON" if is_json else "TOML"
        raise InputError(label, f"is not valid {language}: {error}{_bad_line(text, str(error))}") from None


def checked_and_tidied(fields: dict[str, Any]) -> dict[str, Any]:
    """Fields within the size limits, in the spelling that the models declare."""
    # The models load numpy, and every command imports this module.
    from twin.formats.entry_fields import tidy_file

    require_plain(fields)
    return tidy_file(fields)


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


def _bad_line(text: str, complaint: str) -> str:
    """The line that a parser complains of, and the likely mistake in it."""
    number = re.search(r"line (\d+),? column \d+(\)| \(char \d+\))$", complaint)
    line = text.split("\n")[int(number[1]) - 1].strip()[:200] if number else ""
    if not line:
        return ""
    hint = next((f"; {advice}" for pattern, advice in COMMON_MISTAKES if re.search(pattern, line)), "")
    return f": {line[:70]!r}{hint}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field {name!r} is given twice")
        fields[name] = value
    return fields
