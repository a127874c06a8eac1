"""twin change-gears"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output
from api.cli.shared.options import ENTRY_ROLES, AsJson, open_shop, read_fields
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.studies.change_gears.question import ChangeGearAnswer, ChangeGearSet, WantedRatio

commands = typer.Typer()


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@commands.command()
def change_gears(
    ratio: Annotated[str | None, typer.Argument(help="Drivers over driven: 0.745, 16/15 or 24/50x40/80.")] = None,
    gears: Annotated[str | None, _option("LIST", "The stock, such as 24,24,30-40,45-100/5.")] = None,
    machine: Annotated[str | None, _option("NAME", "Use a registered machine's stock and mounting limits.")] = None,
    template: Annotated[str | None, _option("NAME", "Use those of a built-in machine.")] = None,
    job: Annotated[str | None, _option("FILE", "Take the machine and the ratios from a job.")] = None,
    setup: Annotated[str | None, _option("NAME", "Take them from a saved setup.")] = None,
    slot: Annotated[str | None, _option("NAME", "One of the machine's change-gear slots.")] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Give only exact sets, as an index ratio needs.")] = False,
    count: Annotated[int, _option("N", "How many sets to give.")] = 10,
    most_gears: Annotated[int | None, _option("2|4|6", "The most gears in a set; else 4, or the slot's.")] = None,
    clearance_teeth: Annotated[int | None, _option("N", "Require a + b >= c + N and c + d >= b + N.")] = None,
    least_sum_teeth: Annotated[int | None, _option("N", "The least sum of a set of four or six.")] = None,
    most_sum_teeth: Annotated[int | None, _option("N", "The greatest sum of a set.")] = None,
    largest_teeth: Annotated[int | None, _option("N", "The largest gear that fits.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find the best change gears for a ratio, or for a job.

    A set a/b x c/d uses each gear at most as often as it is in stock.
    """
    if job is not None and setup is not None:
        raise InputError("--setup", "a saved setup is a whole job, so no file goes with it")
    if machine is not None and template is not None:
        raise InputError("--template", "give only one of --machine and --template")
    answer = _ask(
        {
            "ratio": ratio,
            "gears": gears,
            "machine": machine if template is None else {"template": template},
            "job": {"setup": setup} if setup is not None else None if job is None else read_fields(job),
            "slot": slot,
            "exact": exact,
            "count": count,
            "most_gears": most_gears,
            "clearance_teeth": clearance_teeth,
            "least_sum_teeth": least_sum_teeth,
            "most_sum_teeth": most_sum_teeth,
            "largest_teeth": largest_teeth,
        }
    )
    if as_json:
        output.data(answer)
        return
    for wanted in answer.wanted:
        _print_sets(wanted, [each for each in answer.solutions if each.slot == wanted.slot])
    if answer.together:
        output.heading("The best sets that the stock fills at once, for the job's [setup]")
        for name, teeth in answer.together.items():
            output.line(f"change_gears.{name} = {teeth}")
    elif ratio is None:
        output.line()
        output.line("No way was found to fill all of the job's slots at once from this stock.")


def _ask(fields: dict[str, Any]) -> "ChangeGearAnswer":
    if any(isinstance((fields["job"] or fields).get(role), str) for role in ENTRY_ROLES):
        from twin.services.checks.change_gears import find

        with open_shop() as shop:
            return find(shop, fields)
    from twin.base.models import parse
    from twin.studies.change_gears.answer import answer
    from twin.studies.change_gears.question import ChangeGearQuestion

    return answer(parse(ChangeGearQuestion, fields))


def _print_sets(wanted: "WantedRatio", sets: list["ChangeGearSet"]) -> None:
    from twin.machines.change_gears.mounting import written

    subject = f"{wanted.slot}: ratio" if wanted.slot else "Ratio"
    output.heading(f"{subject} {wanted.ratio:.10g}{', exact sets only' if wanted.must_be_exact else ''}")
    if wanted.message:
        output.paragraph(wanted.message)
    if not sets:
        return
    header = ["Gears", "Ratio", "Error, ppm"]
    rows = [[written(each.gears), f"{each.ratio:.10g}", _signed(each.error_ppm)] for each in sets]
    if sets[0].error_um is not None:
        header.append(f"On {wanted.effect}, µm")
        rows = [[*row, _signed(each.error_um or 0)] for row, each in zip(rows, sets, strict=True)]
    output.table(rows, header=header, numbers=(2, 3))


def _signed(error: float) -> str:
    return "exact" if not error else f"{error:+.3f}" if abs(error) >= 0.001 else f"{error:+.1e}"
