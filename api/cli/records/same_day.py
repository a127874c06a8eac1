"""twin order"""

from typing import Annotated, Literal

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, open_shop

commands = typer.Typer()


@commands.command()
def order(
    number: Annotated[str, typer.Argument(help="The measurement's number.")],
    measured: Annotated[Literal["before", "after"], typer.Argument(help="The event of that day.")],
    as_json: AsJson = False,
) -> None:
    """Say whether a reading came before or after a sharpening of the same day."""
    from api.cli.records.wording import describe_measurement
    from twin.services.records import measurements, same_day

    with open_shop() as shop:
        settled = measurements.get(shop, same_day.settle(shop, number, {"measured": measured}))
    output.tell(settled, f"It is now {describe_measurement(settled)}.", as_json=as_json)


def ask_order(questions: list[str]) -> None:
    for question in questions:
        output.paragraph(question)
    if questions:
        output.line(f"Answer with: {output.program()} order NUMBER before (or after)")
