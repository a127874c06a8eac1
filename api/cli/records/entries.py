"""twin register, revise, retire, reinstate"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson, EntryRole, Name, open_shop, read_fields
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.services.shared.views import Entry

commands = typer.Typer()

Role = Annotated[EntryRole, typer.Argument(help="What it is. A setup is a whole job.")]
File = Annotated[str, typer.Argument(help="TOML or JSON with its fields, or a job that has them; - is standard input.")]


@commands.command()
def register(
    role: Role,
    file: File,
    name: Annotated[str | None, typer.Option(help="Its name, in place of the file's.")] = None,
    as_json: AsJson = False,
) -> None:
    """Store a machine, tool, part or setup under a name."""
    from twin.services.records import entries

    fields = _own_fields(role, file) | ({} if name is None else {"name": name})
    with open_shop() as shop:
        _confirm(entries.register(shop, role, fields), "is registered", as_json=as_json)


@commands.command()
def revise(role: Role, name: Name, file: File, as_json: AsJson = False) -> None:
    """Replace a record's fields. Earlier revisions stay."""
    from twin.services.records import entries

    fields = _own_fields(role, file)
    with open_shop() as shop:
        entry = entries.revise(shop, role, name, fields)
    _confirm(entry, f"is at revision {entry.revision}", as_json=as_json)


@commands.command()
def retire(role: Role, name: Name, as_json: AsJson = False) -> None:
    """Take a record out of lists and new checks."""
    from twin.services.records import entries

    with open_shop() as shop:
        _confirm(entries.retire(shop, role, name), "is retired; its history stays", as_json=as_json)


@commands.command()
def reinstate(role: Role, name: Name, as_json: AsJson = False) -> None:
    """Put a retired record back in use."""
    from twin.services.records import entries

    with open_shop() as shop:
        _confirm(entries.reinstate(shop, role, name), "is in use", as_json=as_json)


def _own_fields(role: EntryRole, file: str) -> dict[str, Any]:
    fields = read_fields(file)
    if role == "setup" or "kind" in fields or role not in fields:
        return fields
    if not isinstance(fields[role], dict):
        raise InputError(role, f"must be a table of the {role}'s fields")
    return fields[role]


def _confirm(entry: "Entry", state: str, *, as_json: bool) -> None:
    if as_json:
        output.data(entry.as_data())
    else:
        output.paragraph(f"The {entry.role} {entry.name!r} {state}.")
