"""twin retract"""

from typing import Annotated, Literal

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, open_shop

commands = typer.Typer()


@commands.command()
def retract(
    kind: Annotated[Literal["measurement", "event", "inspection", "import"], typer.Argument(help="What is wrong.")],
    number: Annotated[str, typer.Argument(help="Its number, as twin list shows it.")],
    reason: Annotated[str | None, typer.Option(help="Why it does not count.")] = None,
    as_json: AsJson = False,
) -> None:
    """Withdraw a wrong record, or an import as a whole. It stays on record, and no longer counts."""
    from api.cli.checks.inspections import report_inspection
    from api.cli.files.imports import print_import
    from api.cli.records.events import describe_event
    from api.cli.records.wording import describe_measurement
    from twin.services.checks import inspections
    from twin.services.imports import imports
    from twin.services.records import events, measurements

    with open_shop() as shop:
        if kind == "measurement":
            measurement = measurements.retract(shop, number, reason=reason)
            output.tell(measurement, f"Retracted {describe_measurement(measurement)}.", as_json=as_json)
        elif kind == "event":
            event = events.retract(shop, number, reason=reason)
            output.tell(event, f"Retracted {describe_event(event)}.", as_json=as_json)
        elif kind == "inspection":
            report_inspection(inspections.retract(shop, number, reason=reason), as_json=as_json)
        else:
            print_import(imports.retract(shop, number, reason=reason), as_json=as_json)
