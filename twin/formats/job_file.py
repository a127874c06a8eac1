"""Jobs, machines, tools and parts as TOML or JSON files, told apart by their content."""

import json
import re
import tomllib
from os import PathLike
from typing import Any

from twin.base.problems import InputError
from twin.formats.plain_data import DEEPEST_NESTING, require_plain
from twin.formats.text import decode

LARGEST_FILE_BYTES = 2_000_000
# The TOML parser's time and memory grow with the square of a dotted key's length.
ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}""")
# What a line that does not parse may show, and what to do about it. The first match is told.
SLIPS = (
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
    """A fault here is one of the whole text, and names no field."""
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
        raise InputError(label, f"is not valid {language}: {error}{_culprit(text, str(error))}") from None


def checked_and_tidied(fields: dict[str, Any]) -> dict[str, Any]:
    # The models load numpy, and every command imports this module.
    from twin.formats.entry_fields import tidy_file

    require_plain(fields)
    return tidy_file(fields)


def _culprit(text: str, complaint: str) -> str:
    """The line that a parser complains of, and the likely slip in it."""
    number = re.search(r"line (\d+),? column \d+(\)| \(char \d+\))$", complaint)
    line = text.split("\n")[int(number[1]) - 1].strip()[:200] if number else ""
    if not line:
        return ""
    hint = next((f"; {advice}" for pattern, advice in SLIPS if re.search(pattern, line)), "")
    return f": {line[:70]!r}{hint}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field {name!r} is given twice")
        fields[name] = value
    return fields
