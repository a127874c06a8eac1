"""twin read, twin template"""

import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, named_as_flags, open_shop
from api.cli.shared.saving import Overwrite, save
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.formats.contents import Contents, Reading, ReadOptions
    from twin.machines.orders import Cause, OrderMatches

commands = typer.Typer()

SHOWN_ROWS = 20
HOLDS = {"axis_runs": "axis runs", "inspection": "an inspection", "stock": "a stock of change gears"}
RECORD_FIELDS = (
    "row", "measured_at", "machine", "tool", "part", "piece", "quantity", "value", "unit", "sd", "phase_deg",
    "usage_hours", "usage_parts",
)  # fmt: skip

Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The file's code page, such as cp1251.")]
DateOrder = Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="Settles dates such as 03/04/2026.")]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="Settles numbers such as 1,250.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet, in a workbook that has several.")]
DeviationUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="Of the deviations in a checker's file in inches, such as thou.")
]
TraceMachine = Annotated[
    str | None, typer.Option("--machine", metavar="NAME", help="Match a trace's orders to this machine's gears.")
]
TraceChain = Annotated[str | None, typer.Option("--chain", metavar="NAME", help="The chain that the trace is of.")]
TraceChangeGears = Annotated[
    list[str] | None,
    typer.Option("--change-gears", metavar="SLOT=A/BxC/D", help="The gears that were in a slot. May be repeated."),
]


@commands.command()
def read(
    file: Annotated[str, typer.Argument(help="A table or an instrument's file; - is standard input.")],
    encoding: Encoding = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    deviation_unit: DeviationUnit = None,
    machine: TraceMachine = None,
    chain: TraceChain = None,
    change_gears: TraceChangeGears = None,
    as_json: AsJson = False,
) -> None:
    """Show what a file holds. Nothing is stored."""
    from twin.formats.instruments.qdas.pair import with_partner
    from twin.formats.reading import read_file

    options = read_options(
        encoding=encoding, date_order=date_order, decimal=decimal, sheet=sheet, deviation_unit=deviation_unit
    )
    content = with_partner(Path(file), file_content(file), encoding=options.encoding)
    contents = read_file(content, label="standard input" if file == "-" else file, options=options)
    if matches := _matched_orders(contents, machine, chain, change_gears):
        contents.details["matches"] = matches
    if as_json:
        output.data(contents)
    else:
        _show(contents)
        if matches:
            _print_orders(matches)


@commands.command()
def template(
    kind: Annotated[str | None, typer.Argument(help="Without it, the kinds are listed.")] = None,
    to: Annotated[str, typer.Option("-o", "--output", metavar="FILE", help="A .csv or .xlsx file.")] = "-",
    overwrite: Overwrite = False,
) -> None:
    """Write a table to fill in, with example rows."""
    from twin.formats.tables.blanks import MEDIA_TYPES, TABLES, blank_table

    if kind is None:
        output.table([[name, ", ".join(map(str, rows[0]))] for name, rows in TABLES.items()])
    elif to == "-":
        output.file_text(blank_table(kind, "csv").decode())
    elif (ending := Path(to).suffix.lower().removeprefix(".")) not in MEDIA_TYPES:
        raise InputError("--output", "must end in .csv or .xlsx")
    else:
        save(to, [blank_table(kind, ending)], overwrite=overwrite)
        output.line(f"Wrote {to}. Replace its example rows with your own.")


def read_options(**given: str | None) -> "ReadOptions":
    from twin.base.models import parse
    from twin.formats.contents import ReadOptions

    with named_as_flags(*given):
        return parse(ReadOptions, given)


def file_content(file: str) -> bytes:
    """A file's bytes, up to one more than the limit, which is enough for `read_file` to refuse it."""
    from twin.formats.reading import LARGEST_BYTES

    try:
        if file == "-" and sys.stdin is not None:
            return sys.stdin.buffer.read(LARGEST_BYTES + 1)
        with open(file, "rb") as stream:
            return stream.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise InputError(file, f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(file, "is not a file name") from None


def _show(contents: "Contents") -> None:
    holds = HOLDS.get(contents.holds, contents.holds.replace("_", " "))
    output.line(f"This file ({contents.format}) holds {holds}. Nothing was stored.")
    if contents.records:
        output.heading(f"Values: {len(contents.records):,}")
        _records(contents.records[:SHOWN_ROWS])
    if contents.entries:
        output.heading(f"Entries: {len(contents.entries):,}")
        shown = contents.entries[:SHOWN_ROWS]
        rows = [[each.row, each.role, each.fields.get("name"), each.fields.get("kind")] for each in shown]
        output.table([list(map(_cell, row)) for row in rows], header=["row", "role", "name", "kind"], numbers=[0])
    if (more := len(contents.records) + len(contents.entries) - SHOWN_ROWS) > 0:
        output.line(f"… and {more:,} more. --json lists them all.")
    if contents.summary:
        output.heading("Summary")
        output.table([[name, _cell(value)] for name, value in contents.summary.items()])
    output.bullets("Warnings", contents.warnings)


def _records(records: list["Reading"]) -> None:
    fields = [name for name in RECORD_FIELDS if any(getattr(record, name) is not None for record in records)]
    numbers = [place for place, name in enumerate(fields) if name in ("row", "value", "sd")]
    output.table([[_cell(getattr(each, name)) for name in fields] for each in records], header=fields, numbers=numbers)


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_cell(item)}" for name, item in value.items())
    if isinstance(value, list):
        return "; ".join(map(_cell, value[:SHOWN_ROWS])) + (" …" if len(value) > SHOWN_ROWS else "")
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    return "" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)


def _matched_orders(
    contents: "Contents", machine: str | None, chain: str | None, change_gears: Sequence[str] | None
) -> "OrderMatches | None":
    if machine is None and chain is None and not change_gears:
        return None
    from twin.services.records.instruments import order_causes

    with open_shop() as shop, named_as_flags("machine", "chain", "change_gears"):
        return order_causes(shop, contents, machine=machine, chain=chain, change_gears=change_gears or ())


def _print_orders(matches: "OrderMatches") -> None:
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
