"""twin event"""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from api.cli.records.same_day import ask_order
from api.cli.shared import output
from api.cli.shared.lists import Cursor, Filter, Limit, WithRetracted, print_page
from api.cli.shared.options import AsJson, Name, open_shop

if TYPE_CHECKING:
    from twin.services.shared.views import Event

commands = typer.Typer(help="Sharpenings, repairs and replacements.", no_args_is_help=True)
list_commands = typer.Typer()


def _recorder(kind: str) -> None:
    def record(
        role: Annotated[Literal["machine", "tool"], typer.Argument(help="What it was done to.")],
        name: Name,
        happened_at: Annotated[str | None, typer.Option(metavar="TIME", help="By default now.")] = None,
        quantity: Annotated[list[str] | None, typer.Option(help="Touch only this error. May be repeated.")] = None,
        gear: Annotated[str | None, typer.Option(metavar="NAME", help="Touch only this gear of the machine.")] = None,
        ground_back_mm: Annotated[float | None, typer.Option(help="What a sharpening took off the faces.")] = None,
        usage_hours: Annotated[float | None, typer.Option(help="The hours that it had run by then.")] = None,
        usage_parts: Annotated[int | None, typer.Option(help="The parts that it had cut by then.")] = None,
        note: Annotated[str | None, typer.Option(help="What was done.")] = None,
        as_json: AsJson = False,
    ) -> None:
        from twin.services.records import events

        what = {role: name, "kind": kind, "happened_at": happened_at, "quantities": quantity or None, "gear": gear}
        figures = {"ground_back_mm": ground_back_mm, "usage_hours": usage_hours, "usage_parts": usage_parts}
        with open_shop() as shop:
            event = events.record(shop, {**what, **figures, "note": note})
        if as_json:
            output.data(event)
        else:
            output.paragraph(f"Recorded {describe_event(event)}.")
            output.paragraph(f"Older measurements no longer count for: {', '.join(event.quantities)}.")
            ask_order(event.warnings)

    commands.command(kind, help=f"Record a {kind}. It starts a new life for the errors that it touches.")(record)


for _kind in ("sharpening", "repair", "replacement"):
    _recorder(_kind)


@list_commands.command("events")
def list_events(
    machine: Filter = None,
    tool: Filter = None,
    include_retracted: WithRetracted = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """Sharpenings, repairs and replacements, newest first."""
    from twin.present.figures import moment
    from twin.services.records import events

    with open_shop() as shop:
        page = events.page(
            shop, machine=machine, tool=tool, include_retracted=include_retracted, cursor=cursor, limit=limit
        )
    rows = [
        (
            str(item.id),
            moment(item.happened_at),
            item.machine or item.tool or "",
            item.kind + (" (retracted)" if item.retracted_at else ""),
            item.note or "",
        )
        for item in page.items
    ]
    print_page(page, rows, header=("No.", "When", "Of", "Kind", "Note"), numbers=(0,), what="events", as_json=as_json)


def describe_event(event: "Event") -> str:
    from twin.present.figures import moment

    return f"event {event.id}: the {event.kind} of {event.machine or event.tool} on {moment(event.happened_at)}"
