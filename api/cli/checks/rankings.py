"""twin rank"""

from typing import Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, open_shop, read_fields
from twin.base.problems import InputError
from twin.present.figures import NOTHING, amount, chance

commands = typer.Typer()


@commands.command()
def rank(
    file: Annotated[str | None, typer.Argument(help="A job, whose machine and tool are passed over.")] = None,
    part: Annotated[str | None, typer.Option(metavar="NAME", help="A registered part, in place of a file.")] = None,
    feed: Annotated[float | None, typer.Option(metavar="MM_PER_REV", help="The feed, for hobbing.")] = None,
    as_json: AsJson = False,
) -> None:
    """Which machine? Rank every registered machine and tool for a part."""
    from twin.services.checks import rankings
    from twin.studies.advice.changes import changed

    if (file is None) == (part is None):
        raise InputError("file", "give either a job file or --part NAME")
    job = {"part": part} if file is None else read_fields(file)
    if feed is not None and isinstance(job.get("setup", {}), dict):
        job = changed(job, {"setup.feed_mm_per_rev": feed})
    with open_shop() as shop:
        ranking = rankings.rank_job(shop, job)
    if as_json:
        output.data(ranking)
        return
    rows = [
        (
            one.machine,
            one.tool,
            one.verdict + (", provisional" if one.provisional else ""),
            chance(one.probability),
            _room(one.limit_used) if ranking.has_tolerance else amount(one.mean_deviation_um, "µm"),
        )
        for one in ranking.candidates
    ]
    if rows:
        last = "Limit used" if ranking.has_tolerance else "Mean deviation, µm"
        output.table(rows, header=("Machine", "Tool", "Verdict", "Holds", last), numbers=(3, 4))
        output.line()
        output.paragraph(ranking.candidates[0].reason, lead="First: ")
    else:
        output.paragraph("No registered machine and tool can cut this part.")
    named = ((" with ".join(filter(None, (one.machine, one.tool))), one.reason) for one in ranking.ruled_out)
    output.bullets("Ruled out", [f"{names}: {reason}" for names, reason in named])
    output.bullets("Assumed", ranking.assumptions)


def _room(limit_used: float | None) -> str:
    return NOTHING if limit_used is None else f"{100 * limit_used:.0f} %"
