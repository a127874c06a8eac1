"""Taking in a file: all or nothing, only what is new, with the original kept. `options` are `ImportOptions`."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, func, select

from twin.base.assets import ROLES
from twin.base.authors import Act, acting, author, note_created
from twin.base.models import parse
from twin.base.problems import Fault, InputError, NotFoundError
from twin.formats.contents import Contents, ReadOptions
from twin.formats.reading import LARGEST_BYTES, read_file
from twin.services.checks.inspections import find_check
from twin.services.checks.pieces import withdraw_import
from twin.services.imports import entry_changes, lost_case_imports, mappings
from twin.services.imports.dumps import Dump, add_dump, read_dump
from twin.services.imports.likeness import is_ours
from twin.services.imports.names import given_rules
from twin.services.imports.readings import add_readings
from twin.services.imports.run import ImportOptions, ImportRun, Progress
from twin.services.records.due_marks import mark_due_for_import
from twin.services.records.measurements import Retraction
from twin.services.records.same_day import questions_about_import
from twin.services.shared.lookup import find, in_use
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import Import, ImportPreview, UnmappedName
from twin.store.database import lock_for
from twin.store.tables.records import checks, events, files, import_repeats, imports, inspections, measurements

LARGEST_IMPORT_BYTES = LARGEST_BYTES
TARGETS = (*ROLES, "check", "axis", "chain")
TARGETS_BY_CONTENT = {
    "measurements": (*ROLES, "check"),
    "inspection": (*ROLES, "check"),
    "axis_runs": ("machine", "axis"),
    "transmission_error": ("machine", "chain"),
    "stock": ("machine",),
}


def _unseen(stage: str, done: float) -> None:
    pass


def preview(
    shop: Shop, content: bytes, *, file_name: str, options: Mapping[str, Any], progress: Progress = _unseen
) -> ImportPreview:
    """What an import would do. Bad rows and unmapped names are in the answer; an unreadable file is refused."""
    file_name, chosen = _tidy(file_name), parse(ImportOptions, options)
    contents, usages = _read(shop, content, file_name, chosen, progress)
    with acting(Act(author())), shop.writing() as connection, connection.begin_nested() as attempt:
        lock_for(connection, "imports")
        run, _ = _run(connection, content, contents, usages, file_name, chosen, progress, dry_run=True)
        attempt.rollback()
    outcome = {
        "ready": not run.faults and not run.unmapped,
        "rows": run.rows,
        "unmapped": run.unmapped,
        "errors": [asdict(fault) for fault in run.listed_faults()],
    }
    return ImportPreview.model_validate(_description(file_name, contents) | _counts(run) | outcome)


def store(
    shop: Shop, content: bytes, *, file_name: str, options: Mapping[str, Any], progress: Progress = _unseen
) -> Import:
    """Import a file. The same file for the same target gives its earlier import again, with this attempt's counts."""
    file_name, chosen = _tidy(file_name), parse(ImportOptions, options)
    contents, usages = _read(shop, content, file_name, chosen, progress)
    with shop.writing() as connection:
        lock_for(connection, "imports")
        stored, mapped = _store(connection, content, contents, usages, file_name, chosen, progress)
        for rule in mapped:
            mappings.remember(connection, rule)
    return stored


def read_again(shop: Shop, import_id: int | str, *, options: Mapping[str, Any] | None = None) -> Import:
    """Retract an import and store its original anew, both or neither. `options` add to those that it had."""
    file_name, content = original(shop, import_id)
    added = parse(ImportOptions, options or {})
    with shop.reading() as connection:
        had = _find(connection, import_id)["options"]
    chosen = parse(ImportOptions, had | added.as_data() | {"map": had.get("map", {}) | added.map})
    contents, usages = _read(shop, content, file_name, chosen, _unseen)
    if contents.holds not in ("measurements", "inspection"):
        raise InputError("import", "only measurements and inspections can be read again")
    with shop.writing() as connection:
        lock_for(connection, "imports")
        found = _find(connection, import_id)
        if found["retracted_at"] is not None:
            raise InputError("import", f"import {found['id']} is retracted")
        _withdraw(connection, found, "Its original was read again.")
        stored, mapped = _store(connection, content, contents, usages, file_name, chosen, _unseen, found["created_at"])
        for rule in mapped:
            if given_rules(added).find(rule.name):
                mappings.remember(connection, rule)
    return stored


def doubts(shop: Shop) -> dict[int, str]:
    """By import: why it should be read again."""
    with shop.reading() as connection:
        return lost_case_imports.touched(connection)


def _store(
    connection: Connection,
    content: bytes,
    contents: Contents | Dump,
    usages: list[mappings.Rule],
    file_name: str,
    options: ImportOptions,
    progress: Progress,
    since: datetime | None = None,
) -> tuple[Import, list[mappings.Rule]]:
    """The stored import, and the given mappings that it used."""
    with connection.begin_nested() as attempt:
        run, earlier = _run(connection, content, contents, usages, file_name, options, progress, since, dry_run=False)
        if faults := [*map(unmapped_fault, run.unmapped), *run.listed_faults()]:
            raise InputError.of(faults)
        if earlier and (doubt := lost_case_imports.doubt(connection, earlier)):
            raise InputError("", f"{doubt} Do so on the Import page, or with twin import-again {earlier['id']}.")
        if earlier is None or run.added:
            for question in questions_about_import(connection, run.import_id):
                run.warn(f"{question} Answer on the page of the tool or machine, or with twin order.")
            connection.execute(imports.update().where(imports.c.id == run.import_id).values(_counts(run)))
            mark_due_for_import(connection, run.import_id)
            stored = _find(connection, run.import_id)
        else:
            attempt.rollback()
            run.warn(f"This file is already stored, as import {earlier['id']}.")
            stored = earlier
    note_created(stored["id"])
    return Import.model_validate(dict(stored) | _counts(run)), run.mapped


def unmapped_fault(unknown: UnmappedName) -> Fault:
    name, choices = unknown.name, ", ".join(unknown.choices[:30]) or "nothing"
    if is_ours(name):
        advice = f'check what was measured, or leave it out with --map "{name}=ignore". Here there are {choices}'
    else:
        likely = unknown.suggestions[0] if unknown.suggestions else "OURS"
        advice = f'give --map "{name}={likely}" or "{name}=ignore", and it is remembered. Choose from {choices}'
    return Fault(f"row {unknown.first_row}", f"{name!r} is none of the quantities here; {advice}")


def _tidy(file_name: str) -> str:
    name = file_name.replace("\\", "/").rpartition("/")[2]
    return "".join(letter if letter.isprintable() else "_" for letter in name)[-200:].strip() or "file"


def _read(
    shop: Shop, content: bytes, label: str, options: ImportOptions, progress: Progress
) -> tuple[Contents | Dump, list[mappings.Rule]]:
    """What a file holds, and the given mappings that made one of its columns the usage."""
    if len(content) > LARGEST_IMPORT_BYTES:
        raise InputError(label, f"is larger than {LARGEST_IMPORT_BYTES // 1_000_000} MB; split it")
    progress("Reading", 0)
    reading = ReadOptions(**{name: getattr(options, name) for name in ReadOptions.model_fields})
    with shop.reading() as connection:
        given, remembered, usages = given_rules(options), mappings.remembered(connection), []

    def role_of(title: str) -> str | None:
        rule = given.find(title) or remembered.find(title)
        if rule is None or rule.meaning.quantity not in mappings.USAGES:
            return None
        if rule.meaning.unit:
            raise InputError("map", "a usage takes no unit here; state it in the column's header")
        if given.find(title):
            usages.append(rule)
        return rule.meaning.quantity

    contents = read_dump(content, label=label) or read_file(
        content,
        label=label,
        options=reading,
        progress=lambda done, rows: progress("Reading", done / max(rows, 1)),
        role_of=role_of,
    )
    for name in TARGETS:
        if getattr(options, name) is not None and name not in TARGETS_BY_CONTENT.get(contents.holds, ()):
            raise InputError(name, f"does not go with this file, which holds {contents.holds.replace('_', ' ')}")
    return contents, usages


def _run(
    connection: Connection,
    content: bytes,
    contents: Contents | Dump,
    usages: list[mappings.Rule],
    file_name: str,
    options: ImportOptions,
    progress: Progress,
    since: datetime | None = None,
    *,
    dry_run: bool,
) -> tuple[ImportRun, RowMapping | None]:
    named: dict[str, str] = {
        role: in_use(find(connection, role, key)).name for role in ROLES if (key := getattr(options, role))
    }
    options = options.model_copy(update=named)
    if options.check is not None:
        find_check(connection, options.check)
    sha256, given = hashlib.sha256(content).hexdigest(), options.as_data()
    same_file = select(imports).where(imports.c.sha256 == sha256, imports.c.retracted_at.is_(None))
    unretracted = connection.execute(same_file.order_by(imports.c.id)).mappings().all()
    same_target = [row for row in unretracted if all(row["options"].get(name) == given.get(name) for name in TARGETS)]
    if connection.scalar(select(files.c.sha256).where(files.c.sha256 == sha256)) is None:
        connection.execute(files.insert(), {"sha256": sha256, "content": b"" if dry_run else content})
    moment = now()
    row = _description(file_name, contents) | {"added": 0, "repeated": 0, "ignored": 0, "warnings": []}
    row |= {"created_at": moment, "sha256": sha256, "size_bytes": len(content), "options": given, "minds_case": True}
    import_id = connection.scalars(imports.insert().returning(imports.c.id), row).one()
    first_seen = since or (unretracted[0]["created_at"] if unretracted else moment)
    run = ImportRun(connection, import_id, file_name, options, first_seen, dry_run, progress, list(usages))
    _add(run, contents)
    return run, same_target[-1] if same_target else None


def _add(run: ImportRun, contents: Contents | Dump) -> None:
    if isinstance(contents, Dump):
        add_dump(run, contents)
        return
    for warning in contents.warnings:
        run.warn(warning)
    if contents.holds == "entries":
        for done, entry in enumerate(contents.entries, start=1):
            run.show({"row": entry.row, "role": entry.role} | entry.fields)
            with run.at(f"row {entry.row}"):
                entry_changes.register(run, entry.role, entry.fields)
            run.progress("Storing", done / len(contents.entries))
    elif contents.holds in ("measurements", "inspection"):
        add_readings(run, contents.records, contents.reports)
    else:
        entry_changes.revise_machine(run, contents)


def _description(file_name: str, contents: Contents | Dump) -> dict[str, Any]:
    return {"file_name": file_name, "format": contents.format, "holds": contents.holds}


def _counts(run: ImportRun) -> dict[str, Any]:
    return {"added": run.added, "repeated": run.repeated, "ignored": run.ignored, "warnings": run.warnings}


def get(shop: Shop, import_id: int | str) -> Import:
    with shop.reading() as connection:
        row = _find(connection, import_id)
        doubt = lost_case_imports.doubt(connection, row)
    return Import.model_validate(dict(row) | {"warnings": [doubt, *row["warnings"]]} if doubt else dict(row))


def original(shop: Shop, import_id: int | str) -> tuple[str, bytes]:
    """The file's name and its bytes, also after a retraction."""
    with shop.reading() as connection:
        row = _find(connection, import_id)
        content = connection.scalars(select(files.c.content).where(files.c.sha256 == row["sha256"])).one()
    return row["file_name"], content


def page(
    shop: Shop, *, include_retracted: bool = False, cursor: str | None = None, limit: int = DEFAULT_LIMIT
) -> Page[Import]:
    """The imports, newest first."""
    query = select(imports).order_by(imports.c.id.desc())
    if not include_retracted:
        query = query.where(imports.c.retracted_at.is_(None))
    if cursor is not None:
        query = query.where(imports.c.id < serial_cursor(cursor))
    with shop.reading() as connection:
        return fetch_page(connection, query, _view, limit=limit)


def retract(shop: Shop, import_id: int | str, *, reason: str | None = None) -> Import:
    """Withdraw an import, leaving the records as the other imports and typed rows give them. A repeat does nothing."""
    retraction = parse(Retraction, {"reason": reason})
    with shop.writing() as connection:
        lock_for(connection, "imports")
        found = _find(connection, import_id)
        if found["retracted_at"] is None:
            _withdraw(connection, found, retraction.reason)
        return _view(_find(connection, import_id))


def _withdraw(connection: Connection, found: RowMapping, reason: str | None) -> None:
    this_one = imports.update().where(imports.c.id == found["id"])
    marks = {"retracted_at": now(), "retracted_by": author(), "retraction_reason": reason}
    connection.execute(this_one.values(marks))
    notes = _retract_rows(connection, found["id"], marks) + entry_changes.undo(connection, found["id"])
    connection.execute(this_one.values(warnings=found["warnings"] + notes))
    mark_due_for_import(connection, found["id"])


def _retract_rows(connection: Connection, import_id: int, marks: dict[str, Any]) -> list[str]:
    notes = []
    for table in (measurements, events, inspections, checks):
        heir = (
            select(func.min(imports.c.id))
            .join_from(import_repeats, imports)
            .where(import_repeats.c.table_name == table.name, import_repeats.c.row_id == table.c.id)
            .where(imports.c.retracted_at.is_(None))
            .scalar_subquery()
        )
        own = table.update().where(table.c.import_id == import_id)
        if kept := connection.execute(own.where(heir.is_not(None)).values(import_id=heir)).rowcount:
            notes.append(f"{kept:,} of its {table.name} stay, because another import holds them too.")
        if table is inspections and (shared := withdraw_import(connection, import_id)):
            notes.append(f"{shared:,} of its pieces stay inspected, with what their other files gave.")
        own_marks = {name: value for name, value in marks.items() if name in table.c}
        connection.execute(own.where(table.c.retracted_at.is_(None)).values(own_marks))
    return notes


def _find(connection: Connection, import_id: int | str) -> RowMapping:
    row = connection.execute(select(imports).where(imports.c.id == serial(import_id))).mappings().first()
    if row is None:
        raise NotFoundError("import", f"there is no import {import_id!r:.60}")
    return row


def _view(row: RowMapping) -> Import:
    return Import.model_validate(dict(row))
