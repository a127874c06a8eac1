"""twin export"""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.shared import output
from api.cli.shared.given_jobs import JobFile, SavedSetup, StoredCheck, given_job
from api.cli.shared.saving import Overwrite, save
from twin.base.problems import InputError

commands = typer.Typer()


@commands.command()
def export(
    file: JobFile = None,
    *,
    to: Annotated[str, typer.Option("-o", "--output", metavar="FILE", help="The file to write; - is standard output.")],
    what: Annotated[
        str | None, typer.Option(metavar="tooth|gear|hob|flank", help="By default a gear's tooth or a wheel's flank.")
    ] = None,
    file_format: Annotated[
        str | None, typer.Option("--format", metavar="dxf|svg|csv", help="By default the file's ending.")
    ] = None,
    setup: SavedSetup = None,
    check: StoredCheck = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a tooth, a whole gear, a hob's profile or a worm wheel's flanks, in mm."""
    from twin.formats.cad import outlines

    chosen = _format(to, file_format, list(outlines.FORMATS))
    with given_job(file, setup, check) as job:
        exported = outlines.export(job, what=what, file_format=chosen)
    if to == "-":
        output.file_text(exported.content.decode())
        return
    save(to, [exported.content], overwrite=overwrite)
    output.line(f"Wrote {to}: {exported.title}, {exported.points:,} points.")


def _format(to: str, stated: str | None, known: list[str]) -> str:
    ending = Path(to).suffix.lower().removeprefix(".")
    if stated is None and ending not in known:
        raise InputError("--format", f"is required unless the file ends in .{', .'.join(known)}")
    if stated is not None and ending in known and stated.lower() in known and stated.lower() != ending:
        raise InputError("--format", f"is {stated}, but the file ends in .{ending}")
    return ending if stated is None else stated.lower()
