"""twin list"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared.lists import Cursor, Filter, Limit, WithRetracted, print_page
from api.cli.shared.options import ENTRY_ROLES, AsJson, EntryRole, open_shop

if TYPE_CHECKING:
    pass

commands = typer.Typer()


def _entry_lister(role: EntryRole) -> Callable[..., None]:
    def list_entries(
        include_retired: Annotated[bool, typer.Option("--all", help="Include retired ones.")] = False,
        as_json: AsJson = False,
    ) -> None:
        from twin.present.figures import moment
        from twin.services.records import entries
        from twin.services.shared.paging import Page, every

        with open_shop() as shop:
            found = list(every(entries.page, shop, role, include_retired=include_retired))
        rows = [
            (
                entry.name + (" (retired)" if entry.retired else ""),
                _kind_or_part(entry.data),
                str(entry.revision),
                moment(entry.revised_at).partition(" ")[0],
                entry.data.get("description", ""),
            )
            for entry in found
        ]
        header = ("Name", "Part" if role == "setup" else "Kind", "Rev.", "Revised", "Description")
        page = Page[Any](items=[entry.as_data() for entry in found], next=None)
        print_page(page, rows, header=header, numbers=(2,), what=f"{role}s", as_json=as_json)

    return list_entries


def _kind_or_part(fields: dict[str, Any]) -> str:
    part = fields.get("part", fields)
    return part if isinstance(part, str) else part["kind"]


for _role in ENTRY_ROLES:
    commands.command(f"{_role}s", help=f"List the {_role}s, by name.")(_entry_lister(_role))


@commands.command("measurements")
def list_measurements(
    machine: Filter = None,
    tool: Filter = None,
    part: Filter = None,
    quantity: Filter = None,
    include_retracted: WithRetracted = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """List measurements, newest first."""
    from api.cli.records.wording import asset_of, measured_size
    from twin.present.figures import moment
    from twin.services.records import measurements

    with open_shop() as shop:
        page = measurements.page(
            shop,
            machine=machine,
            tool=tool,
            part=part,
            quantity=quantity,
            include_retracted=include_retracted,
            cursor=cursor,
            limit=limit,
        )
    rows = [
        (
            str(item.id),
            moment(item.measured_at),
            asset_of(item),
            item.quantity,
            measured_size(item) + (", retracted" if item.retracted_at else ""),
        )
        for item in page.items
    ]
    header = ("No.", "Measured", "Of", "Quantity", "Value")
    print_page(page, rows, header=header, numbers=(0,), what="measurements", as_json=as_json)


@commands.command("checks")
def list_checks(
    setup: Filter = None,
    verdict: Annotated[str | None, typer.Option(help="Only pass, marginal, fail or unknown.")] = None,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """List stored checks, newest first."""
    from twin.present.figures import NOTHING, chance, moment
    from twin.services.checks import checks

    with open_shop() as shop:
        page = checks.page(shop, setup=setup, verdict=verdict, cursor=cursor, limit=limit)
    rows = [
        (
            str(item.id),
            moment(item.created_at),
            (item.name or ", ".join(used.name for used in item.evidence.values()) or NOTHING)
            + (f", as of {moment(item.as_of)}" if item.as_of else ""),
            item.verdict + (" (provisional)" if item.provisional else ""),
            chance(item.probability),
        )
        for item in page.items
    ]
    header = ("No.", "Checked", "Job", "Verdict", "Holds")
    print_page(page, rows, header=header, numbers=(0, 4), what="checks", as_json=as_json)


@commands.command("imports")
def list_imports(
    include_retracted: WithRetracted = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """List imports, newest first."""
    from twin.present.figures import moment
    from twin.services.imports import imports

    with open_shop() as shop:
        page = imports.page(shop, include_retracted=include_retracted, cursor=cursor, limit=limit)
    rows = [
        (
            str(item.id),
            moment(item.created_at),
            item.file_name + (" (retracted)" if item.retracted_at else ""),
            item.holds.replace("_", " "),
            f"{item.added:,}",
            f"{item.repeated:,}",
        )
        for item in page.items
    ]
    header = ("No.", "Imported", "File", "Holds", "New", "Repeated")
    print_page(page, rows, header=header, numbers=(0, 4, 5), what="imports", as_json=as_json)


@commands.command("mappings")
def list_mappings(as_json: AsJson = False) -> None:
    """List what other programs' names mean."""
    from twin.services.imports import mappings

    with open_shop() as shop:
        page = mappings.page(shop)
    rows = [(item.name, item.quantity or "(ignored)", item.unit or "") for item in page.items]
    print_page(page, rows, header=("Theirs", "Ours", "Their unit"), numbers=(), what="mappings", as_json=as_json)


@commands.command("inspections")
def list_inspections(
    check: Annotated[str | None, typer.Option(metavar="NUMBER", help="Only those of this check.")] = None,
    part: Filter = None,
    machine: Filter = None,
    include_retracted: WithRetracted = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """List inspected pieces, the last recorded first."""
    from twin.present.figures import NOTHING, moment
    from twin.services.checks import inspections

    with open_shop() as shop:
        page = inspections.page(
            shop,
            check=check,
            part=part,
            machine=machine,
            include_retracted=include_retracted,
            cursor=cursor,
            limit=limit,
        )
    rows = [
        (
            str(item.id),
            moment(item.measured_at),
            item.part or NOTHING,
            (item.piece or NOTHING) + (" (retracted)" if item.retracted_at else ""),
            str(item.check_id or NOTHING),
            ", ".join(name for name, each in item.characteristics.items() if each.inside is False) or NOTHING,
        )
        for item in page.items
    ]
    header = ("No.", "Measured", "Part", "Piece", "Check", "Outside the range")
    print_page(page, rows, header=header, numbers=(0, 4), what="inspections", as_json=as_json)
