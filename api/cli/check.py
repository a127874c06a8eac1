"""twin check"""

from typing import Annotated

import typer

from api.cli import output
from api.cli.exits import ExitCode
from api.cli.options import AsJson, Full, read_fields

commands = typer.Typer()


@commands.command()
def check(
    file: Annotated[str, typer.Argument(help="A TOML or JSON job; - is standard input.")],
    full: Full = False,
    as_json: AsJson = False,
) -> None:
    """Say whether a part will hold its tolerance, and why.

    Exits with 0 for pass, 1 fail, 2 bad input, 3 marginal, 4 unknown.
    """
    from api.cli.report import print_result
    from twin.checking import check

    result = check(read_fields(file))
    if as_json:
        output.data(result)
    else:
        print_result(result, full=full)
    raise typer.Exit(ExitCode.of(result.verdict))
