"""Imports that register entries or revise a machine, and undoing them."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, select

from twin.base import settings
from twin.base.assets import ROLES
from twin.base.inches import inch_name
from twin.base.models import parse
from twin.base.problems import ConflictError, InputError, suggest
from twin.formats.contents import Contents
from twin.machines.axes import AxisCurve
from twin.machines.trains.specs import TransmissionError
from twin.processes.registry import kinds, parse_asset, parse_job
from twin.services.imports.run import ImportRun
from twin.services.records.entries import append_revision, insert_entry
from twin.services.shared.lookup import entry_of, find, fold, in_use
from twin.services.shared.times import read_time
from twin.services.shared.views import Entry, EntryRole
from twin.store.queries import revision_in_force
from twin.store.tables.records import entries, import_changes, imports

Path = Sequence[str]
CHANGES = select(import_changes, imports.c.retracted_at).join_from(import_changes, imports)


def register(run: ImportRun, role: EntryRole, fields: Mapping[str, Any], *, retired: bool = False) -> None:
    """Register an imported entry. A taken name is a repeat if the fields agree, and is never overwritten."""
    connection = run.connection
    data = _validated(connection, role, fields)
    same_name = select(entries.c.id).where(entries.c.role == role, entries.c.folded_name == fold(data["name"]))
    entry_id = connection.scalar(same_name.with_for_update())
    if entry_id is None:
        entry_id = insert_entry(connection, role, data, retired=retired)
        _note(run, entry_id, [], None, data, applied=True)
        return
    known = entry_of(revision_in_force(connection, entry_id, None))
    data["name"] = known.name
    if known.retired and _was_withdrawn(connection, known):
        append_revision(connection, known, data=data, retired=retired)
        _note(run, entry_id, [], None, data, applied=True)
        return
    if not retired:
        in_use(known)
    stated = {name: value for name, value in fields.items() if name != "name"}
    if data != known.data and _validated(connection, role, _merged(known.data, stated)) != known.data:
        other = ", ".join(name for name in stated if data.get(name) != known.data.get(name))
        raise ConflictError("", f"there is already a {role} {known.name!r}, which differs in {other}; revise it")
    _note(run, entry_id, [], known.data, known.data, applied=False)


def _merged(stored: Any, stated: Any) -> Any:
    if isinstance(stored, dict) and isinstance(stated, dict):
        kept = {name: value for name, value in stored.items() if (inch_name(name) or name) not in stated}
        return kept | {name: _merged(stored.get(name), value) for name, value in stated.items()}
    return stated


def _validated(connection: Connection, role: EntryRole, fields: Mapping[str, Any]) -> dict[str, Any]:
    if role == "setup":
        named = {each: find(connection, each, fields[each]) for each in ROLES if isinstance(fields.get(each), str)}
        data = parse_job({**fields, **{each: entry.data for each, entry in named.items()}}).as_data()
        if "pass_probability" not in fields:
            del data["pass_probability"]
        data |= {each: entry.name for each, entry in named.items()}
    else:
        data = parse_asset(role, fields).as_data()
    if "name" not in data:
        raise InputError("name", f"is required to store a {role}")
    return data


def _was_withdrawn(connection: Connection, entry: Entry) -> bool:
    listings = _changes(connection, entry.id, [])
    return any(each["applied"] for each in listings) and all(each["retracted_at"] for each in listings)


def revise_machine(run: ImportRun, contents: Contents) -> None:
    """Revise a machine with an imported stock of change gears, axis curve or chain's trace."""
    if run.options.machine is None:
        raise InputError("machine", "is required for this file: give --machine")
    machine = in_use(find(run.connection, "machine", run.options.machine, lock=True))
    if contents.holds != "stock":
        _set(run, machine, *_field_and_value(run, machine, contents), contents)
        return
    if "change_gears" not in kinds("machine")[machine.data["kind"]].model_fields:
        raise InputError("machine", f"a {machine.data['kind']} has no change gears")
    for name, value in contents.machine_fields["change_gears"].items():
        machine = _set(run, machine, ["change_gears", name], value, contents)


def _set(run: ImportRun, machine: Entry, path: Path, value: Any, contents: Contents) -> Entry:
    revised = _revised(machine, path, value)
    before, after = _at(machine.data, path), _at(revised, path)
    run.show({"machine": machine.name, "field": ".".join(path)} | contents.summary)
    if _time_of(before) is not None and _age(after) < _age(before):
        run.warn(f"{machine.name} keeps its newer {'.'.join(path)}, measured {_time_of(before):%Y-%m-%d}.")
        revised = machine.data
    elif isinstance(before, list) and sorted(before) == sorted(after):
        revised, after = machine.data, before
    _note(run, machine.id, path, before, after, applied=revised != machine.data)
    return append_revision(run.connection, machine, data=revised, retired=False)


def _field_and_value(run: ImportRun, machine: Entry, contents: Contents) -> tuple[Path, Any]:
    model, options = kinds("machine")[machine.data["kind"]], run.options
    value = dict(contents.machine_fields)
    if not value.get("measured_at"):
        value["measured_at"] = options.measured_at or run.first_seen
        if options.measured_at is None:
            run.warn("The file has no time, so it counts from its first import. --measured-at gives another.")
    value["measured_at"] = read_time(value["measured_at"], field="measured_at")
    if contents.holds == "axis_runs":
        used = getattr(model, "AXES", ())
        axis = fold(options.axis or _only_one(used, "axis"))
        if axis not in used:
            others = f"they use {', '.join(used)}" if used else "they use no axis"
            run.warn(f"The axis {axis!r} is kept, but checks on a {machine.data['kind']} do not use it; {others}.")
        return ["axes", axis], parse(AxisCurve, value).as_data()
    chains = list(machine.data.get("chains", {}))
    if not chains:
        raise InputError("machine", f"{machine.name!r} has no chains; describe its gear trains first")
    chain = fold(options.chain or _only_one(chains, "chain"))
    if chain not in chains:
        raise InputError("chain", f"{machine.name!r} has no chain {chain!r}; {suggest(chain, chains)}")
    return ["chains", chain, "transmission_error"], parse(TransmissionError, value).as_data()


def _only_one(names: Sequence[str], what: str) -> str:
    if len(names) != 1:
        raise InputError(
            what, f"is required for this file: give --{what}" + (f"; {suggest('', names)}" if names else "")
        )
    return names[0]


def _at(data: Any, path: Path) -> Any:
    for step in path:
        data = (data or {}).get(step)
    return data


def _with(data: Mapping[str, Any], path: Path, value: Any) -> dict[str, Any]:
    inner = _with(data.get(path[0], {}), path[1:], value) if path[1:] else value
    return {name: each for name, each in {**data, path[0]: inner}.items() if each is not None}


def _revised(machine: Entry, path: Path, value: Any) -> dict[str, Any]:
    return parse_asset("machine", _with(machine.data, path, value), at="machine").as_data()


def _time_of(value: Any) -> datetime | None:
    if not isinstance(value, dict) or not value.get("measured_at"):
        return None
    moment = datetime.fromisoformat(value["measured_at"])
    return moment if moment.tzinfo else moment.replace(tzinfo=settings.timezone())


def _age(value: Any) -> float:
    """A sort key by time of measuring. A value with no time comes first."""
    moment = _time_of(value)
    return moment.timestamp() if moment else -float("inf")


def _note(run: ImportRun, entry_id: str, path: Path, before: Any, after: Any, *, applied: bool) -> None:
    known = not applied and (
        before == after
        or any(each["after"] == after and not each["retracted_at"] for each in _changes(run.connection, entry_id, path))
    )
    run.added += not known
    run.repeated += known
    change = {"entry_id": entry_id, "field": list(path), "before": before, "after": after, "applied": applied}
    run.connection.execute(import_changes.insert(), change | {"import_id": run.import_id})


def _changes(connection: Connection, entry_id: str, path: Path) -> list[RowMapping]:
    query = CHANGES.where(import_changes.c.entry_id == entry_id).order_by(import_changes.c.id)
    return [row for row in connection.execute(query).mappings() if row["field"] == list(path)]


def undo(connection: Connection, import_id: int) -> list[str]:
    """Undo the changes of an import that is marked as retracted. Returns a note on each entry that had to stay."""
    notes = []
    query = CHANGES.where(import_changes.c.import_id == import_id).order_by(import_changes.c.id.desc())
    for change in connection.execute(query).mappings().all():
        connection.execute(select(entries.c.id).where(entries.c.id == change["entry_id"]).with_for_update())
        entry = entry_of(revision_in_force(connection, change["entry_id"], None))
        history = _changes(connection, entry.id, change["field"])
        if not change["field"]:
            if _was_withdrawn(connection, entry):
                append_revision(connection, entry, data=entry.data, retired=True)
        elif _at(entry.data, change["field"]) == change["after"]:
            revised = _revised(entry, change["field"], _without(change, history))
            append_revision(connection, entry, data=revised, retired=entry.retired)
        elif change["applied"]:
            notes.append(f"{'.'.join(change['field'])} of {entry.name} has been replaced since, and stays as it is.")
    return notes


def _without(change: RowMapping, history: list[RowMapping]) -> Any:
    """What the field would hold if the retracted imports had never been made."""
    unretracted = [each for each in history if not each["retracted_at"]]
    value = change["after"]
    for earlier in reversed(history):
        if any(each["after"] == value for each in unretracted):
            break
        if earlier["retracted_at"] and earlier["after"] == value:
            value = earlier["before"]
    passed_over = [each["after"] for each in unretracted if not each["applied"] and _time_of(each["after"])]
    return max([value, *passed_over], key=_age)
