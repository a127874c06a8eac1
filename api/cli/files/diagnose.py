"""twin diagnose"""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.files.read import file_content
from api.cli.shared import output
from api.cli.shared.given_jobs import SavedSetup, StoredCheck, given_job
from api.cli.shared.options import AsJson
from twin.base.problems import InputError

commands = typer.Typer()


@commands.command()
def diagnose(
    files: Annotated[
        list[str],
        typer.Argument(metavar="JOB FILE...", help="A job, unless --setup or --check gives it, and then the reports."),
    ],
    setup: SavedSetup = None,
    check: StoredCheck = None,
    insist: Annotated[bool, typer.Option("--insist", help="Use a report even if it is of another gear.")] = False,
    full: Annotated[bool, typer.Option("--full", help="Show the size of every source.")] = False,
    as_json: AsJson = False,
) -> None:
    """Say from a gear checker's reports why the pieces came out as they did, and what to do. Nothing is stored."""
    from api.cli.shared.drawing import draw
    from twin.formats.instruments.qdas.pair import with_partner
    from twin.present.blocks import Form
    from twin.present.diagnosis import diagnosis_blocks
    from twin.services.checks.diagnoses import diagnose_files

    job_file, reports = (files[0], files[1:]) if setup is None and check is None else (None, files)
    if not reports:
        raise InputError("file", "give the checker's reports after the job")
    with given_job(job_file, setup, check) as job:
        diagnosis = diagnose_files(
            job,
            [(name, with_partner(Path(name), file_content(name))) for name in reports],
            insist=None if insist else "If it is the right report, add --insist.",
        )
    if as_json:
        output.data(diagnosis)
    else:
        draw(diagnosis_blocks(diagnosis, Form.FULL if full else Form.BRIEF))
