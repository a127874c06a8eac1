"""twin export"""

import os
from pathlib import Path
from typing import Annotated

import typer

from api.cli import output
from api.cli.given_jobs import JobFile, SavedSetup, StoredCheck, given_job
from twin.problems import InputError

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
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a tooth, a whole gear, a hob's profile or a worm wheel's flanks, in mm."""
    from twin import exporting

    chosen = _format(to, file_format, list(exporting.FORMATS))
    exported = exporting.export(given_job(file, setup, check), what=what, file_format=chosen)
    if to == "-":
        output.file_text(exported.content.decode())
        return
    _save(Path(to), exported.content, overwrite=overwrite)
    output.line(f"Wrote {to}: {exported.title}, {exported.points:,} points.")


def _format(to: str, stated: str | None, known: list[str]) -> str:
    ending = Path(to).suffix.lower().removeprefix(".")
    if stated is None and ending not in known:
        raise InputError("--format", f"is required unless the file ends in .{', .'.join(known)}")
    if stated is not None and ending in known and stated.lower() in known and stated.lower() != ending:
        raise InputError("--format", f"is {stated}, but the file ends in .{ending}")
    return ending if stated is None else stated.lower()


def _save(path: Path, content: bytes, *, overwrite: bool) -> None:
    """A write that fails leaves no half file, and the old one whole."""
    try:
        target = path.resolve() if overwrite else path
        if target.exists() and not target.is_file():
            raise InputError("--output", f"{path} is not a plain file")
        draft = target.with_name(f".export-{os.getpid()}.part") if overwrite else target
        stream = draft.open("xb")
        try:
            with stream:
                stream.write(content)
            if overwrite:
                draft.replace(target)
        except OSError:
            draft.unlink()
            raise
    except FileExistsError:
        raise InputError("--output", f"{path} exists; add --overwrite to replace it") from None
    except OSError as error:
        raise InputError("--output", f"{path} cannot be written: {error.strerror}") from None
