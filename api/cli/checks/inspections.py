"""twin inspect, track-record"""

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, AsOf, open_shop
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.services.shared.views import Inspection

commands = typer.Typer()


@commands.command()
def inspect(
    values: Annotated[list[str], typer.Argument(help="Figures by name or symbol: runout_um=18.5 Fp=31.6 fHa_left=-4")],
    check: Annotated[int | None, typer.Option(metavar="NUMBER", help="The check that predicted the piece.")] = None,
    part: Annotated[str | None, typer.Option(metavar="NAME", help="Its part, if there is no check.")] = None,
    piece: Annotated[str | None, typer.Option(help="Its serial number or batch.")] = None,
    measured_at: Annotated[str | None, typer.Option(metavar="TIME", help="By default now.")] = None,
    origin: Annotated[str | None, typer.Option(help="The instrument, report or person.")] = None,
    as_json: AsJson = False,
) -> None:
    """Record an inspected piece, and show it beside the prediction."""
    from twin.services.checks import inspections

    measured: dict[str, str] = {}
    for text in values:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError("values", f"must each look like runout_um=18.5 (got {text!r:.60})")
        if name in measured:
            raise InputError(f"measured.{name}", "is given twice")
        measured[name] = value
    fields = {"check": check, "part": part, "piece": piece, "measured_at": measured_at, "origin": origin}
    with open_shop() as shop:
        report_inspection(inspections.record(shop, fields | {"measured": measured}), as_json=as_json)


@commands.command("track-record")
def track_record(
    machine: Annotated[str, typer.Argument(help="Its name or id.")], as_of: AsOf = None, as_json: AsJson = False
) -> None:
    """Show how often a machine's parts measure inside the predicted range."""
    from api.cli.checks.inspections_report import print_track_record
    from twin.services.checks import inspections

    with open_shop() as shop:
        track = inspections.track_record(shop, machine, as_of=as_of)
    if as_json:
        output.data(track)
    else:
        print_track_record(track)


def report_inspection(inspection: "Inspection", *, as_json: bool) -> None:
    from api.cli.checks.inspections_report import print_inspection

    if as_json:
        output.data(inspection)
    else:
        print_inspection(inspection)
