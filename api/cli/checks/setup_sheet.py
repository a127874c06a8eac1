"""The command `twin report`, which writes a setup sheet."""

import os
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output
from api.cli.shared.options import ENTRY_ROLES, open_shop, read_fields
from api.cli.shared.saving import Overwrite, save
from twin.base.inches import faults_as_typed
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.services.shared.views import Check
    from twin.verdict.result import Result

commands = typer.Typer()


@commands.command()
def report(
    source: Annotated[
        str,
        typer.Argument(metavar="NUMBER|FILE", help="A stored check's number, or a job file; - is standard input."),
    ],
    to: Annotated[str, typer.Option("-o", "--output", metavar="FILE", help="The PDF to write.")],
    overwrite: Overwrite = False,
) -> None:
    """Write a check's setup sheet as a PDF.

    A job file is checked first, and stored if twin check would store it. Exits with 0 whatever the verdict.
    """
    if not to.lower().endswith(".pdf"):
        raise InputError("--output", "must be a file whose name ends in .pdf")
    if os.path.lexists(to) and not overwrite:
        raise InputError("--output", f"{to} exists; add --overwrite to replace it")
    from twin.present.sheet.sheet import setup_sheet

    job, result, stored = _checked(source)
    save(to, [setup_sheet(job, result, stored)], overwrite=overwrite)
    of_check = "" if stored is None else f" of check {stored.id}"
    output.line(f"Wrote {to}. The verdict{of_check} is {result.verdict}{', provisional' * result.provisional}.")


def _checked(source: str) -> tuple[dict[str, Any], "Result", "Check | None"]:
    fields = None if source.isascii() and source.isdigit() else read_fields(source)
    if fields is not None and not _needs_records(fields):
        from twin.processes.registry import parse_job
        from twin.studies.checking import check_job

        with faults_as_typed(fields):
            job = parse_job(fields)
            return job.as_data(), check_job(job), None
    from twin.services.checks import checks

    with open_shop() as shop:
        stored = checks.get(shop, source) if fields is None else checks.run(shop, fields)
    return stored.job, stored, stored


def _needs_records(fields: dict[str, Any]) -> bool:
    names_one = any(isinstance(fields.get(role), str) for role in ENTRY_ROLES)
    return names_one or "as_of" in fields or "after_parts" in fields
