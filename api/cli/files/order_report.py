"""The orders of a transmission error trace, each with the gears that could cause it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import named_as_flags, open_shop

if TYPE_CHECKING:
    from twin.formats.contents import Contents
    from twin.machines.orders import Cause, OrderMatches

TraceMachine = Annotated[
    str | None, typer.Option("--machine", metavar="NAME", help="Match a trace's orders to this machine's gears.")
]
TraceChain = Annotated[str | None, typer.Option("--chain", metavar="NAME", help="The chain that the trace is of.")]
TraceChangeGears = Annotated[
    list[str] | None,
    typer.Option("--change-gears", metavar="SLOT=A/BxC/D", help="The gears that were in a slot. May be repeated."),
]


def matched_orders(
    contents: "Contents", machine: str | None, chain: str | None, change_gears: Sequence[str] | None
) -> "OrderMatches | None":
    if machine is None and chain is None and not change_gears:
        return None
    from twin.services.records.instruments import order_causes

    with open_shop() as shop, named_as_flags("machine", "chain", "change_gears"):
        return order_causes(shop, contents, machine=machine, chain=chain, change_gears=change_gears or ())


def print_orders(matches: "OrderMatches") -> None:
    output.heading("Orders, in cycles per turn of the chain's last shaft")
    rows = [
        (f"{each.order:g}", f"{each.peak_to_peak_arcsec:.2f}", "; ".join(map(_named, each.causes)) or "no known gear")
        for each in matches.orders
    ]
    output.table(rows, header=("Order", "Range, arcsec", "Could come from"), numbers=(0, 1), indent=2)
    for note in matches.notes:
        output.paragraph(note, lead="  ")


def _named(cause: "Cause") -> str:
    times = f"{cause.multiple} × " if cause.multiple > 1 else ""
    return f"{times}{cause.kind} of {' and '.join(cause.gears)}"
