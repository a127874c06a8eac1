"""twin backup, restore"""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson
from twin.base.problems import InputError

commands = typer.Typer()


@commands.command()
def backup(
    file: Annotated[str, typer.Argument(help="A new file, or a folder, where it gets a dated name.")],
    as_json: AsJson = False,
) -> None:
    """Save the whole database to one file. The service may be running."""
    from twin.services.operations import backups

    if not file.strip():
        raise InputError("FILE", "must not be empty")
    if file.endswith(("/", "\\")) and not Path(file).is_dir():
        raise InputError(file, "there is no such folder")
    made = backups.back_up(Path(file))
    if as_json:
        output.data(made)
    else:
        output.line(f"Saved {made.database} in {made.file} ({made.size_bytes / 1e6:,.1f} MB, verified)")


@commands.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file that twin backup wrote.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace the database's records, after saving them to a file.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Fill the database from a backup. Stop twin serve and the workers first."""
    from jobs.settings import worker_timeout_s
    from twin.services.operations import backups

    done = backups.restore(file, replace=replace, worker_timeout_s=worker_timeout_s())
    if as_json:
        output.data(done)
        return
    if done.replaced_saved_in:
        output.line(f"Saved the replaced records in {done.replaced_saved_in}")
    output.line(f"Restored {done.file} into {done.database} ({sum(done.rows.values()):,} rows)")
