"""Options and inputs that many commands share."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal
from urllib.parse import quote

import typer

from twin.base.problems import Fault, InputError
from twin.base.settings import DATABASE_VARIABLE
from twin.formats.job_file import LARGEST_FILE_BYTES, parse_job_file, read_job_file

if TYPE_CHECKING:
    from twin.services.shared.shop import Shop


# The services have these names too, but importing them would load SQLAlchemy for every command.
AssetRole = Literal["machine", "tool", "part"]
EntryRole = Literal["machine", "tool", "part", "setup"]
ENTRY_ROLES: tuple[EntryRole, ...] = ("machine", "tool", "part", "setup")

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Full = Annotated[bool, typer.Option("--full", help="Show every contribution, assumption and error size.")]
AsOf = Annotated[
    str | None, typer.Option(metavar="TIME", help="Use the records as of this date or time, such as 2026-03-01.")
]
Name = Annotated[str, typer.Argument(help="Its name or id.")]


def read_fields(file: str) -> dict[str, Any]:
    """The fields in a TOML or JSON file. `-` is standard input."""
    if file != "-":
        return read_job_file(file)
    if sys.stdin is None:
        raise InputError("standard input", "is closed")
    return parse_job_file(sys.stdin.buffer.read(LARGEST_FILE_BYTES + 1), label="standard input")


@contextmanager
def named_as_flags(*fields: str) -> Iterator[None]:
    """Report a fault of one of these fields under its option's name: date_order as --date-order."""

    def renamed(fault: Fault) -> Fault:
        field = fault.field.partition(".")[0]
        return Fault("--" + field.replace("_", "-"), fault.message) if field in fields else fault

    try:
        yield
    except InputError as error:
        raise type(error).of(map(renamed, error.faults)) from None


def open_shop() -> "Shop":
    from twin.services.shared import shop

    return shop.open_shop()


def sqlite_url(file: Path) -> str:
    return "sqlite:///" + quote(file.absolute().as_posix(), safe="/:")


@contextmanager
def database_in_use(file_or_url: str) -> Iterator[None]:
    """Use this database within the block. It is set in the environment, to reach whatever the command starts."""
    if not file_or_url.strip():
        raise InputError("--database", "must be a file or a URL")
    before = os.environ.get(DATABASE_VARIABLE)
    os.environ[DATABASE_VARIABLE] = file_or_url if "://" in file_or_url else sqlite_url(Path(file_or_url))
    try:
        yield
    except InputError as error:
        if error.faults[0].field == DATABASE_VARIABLE:
            raise InputError("--database", error.faults[0].message) from error
        raise
    finally:
        if before is None:
            del os.environ[DATABASE_VARIABLE]
        else:
            os.environ[DATABASE_VARIABLE] = before
