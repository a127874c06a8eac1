"""The list of commands, and the one place where their errors become exit codes.

Every module named here loads on every run, so each imports numpy, the store and the server inside its commands.
"""

import sys
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any

import typer

from api.cli import demo
from api.cli.checks import check, examples, inspections, rankings, setup_sheet
from api.cli.files import compensation, diagnose, dump, imports, read
from api.cli.records import entries, events, listing, measurements, retract, same_day, showing
from api.cli.service import accounts, backups, jobs, serve, worker
from api.cli.shared import output
from api.cli.shared.exits import ExitCode
from api.cli.shared.options import database_in_use
from api.cli.studies import change_gears, export, hob_design, spatial_mesh
from api.cli.watch import alerts, forecast
from twin.base.authors import Act, acting, local_user
from twin.base.problems import InputError


def _group(*parts: typer.Typer) -> typer.Typer:
    """One command, whose subcommands are those of several modules, in this order."""
    group = typer.Typer(no_args_is_help=True)
    for part in parts:
        group.add_typer(part)
    return group


app = typer.Typer(
    help="Will this part hold its tolerance on this machine, with this tool? Start with: twin demo",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(demo.commands)
app.add_typer(examples.commands)
app.add_typer(check.commands)
app.add_typer(setup_sheet.commands)
app.add_typer(rankings.commands)
app.add_typer(change_gears.commands)
app.add_typer(hob_design.commands)
app.add_typer(export.commands)
app.add_typer(compensation.commands)
app.add_typer(spatial_mesh.commands)
app.add_typer(entries.commands)
app.add_typer(measurements.commands)
app.add_typer(alerts.commands)
app.add_typer(events.commands, name="event")
app.add_typer(forecast.commands)
app.add_typer(imports.commands)
app.add_typer(inspections.commands)
app.add_typer(diagnose.commands)
app.add_typer(retract.commands)
app.add_typer(same_day.commands)
app.add_typer(dump.commands)
app.add_typer(backups.commands)
app.add_typer(read.commands)
app.add_typer(
    _group(listing.commands, accounts.list_commands, alerts.list_commands, jobs.list_commands, events.list_commands),
    name="list",
    help="List stored records.",
)
app.add_typer(_group(showing.commands, jobs.show_commands), name="show", help="Show one stored record.")
app.add_typer(serve.commands)
app.add_typer(worker.commands)
app.add_typer(jobs.commands, name="jobs")
app.add_typer(accounts.account_commands, name="account")
app.add_typer(accounts.token_commands, name="token")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        output.line(f"Machine Twin {version('machine-twin')}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    database: Annotated[
        str | None, typer.Option(metavar="FILE|URL", help="Use this database, in place of TWIN_DATABASE_URL.")
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    if database is not None:
        context.with_resource(database_in_use(database))
    context.with_resource(acting(Act(local_user(), _for_the_journal(context.obj, context.invoked_subcommand))))


def _for_the_journal(words: list[str], command: str | None) -> str | None:
    if command in (None, "serve", "worker"):
        return None
    # A URL may hold a password.
    typed = " ".join("URL" if "://" in word else word for word in words[words.index(command or "") :])
    return "twin " + "".join(filter(str.isprintable, typed))[:500]


@cache
def _program() -> Any:
    return typer.main.get_command(app)


def run(arguments: Sequence[str] | None = None) -> int:
    output.prepare_streams()
    words = list(sys.argv[1:] if arguments is None else arguments)
    as_json = "--json" in words
    try:
        return _program().main(arguments, prog_name="twin", standalone_mode=False, obj=words) or 0
    except InputError as error:
        output.faults(error, as_json=as_json)
        return ExitCode.BAD_INPUT
    except typer.TyperException as error:
        output.usage_error(error)
        return ExitCode.BAD_INPUT
    except typer.Abort:
        return ExitCode.INTERRUPTED
    except SystemExit:
        # Typer ends a closed pipe with 1, and other libraries choose their own codes. None of them is a verdict.
        return ExitCode.BROKEN
