"""The options and the printing that every `twin list` command shares."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output

if TYPE_CHECKING:
    from twin.services.shared.paging import Page

Limit = Annotated[int, typer.Option(help="The most rows to show, up to 1000.")]
Cursor = Annotated[str | None, typer.Option(help="Go on where an earlier list ended.")]
WithRetracted = Annotated[bool, typer.Option("--all", help="Include retracted ones.")]
Filter = Annotated[str | None, typer.Option(metavar="NAME", help="Only those of this one.")]


def print_page(
    page: "Page[Any]",
    rows: Sequence[Sequence[str]],
    *,
    header: Sequence[str],
    numbers: Collection[int],
    what: str,
    as_json: bool,
) -> None:
    if as_json:
        output.data(page)
    elif not rows:
        output.line(f"There are no {what} to show.")
    else:
        output.table(rows, header=header, numbers=numbers)
        if page.next:
            output.line(f"There are more: add --cursor {page.next}")
