"""twin dump"""

from typing import Annotated, Literal

import typer

from api.cli.shared import output
from api.cli.shared.options import open_shop
from api.cli.shared.saving import Overwrite, save

commands = typer.Typer()

KINDS = "all, machines, tools, parts, setups, measurements, events, checks, inspections or mappings."


@commands.command()
def dump(
    what: Annotated[str, typer.Argument(help=KINDS)] = "all",
    file: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="By default standard output.")
    ] = None,
    file_format: Annotated[
        Literal["json", "csv"] | None, typer.Option("--format", help="By default the file's ending, or json.")
    ] = None,
    overwrite: Overwrite = False,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Write the stored records as JSON or CSV, which twin import reads back."""
    from twin.services.imports import exports

    by_ending = "csv" if (file or "").lower().endswith(".csv") else "json"
    with open_shop() as shop:
        dumped = exports.dump(shop, what, file_format="json" if as_json else file_format or by_ending)
        if file is None:
            output.file_text(b"".join(dumped.chunks).decode())
        else:
            save(file, dumped.chunks, overwrite=overwrite)
            output.line(f"Wrote {file}")
