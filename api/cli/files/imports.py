"""twin import, import-again, original, forget-mapping"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.files.read import DateOrder, Decimal, DeviationUnit, Encoding, Sheet, file_content
from api.cli.shared import output
from api.cli.shared.options import AsJson, open_shop
from api.cli.shared.saving import Overwrite, save
from twin.base.problems import Fault, InputError

if TYPE_CHECKING:
    from twin.services.shared.views import Import, ImportPreview, Tally

commands = typer.Typer()

ROWS_SHOWN = 20
ImportNumber = Annotated[str, typer.Argument(help="The import's number, as twin list imports shows it.")]


@commands.command("import")
def import_file(
    file: Annotated[str, typer.Argument(help="A table, an instrument's file or a dump. - is standard input.")],
    machine: Annotated[str | None, typer.Option(metavar="NAME", help="The machine that was measured.")] = None,
    tool: Annotated[str | None, typer.Option(metavar="NAME", help="The tool that was measured.")] = None,
    part: Annotated[str | None, typer.Option(metavar="NAME", help="The part that was inspected.")] = None,
    check: Annotated[int | None, typer.Option(metavar="NUMBER", help="The check that predicted the part.")] = None,
    mapped: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="THEIRS=OURS", help="Our name for one of the file's, or ignore. Remembered."),
    ] = None,
    axis: Annotated[str | None, typer.Option(metavar="NAME", help="The axis that the runs measured.")] = None,
    chain: Annotated[str | None, typer.Option(metavar="NAME", help="The chain that the trace measured.")] = None,
    measured_at: Annotated[str | None, typer.Option(metavar="TIME", help="For rows that have no time.")] = None,
    insist: Annotated[bool, typer.Option("--insist", help="Store a report even if it is of another gear.")] = False,
    encoding: Encoding = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    deviation_unit: DeviationUnit = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would be stored, and store nothing.")] = False,
    as_json: AsJson = False,
) -> None:
    """Store what a file holds: all or nothing, and only what is new."""
    from twin.formats.instruments.qdas.pair import with_partner
    from twin.services.imports import imports

    options: dict[str, Any] = {"machine": machine, "tool": tool, "part": part, "check": check, "map": mapped or []}
    options |= {"axis": axis, "chain": chain, "measured_at": measured_at, "insist": insist or None}
    options |= {"encoding": encoding, "date_order": date_order, "decimal": decimal, "sheet": sheet}
    options |= {"deviation_unit": deviation_unit}
    name = "standard input" if file == "-" else file
    content = with_partner(Path(file), file_content(file), encoding=encoding)
    with open_shop() as shop:
        if dry_run:
            with _progress_line() as progress:
                preview = imports.preview(shop, content, file_name=name, options=options, progress=progress)
            _print_preview(preview, as_json=as_json)
            return
        with _progress_line() as progress:
            stored = imports.store(shop, content, file_name=name, options=options, progress=progress)
        print_import(stored, as_json=as_json)
        if not as_json:
            output.bullets("To be read again, with twin import-again NUMBER", list(imports.doubts(shop).values()))
        if check is not None and not as_json:
            from api.cli.checks.inspections_report import print_inspection
            from twin.services.checks import inspections

            for piece in reversed(inspections.page(shop, import_id=stored.id, limit=3).items):
                print_inspection(piece)


@commands.command("import-again")
def import_again(
    number: Annotated[str | None, typer.Argument(help="Without it, the imports that need this are listed.")] = None,
    mapped: Annotated[
        list[str] | None, typer.Option("--map", metavar="THEIRS=OURS", help="Adds to the import's own. Remembered.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Read an import's original again, in place of what it stored."""
    from twin.services.imports import imports

    with open_shop() as shop:
        if number is not None:
            print_import(imports.read_again(shop, number, options={"map": mapped or []}), as_json=as_json)
        elif as_json:
            output.data({"items": [{"id": each, "reason": why} for each, why in imports.doubts(shop).items()]})
        else:
            for sentence in imports.doubts(shop).values() or ["No import needs to be read again."]:
                output.paragraph(sentence)


@contextmanager
def _progress_line() -> Iterator[Callable[[str, float], None]]:
    """One line on a terminal, wiped at the end. Nothing where standard error is redirected."""
    shown = ""

    def show(text: str) -> None:
        nonlocal shown
        if text != shown and sys.stderr.isatty():
            sys.stderr.write(f"\r{' ' * len(shown)}\r{text}")
            sys.stderr.flush()
            shown = text

    try:
        yield lambda stage, done: show(f"{stage} {int(100 * done)} %")
    finally:
        show("")


def _counts(tally: "Tally") -> str:
    ignored = f", {tally.ignored:,} ignored" if tally.ignored else ""
    return f"{tally.added:,} new, {tally.repeated:,} already stored{ignored}"


def print_import(stored: "Import", *, as_json: bool) -> None:
    if as_json:
        output.data(stored)
        return
    what = f"Import {stored.id} of {stored.file_name} ({stored.holds.replace('_', ' ')})"
    if stored.retracted_at:
        output.paragraph(
            f"{what} is retracted" + (f": {stored.retraction_reason}" if stored.retraction_reason else ".")
        )
    else:
        output.paragraph(f"{what}: {_counts(stored)}.")
    output.bullets("Notes", stored.warnings)


def _print_preview(preview: "ImportPreview", *, as_json: bool) -> None:
    from datetime import datetime

    from api.cli.shared.exits import ExitCode
    from twin.present.figures import moment
    from twin.services.imports.imports import unmapped_fault

    if as_json:
        output.data(preview)
    else:
        if rows := preview.rows[:ROWS_SHOWN]:
            header = list(dict.fromkeys(name for row in rows for name in row))[:8]
            cells = [[row.get(name, "") for name in header] for row in rows]
            output.table(
                [[moment(cell) if isinstance(cell, datetime) else str(cell) for cell in row] for row in cells],
                header=header,
            )
        output.paragraph(f"Nothing was stored. {preview.file_name} has {_counts(preview)}.")
        output.bullets("Notes", preview.warnings)
    if not preview.ready:
        faults = [*map(unmapped_fault, preview.unmapped), *(Fault(each.field, each.message) for each in preview.errors)]
        output.faults(InputError.of(faults), as_json=False)
        raise typer.Exit(ExitCode.BAD_INPUT)


@commands.command()
def original(
    number: ImportNumber,
    file: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")],
    overwrite: Overwrite = False,
) -> None:
    """Fetch the file of an import, byte for byte."""
    from twin.services.imports import imports

    with open_shop() as shop:
        _, content = imports.original(shop, number)
    save(file, [content], overwrite=overwrite)
    output.line(f"Wrote {file}")


@commands.command("forget-mapping")
def forget_mapping(name: Annotated[str, typer.Argument(help="The file's name.")], as_json: AsJson = False) -> None:
    """Forget what another program's name means. What was imported stays."""
    from twin.services.imports import mappings

    with open_shop() as shop:
        forgotten = mappings.forget(shop, name)
    if as_json:
        output.data(forgotten)
    else:
        output.paragraph(f"Forgot that {forgotten.name!r} is {forgotten.quantity or 'ignored'}.")
