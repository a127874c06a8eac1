"""The job that a command works on, where nothing is to be stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared.options import ENTRY_ROLES, open_shop, read_fields
from twin.base.inches import faults_as_typed
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.processes.job import AnyJob

JobFile = Annotated[str | None, typer.Argument(help="A TOML or JSON job; - is standard input.")]
SavedSetup = Annotated[str | None, typer.Option(metavar="NAME", help="Use a saved setup, in place of a file.")]
StoredCheck = Annotated[str | None, typer.Option(metavar="NUMBER", help="Use the job of a stored check.")]


@contextmanager
def given_job(file: str | None, setup: str | None, check: str | None) -> Iterator["AnyJob"]:
    """A fault that is raised within names its field in the unit that the file gives."""
    named: dict[str, Any] = {name: key for name, key in (("setup", setup), ("check", check)) if key is not None}
    if len(named) + (file is not None) != 1:
        raise InputError("file", "give one of a job file, - for standard input, --setup NAME and --check NUMBER")
    fields = named if file is None else read_fields(file)
    with faults_as_typed(fields):
        yield _in_full(fields)


def _in_full(fields: dict[str, Any]) -> "AnyJob":
    if "check" in fields or any(isinstance(fields.get(role), str) for role in ENTRY_ROLES):
        from twin.services.checks.given_jobs import job_of

        with open_shop() as shop:
            return job_of(shop, fields)
    from twin.processes.registry import parse_job

    return parse_job(fields)
