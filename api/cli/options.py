"""Options and inputs that many commands share."""

import sys
from typing import Annotated, Any

import typer

from twin.formats.job_file import LARGEST_FILE_BYTES, parse_job_file, read_job_file
from twin.problems import InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Full = Annotated[bool, typer.Option("--full", help="Show every contribution, assumption and error size.")]


def read_fields(file: str) -> dict[str, Any]:
    """The fields in a TOML or JSON file. `-` is standard input."""
    if file != "-":
        return read_job_file(file)
    if sys.stdin is None:
        raise InputError("standard input", "is closed")
    return parse_job_file(sys.stdin.buffer.read(LARGEST_FILE_BYTES + 1), label="standard input")
