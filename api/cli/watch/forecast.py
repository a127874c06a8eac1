"""twin forecast, twin outlook"""

from typing import Annotated

import typer

from api.cli.files.read import DateOrder, Decimal, Encoding, Sheet, file_content, read_options
from api.cli.shared import output
from api.cli.shared.options import AsJson, open_shop
from twin.base.problems import InputError

commands = typer.Typer()


@commands.command()
def forecast(
    file: Annotated[str, typer.Argument(help="A table; - is standard input. Or machine or tool, before a name.")],
    name: Annotated[str | None, typer.Argument(help="A registered one.")] = None,
    quantity: Annotated[str | None, typer.Argument(help="One of its error sources.")] = None,
    limit: Annotated[float | None, typer.Option(help="The value whose crossing is wanted.")] = None,
    usage: Annotated[str | None, typer.Option(metavar="COLUMN", help="Parts, hours or dates.")] = None,
    value: Annotated[str | None, typer.Option(metavar="COLUMN", help="The readings.")] = None,
    sd: Annotated[str | None, typer.Option(metavar="COLUMN", help="Their standard uncertainties.")] = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="One forecast for each value in it. May be repeated.")
    ] = None,
    encoding: Encoding = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
) -> None:
    """Say when wear will reach a limit.

    From a table, with no database: forecast wear.csv --limit 25

    From the records: forecast tool hob-1 flank_wear_um --limit 200
    """
    reading = {"encoding": encoding, "date_order": date_order, "decimal": decimal, "sheet": sheet}
    if name is not None:
        for option, given in {"usage": usage, "value": value, "sd": sd, "group": group, **reading}.items():
            if given:
                raise InputError(f"--{option.replace('_', '-')}", "goes only with a table")
        _of_asset(file, name, quantity, limit=limit, as_json=as_json)
        return
    from api.cli.watch.wear_report import print_groups
    from twin.formats.wear_table import forecast_table

    options, content = read_options(**reading), file_content(file)
    label = "standard input" if file == "-" else file
    groups = forecast_table(
        content, label=label, limit=limit, usage=usage, value=value, sd=sd, group=group or (), options=options
    )
    if as_json:
        output.data({"groups": groups} if group else groups[0])
    else:
        print_groups(groups)


def _of_asset(role: str, name: str, quantity: str | None, *, limit: float | None, as_json: bool) -> None:
    from api.cli.watch.wear_report import print_asset_forecast
    from twin.services.records import forecasts

    if role not in ("machine", "tool"):
        raise InputError("file", f"give one table, or machine or tool before a name (got {role!r:.60})")
    if quantity is None:
        raise InputError("quantity", f"is required; `twin sources {role} NAME` lists them")
    with open_shop() as shop:
        found = forecasts.forecast(shop, "tool" if role == "tool" else "machine", name, quantity, limit=limit)
    if as_json:
        output.data(found)
    else:
        print_asset_forecast(found)


@commands.command()
def outlook(
    setup: Annotated[str, typer.Argument(help="A saved setup's name or id.")],
    horizon_days: Annotated[int, typer.Option(help="How far to look.")] = 365,
    as_json: AsJson = False,
) -> None:
    """Say until when a saved setup passes, and which measurements are overdue."""
    from api.cli.watch.wear_report import print_outlook
    from twin.services.watch import outlooks

    with open_shop() as shop:
        found = outlooks.outlook(shop, setup, horizon_days=horizon_days)
    if as_json:
        output.data(found)
    else:
        print_outlook(found)
