"""Running a command: the options that all share, and the one place where their errors become exit codes."""

import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Annotated, Any

import typer

from api.cli.checks import check
from api.cli.shared import output
from api.cli.shared.exits import ExitCode
from api.cli.shared.options import database_in_use
from twin.base.authors import Act, acting, local_user
from twin.base.problems import InputError


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        output.line(f"Machine Twin {version('machine-twin')}")
        raise typer.Exit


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


def new_app() -> typer.Typer:
    """With the options that come before any command, and no commands yet."""
    app = typer.Typer(
        help="Will this part hold its tolerance on this machine, with this tool? Start with: twin demo",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    return app


@cache
def _program(only_check: bool) -> Any:
    """A check does not wait for the other commands to load."""
    app = new_app() if only_check else import_module("api.cli.app").app
    if only_check:
        app.add_typer(check.commands)
    return typer.main.get_command(app)


def run(arguments: Sequence[str] | None = None) -> int:
    output.prepare_streams()
    words = list(sys.argv[1:] if arguments is None else arguments)
    as_json = "--json" in words
    try:
        return _program(words[:1] == ["check"]).main(arguments, prog_name="twin", standalone_mode=False, obj=words) or 0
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
