"""twin compensation"""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.files.read import DateOrder, Decimal, Encoding, Sheet, file_content, read_options
from api.cli.shared import output
from api.cli.shared.options import open_shop
from api.cli.shared.saving import Overwrite, save
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.formats.contents import ReadOptions
    from twin.machines.axes import AxisCurve

commands = typer.Typer()

REDIRECTED = "PowerShell's > may write UTF-16, which LinuxCNC loads as an empty table; use --output FILE"


@commands.command()
def compensation(
    file: Annotated[str | None, typer.Argument(help="A table of axis runs.")] = None,
    *,
    machine: Annotated[str | None, typer.Option(metavar="NAME", help="A registered machine, in place of it.")] = None,
    axis: Annotated[str | None, typer.Option(metavar="NAME", help="One of its axes; by default feed.")] = None,
    file_type: Annotated[
        int, typer.Option("--type", metavar="0|1", help="As COMP_FILE_TYPE: 0 for actual positions, 1 for corrections.")
    ] = 0,
    unit: Annotated[str, typer.Option(metavar="mm|inch", help="The machine's unit.")] = "mm",
    to: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The file to write; - is standard output.")
    ] = "-",
    overwrite: Overwrite = False,
    encoding: Encoding = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Write a LinuxCNC screw compensation table for a measured axis."""
    from twin.formats.instruments.linuxcnc import compensation_table

    if file is not None and machine is None and axis is None:
        curve = _from_file(file, read_options(encoding=encoding, date_order=date_order, decimal=decimal, sheet=sheet))
    elif file is None and machine is not None:
        from twin.services.records.instruments import axis_curve

        with open_shop() as shop:
            curve = axis_curve(shop, machine=machine, axis=axis or "feed")
    else:
        raise InputError("--machine", "give either a file of axis runs, or --machine and --axis")
    table = compensation_table(curve, file_type=file_type, unit=unit)
    if to == "-":
        output.file_text(table.text)
        if sys.platform == "win32" and not sys.stdout.isatty():
            output.line(f"warning: {REDIRECTED}", err=True)
    else:
        save(to, [table.text.encode("ascii")], overwrite=overwrite)
    output.line(f"{table.rows} rows in {unit}. Set COMP_FILE_TYPE = {file_type}.", err=True)
    if table.rows < len(curve.targets_mm):
        left_out = len(curve.targets_mm) - table.rows
        output.line(f"{left_out} targets are left out, and missed by at most {table.thinning_um:.2f} µm.", err=True)


def _from_file(file: str, options: "ReadOptions") -> "AxisCurve":
    from twin.base.models import parse
    from twin.formats.reading import read_file
    from twin.machines.axes import AxisCurve

    contents = read_file(file_content(file), label=file, options=options)
    if contents.holds != "axis_runs":
        raise InputError(file, "holds no axis runs; they need the columns target_mm, direction and deviation_um")
    for warning in contents.warnings:
        output.line(f"warning: {warning}", err=True)
    return parse(AxisCurve, contents.machine_fields)
