"""The commands `twin check` and `twin replay`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output
from api.cli.shared.exits import ExitCode
from api.cli.shared.options import ENTRY_ROLES, AsJson, Full, open_shop, read_fields
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.verdict.result import Result

commands = typer.Typer()


@commands.command()
def check(
    file: Annotated[str | None, typer.Argument(help="A TOML or JSON job; - is standard input.")] = None,
    setup: Annotated[str | None, typer.Option(metavar="NAME", help="Check a saved setup, in place of a file.")] = None,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Check for this date or time, past or future, such as 2026-03-01."),
    ] = None,
    after_parts: Annotated[
        int | None, typer.Option(metavar="N", help="Check for the end of a batch of N parts.")
    ] = None,
    keep: Annotated[bool, typer.Option("--keep", help="Store the check of a job that is given in full.")] = False,
    full: Full = False,
    as_json: AsJson = False,
) -> None:
    """Say whether a part will hold its tolerance, and why.

    A job that names a registered machine, tool, part or setup uses its measurements and their trends, and is stored.

    Exits with 0 for pass, 1 fail, 2 bad input, 3 marginal, 4 unknown.
    """
    from api.cli.checks.report import print_result

    result, check_id = _run(_job(file, setup), as_of=as_of, after_parts=after_parts, keep=keep)
    if as_json:
        output.data(result)
    else:
        print_result(result, full=full)
        if check_id is not None:
            output.line()
            output.line(f"Stored as check {check_id}.")
    raise typer.Exit(ExitCode.of(result.verdict))


def _job(file: str | None, setup: str | None) -> dict[str, Any]:
    if file is None and setup is None:
        raise InputError("file", "give a job file, - for standard input, or --setup NAME")
    if file is not None and setup is not None:
        raise InputError("--setup", "a saved setup is a whole job, so no file goes with it")
    return {"setup": setup} if file is None else read_fields(file)


def _run(job: dict[str, Any], *, as_of: str | None, after_parts: int | None, keep: bool) -> tuple["Result", int | None]:
    names_records = any(isinstance(job.get(role), str) for role in ENTRY_ROLES)
    for option, given in (("--as-of", as_of), ("--after-parts", after_parts)):
        if given is not None and not names_records:
            raise InputError(option, "needs a job that names a registered machine, tool, part or setup")
    if not (names_records or keep or "as_of" in job or "after_parts" in job):
        from twin.services.checks.standalone import check

        return check(job), None
    from twin.services.checks import checks

    with open_shop() as shop:
        stored = checks.run(shop, job, as_of=as_of, after_parts=after_parts)
    return stored, stored.id


@commands.command()
def replay(
    number: Annotated[str, typer.Argument(help="The stored check's number.")],
    full: Full = False,
    as_json: AsJson = False,
) -> None:
    """Run a stored check's inputs through today's model.

    Nothing is stored. Exits with 0 if the result is the same, and 5 if it differs.
    """
    from api.cli.checks.report import print_result
    from twin.services.checks import checks

    with open_shop() as shop:
        outcome = checks.replay(shop, number)
    if as_json:
        output.data(outcome)
    else:
        output.paragraph(
            f"Check {outcome.check_id} gives {'the same' if outcome.same else 'another'} result today "
            f"(model {outcome.stored_model_version} then, {outcome.result.model_version} now)."
        )
        if not outcome.same:
            output.paragraph(", ".join(outcome.differences), lead="It differs in: ")
        output.line()
        print_result(outcome.result, full=full)
    raise typer.Exit(0 if outcome.same else ExitCode.REPLAY_DIFFERS)
