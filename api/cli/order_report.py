"""The orders of a transmission error trace, each with the gears that could cause it."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli import output
from api.cli.options import open_shop
from twin.problems import InputError

if TYPE_CHECKING:
    from twin.chains.orders import Cause, OrderMatches
    from twin.formats.contents import Contents

TraceMachine = Annotated[
    str | None, typer.Option("--machine", metavar="NAME", help="Match a trace's orders to this machine's gears.")
]
TraceChain = Annotated[str | None, typer.Option("--chain", metavar="NAME", help="The chain that the trace is of.")]
TraceChangeGears = Annotated[
    list[str] | None,
    typer.Option("--change-gears", metavar="SLOT=A/BxC/D", help="The gears that were in a slot. May be repeated."),
]
MOUNTED = re.compile(r"(\w+)=((?:[1-9]\d{0,3}/[1-9]\d{0,3}[x×*]?){1,3})", re.ASCII)


def matched_orders(
    contents: "Contents", machine: str | None, chain: str | None, change_gears: Sequence[str] | None
) -> "OrderMatches | None":
    if machine is None and chain is None and not change_gears:
        return None
    if machine is None or chain is None:
        raise InputError("--chain" if machine else "--machine", "is required to match a trace's orders to gears")
    from twin.services.instruments import order_causes

    sets = dict(map(_mounted, change_gears or ()))
    with open_shop() as shop:
        return order_causes(shop, contents, machine=machine, chain=chain, change_gears=sets)


def _mounted(text: str) -> tuple[str, list[int]]:
    match = MOUNTED.fullmatch(text.replace(" ", ""))
    if not match or len(teeth := re.findall(r"\d+", match[2])) % 2:
        raise InputError("--change-gears", f"must be a slot and its gears, as in index=24/50x40/80 (got {text!r:.60})")
    return match[1], list(map(int, teeth))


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
