"""twin status, twin acknowledge and twin list alerts"""

from datetime import timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.shared import output
from api.cli.shared.lists import Cursor, Filter, Limit, print_page
from api.cli.shared.options import AsJson, open_shop

if TYPE_CHECKING:
    from twin.services.shared.shop import Shop
    from twin.services.watch.alerts import Alert
    from twin.services.watch.statuses import Standing

commands = typer.Typer()
list_commands = typer.Typer()

# With no server running, nothing else keeps forecasts and overdue measurements up with the date.
FRESH_FOR = timedelta(days=1)
ALERTS_IN_STATUS = 10


@commands.command()
def status(
    search: Annotated[str | None, typer.Argument(help="Only setups with this in their name.")] = None,
    verdict: Annotated[str | None, typer.Option(help="Only pass, marginal, fail or unknown.")] = None,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """Show how each saved setup stands today, and the open alerts."""
    from twin.services.watch import alerts, statuses

    with open_shop() as shop:
        _catch_up(shop)
        page = statuses.page(shop, search=search, verdict=verdict, cursor=cursor, limit=limit)
        open_alerts = alerts.page(shop, limit=ALERTS_IN_STATUS)
    rows = [_standing_row(item) for item in page.items]
    header = ("Setup", "Verdict", "Holds", "Stops passing")
    print_page(page, rows, header=header, numbers=(2,), what="saved setups", as_json=as_json)
    if open_alerts.items and not as_json:
        output.heading("Open alerts of the shop")
        for alert in open_alerts.items:
            output.paragraph(_alert_text(alert), lead=f"{alert.id:>4}  ")
        if open_alerts.next:
            output.line(f"There are more: {output.program()} list alerts")


@commands.command()
def acknowledge(
    number: Annotated[str, typer.Argument(help="The alert's number.")],
    note: Annotated[str | None, typer.Option(help="What is being done about it.")] = None,
    as_json: AsJson = False,
) -> None:
    """Mark an alert as seen, or add a note. It closes itself when its cause is gone."""
    from twin.services.watch import alerts

    with open_shop() as shop:
        alert = alerts.acknowledge(shop, number, note=note)
    if as_json:
        output.data(alert)
    else:
        output.paragraph(f"Acknowledged alert {alert.id}: {alert.message}")


@list_commands.command("alerts")
def list_alerts(
    setup: Filter = None,
    kind: Annotated[str | None, typer.Option(help="Only verdict, forecast, overdue or trouble.")] = None,
    include_closed: Annotated[bool, typer.Option("--all", help="Include closed ones.")] = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """List open alerts, newest first."""
    from twin.present.figures import moment
    from twin.services.watch import alerts

    with open_shop() as shop:
        _catch_up(shop)
        state = "all" if include_closed else "open"
        page = alerts.page(shop, state=state, kind=kind, setup=setup, cursor=cursor, limit=limit)
    rows = [(str(item.id), moment(item.opened_at), item.kind, _alert_text(item)) for item in page.items]
    header = ("No.", "Opened", "Kind", "Alert")
    print_page(page, rows, header=header, numbers=(0,), what="alerts", as_json=as_json)


def _catch_up(shop: "Shop") -> None:
    from twin.services.shared.times import now
    from twin.services.watch import statuses

    stale = statuses.all_setup_ids(shop, evaluated_before=now() - FRESH_FOR)
    statuses.reevaluate(shop, [*(each.setup_id for each in statuses.due(shop)), *stale])


def _standing_row(standing: "Standing") -> tuple[str, str, str, str]:
    from twin.present.figures import NOTHING, chance

    verdict = (standing.verdict or NOTHING) + (" (provisional)" if standing.provisional else "")
    return standing.setup, verdict, chance(standing.probability), standing.trouble or _until(standing) or NOTHING


def _until(standing: "Standing") -> str | None:
    if standing.outlook is None or standing.verdict != "pass":
        return None
    if (turn := standing.outlook.stops_passing) is None:
        return "not forecast"
    return str(turn.on) if turn.on else f"after about {turn.parts:,} parts"


def _alert_text(alert: "Alert") -> str:
    notes = [word for word, at in (("Acknowledged.", alert.acknowledged_at), ("Closed.", alert.closed_at)) if at]
    notes += [f"Note by {each.author.removeprefix('local:')}: “{each.text}”" for each in alert.notes]
    notes += [f"Not sent by {each.channel}: {each.last_error}." for each in alert.failed_deliveries]
    return " ".join([alert.message, *notes])
