"""twin measure, sources"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.records.same_day import ask_order
from api.cli.shared import output
from api.cli.shared.options import ENTRY_ROLES, AsJson, AsOf, AssetRole, Name, open_shop
from twin.base.problems import InputError, suggest

if TYPE_CHECKING:
    from twin.errors.sources import Source

commands = typer.Typer()


# Unknown options are read as arguments, so that a negative value needs no "--" before it.
@commands.command(context_settings={"ignore_unknown_options": True})
def measure(
    role: Annotated[AssetRole, typer.Argument(help="What was measured.")],
    name: Name,
    quantity: Annotated[str, typer.Argument(help="One of its error sources; see twin sources.")],
    value: Annotated[float, typer.Argument(help="In the unit that ends the quantity's name.")],
    sd: Annotated[float | None, typer.Option(help="The standard uncertainty. Without it the value is exact.")] = None,
    measured_at: Annotated[str | None, typer.Option(metavar="TIME", help="By default now.")] = None,
    phase_deg: Annotated[float | None, typer.Option(help="The phase of a periodic error.")] = None,
    usage_hours: Annotated[float | None, typer.Option(help="The hours that it had run by then.")] = None,
    usage_parts: Annotated[int | None, typer.Option(help="The parts that it had cut by then.")] = None,
    origin: Annotated[str | None, typer.Option(help="The instrument, report or person.")] = None,
    as_json: AsJson = False,
) -> None:
    """Record a measured error. The newest one counts."""
    from api.cli.records.wording import describe_measurement
    from twin.services.records import measurements

    fields = {role: name, "quantity": quantity, "value": value, "sd": sd, "phase_deg": phase_deg, "origin": origin}
    fields |= {"measured_at": measured_at, "usage_hours": usage_hours, "usage_parts": usage_parts}
    with open_shop() as shop:
        measurement = measurements.record(shop, fields)
    if as_json:
        output.data(measurement)
    else:
        output.paragraph(f"Recorded {describe_measurement(measurement)}.")
        ask_order(measurement.warnings)


@commands.command()
def sources(
    what: Annotated[
        str | None, typer.Argument(help="A kind, such as hob; a process; or machine, tool or part before a name.")
    ] = None,
    name: Annotated[str | None, typer.Argument(help="A registered one, to see what is known of it.")] = None,
    as_of: AsOf = None,
    as_json: AsJson = False,
) -> None:
    """List the errors that can be measured, and how."""
    if name is None:
        if as_of is not None:
            raise InputError("--as-of", "needs a registered machine, tool or part, as in: sources tool NAME")
        _declared_sources(what, as_json=as_json)
        return
    for role in ENTRY_ROLES:
        if role == what and role != "setup":
            _known_sources(role, name, as_of=as_of, as_json=as_json)
            return
    raise InputError("what", f"must be machine, tool or part before a name (got {what!r:.60})")


def _declared_sources(wanted: str | None, *, as_json: bool) -> None:
    from twin.processes.registry import PROCESSES, kind_of

    owners: dict[tuple[str, str], tuple[Source, ...]] = {}
    choices: dict[str, None] = {}
    for process in PROCESSES:
        for role in ENTRY_ROLES:
            model = getattr(process, role)
            if declared := getattr(model, "SOURCES", ()):
                owner = process.name if role == "setup" else kind_of(model)
                choices |= dict.fromkeys((owner, process.name, role))
                if wanted in (None, owner, process.name, role):
                    owners[role, owner] = declared
    if not owners:
        raise InputError("what", f"{wanted!r:.60} has no error sources; {suggest(wanted or '', choices)}")
    if as_json:
        items = [_as_data(source, *owner) for owner, declared in owners.items() for source in declared]
        output.data({"items": items})
        return
    for (table, owner), declared in owners.items():
        output.heading(f"{table}.errors: {owner}")
        for source in declared:
            _print_source(source.name, source.unit, f"{source.meaning} {_how_often(source)}", source.how_to_measure)


def _how_often(source: "Source") -> str:
    from twin.errors.sources import HOW_OFTEN

    return f"Its size changes {HOW_OFTEN[source.varies_per]}."


def _as_data(source: "Source", role: str, owner: str) -> dict[str, Any]:
    fields = ("name", "unit", "nature", "varies_per", "meaning", "how_to_measure")
    return {"role": role, "owner": owner} | {field: getattr(source, field) for field in fields}


def _known_sources(role: AssetRole, name: str, *, as_of: str | None, as_json: bool) -> None:
    from api.cli.records.wording import describe_knowledge, other_knowledge
    from twin.services.records import knowledge

    with open_shop() as shop:
        quantities = knowledge.sources(shop, role, name, as_of=as_of)
    if as_json:
        output.data({"items": quantities})
        return
    if not quantities:
        output.paragraph(f"The {role} {name!r} has no errors to measure.")
    for quantity in quantities:
        _print_source(quantity.name, quantity.unit, quantity.meaning, quantity.how_to_measure)
        output.paragraph(describe_knowledge(quantity), lead="    Now: ")
        for what, text in other_knowledge(quantity).items():
            output.paragraph(text, lead=f"    {what}: ")


def _print_source(name: str, unit: str, meaning: str, how_to_measure: str) -> None:
    output.line(f"  {name} ({unit})")
    output.paragraph(meaning, lead="    ")
    output.paragraph(how_to_measure, lead="    How: ")
