"""twin show"""

from collections.abc import Callable
from datetime import datetime
from typing import Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import ENTRY_ROLES, AsJson, AsOf, EntryRole, Full, Name, open_shop

commands = typer.Typer()

Number = Annotated[str, typer.Argument(help="Its number, as twin list shows it.")]
PIECES_SHOWN = 3


def _entry_shower(role: EntryRole) -> Callable[..., None]:
    def show_entry(
        name: Name,
        as_of: AsOf = None,
        history: Annotated[bool, typer.Option("--history", help="Show every revision, newest first.")] = False,
        as_json: AsJson = False,
    ) -> None:
        from api.cli.records.wording import field_rows
        from twin.present.figures import moment
        from twin.services.records import entries
        from twin.services.shared.paging import every

        with open_shop() as shop:
            entry = entries.get(shop, role, name, as_of=as_of)
            revisions = list(every(entries.history, shop, role, entry.id)) if history else [entry]
        revisions = [revision for revision in revisions if revision.revision <= entry.revision]
        if as_json:
            output.data({"items": [item.as_data() for item in revisions], "next": None} if history else entry.as_data())
            return
        for item in revisions:
            state = ", retired" if item.retired else ""
            output.heading(f"{item.name}: revision {item.revision} of {moment(item.revised_at)}{state}")
            output.table(list(field_rows(item.data)), indent=2)

    return show_entry


for _role in ENTRY_ROLES:
    commands.command(_role, help=f"Show a {_role}'s fields.")(_entry_shower(_role))


@commands.command("measurement")
def show_measurement(number: Number, as_json: AsJson = False) -> None:
    """Show a measurement."""
    from api.cli.records.wording import field_rows
    from twin.present.figures import moment
    from twin.services.records import measurements

    with open_shop() as shop:
        measurement = measurements.get(shop, number)
    if as_json:
        output.data(measurement)
        return
    fields = {name: moment(value) if isinstance(value, datetime) else value for name, value in measurement}
    output.table(list(field_rows(fields)))


@commands.command("import")
def show_import(number: Number, as_json: AsJson = False) -> None:
    """Show what an import added."""
    from api.cli.files.imports import print_import
    from twin.services.imports import imports

    with open_shop() as shop:
        print_import(imports.get(shop, number), as_json=as_json)


@commands.command("inspection")
def show_inspection(number: Number, as_json: AsJson = False) -> None:
    """Show an inspected piece beside its prediction."""
    from api.cli.checks.inspections import report_inspection
    from twin.services.checks import inspections

    with open_shop() as shop:
        report_inspection(inspections.get(shop, number), as_json=as_json)


@commands.command("check")
def show_check(number: Number, full: Full = False, as_json: AsJson = False) -> None:
    """Show a check as it was stored."""
    from api.cli.checks.inspections_report import print_inspection
    from api.cli.checks.report import print_result
    from twin.present.figures import moment
    from twin.services.checks import checks, inspections

    with open_shop() as shop:
        stored = checks.get(shop, number)
        inspected = inspections.page(shop, check=stored.id, limit=PIECES_SHOWN)
    if as_json:
        output.data(stored)
        return
    print_result(stored, full=full)
    as_of = f", as of {moment(stored.as_of)}" if stored.as_of else ""
    output.heading(f"Check {stored.id} of {moment(stored.created_at)}{as_of}")
    for role, used in stored.evidence.items():
        measured = ", ".join(map(str, sorted(used.measurements.values())))
        basis = f"revision {used.revision}" + (f", measurements {measured}" if measured else "")
        basis += f", inspections {', '.join(str(each.id) for each in reversed(used.pieces))}" if used.pieces else ""
        output.paragraph(f"{role} {used.name}: {basis}", lead="  - ")
    for piece in inspected.items:
        print_inspection(piece)
    if inspected.next:
        output.line(f"There are more: {output.program()} list inspections --check {stored.id}")
