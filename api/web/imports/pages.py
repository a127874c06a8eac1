"""Uploading a file, previewing it, storing it and retracting it."""

from collections.abc import Iterable
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.forms import Posted, Typed
from api.web.forms.posted import Upload
from api.web.imports import previews, uploads
from api.web.imports.previews import Mapped, options_form
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.assets import ROLES
from twin.base.problems import Fault, InputError
from twin.formats.tables.blanks import TABLES
from twin.services.checks import inspections
from twin.services.imports import imports, mappings
from twin.services.imports.recalled import recalled_names
from twin.services.records import entries
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import ImportPreview

PAGE_LENGTH = 20
PIECES_SHOWN = 10

router = APIRouter()


@router.get("/imports")
def list_imports(request: Request, shop: OpenShop, cursor: str | None = None) -> Response:
    return _first_page(request, shop, request.query_params, cursor=cursor)


@router.post("/imports")
def preview_or_store(request: Request, shop: OpenShop, posted: Posted) -> Response:
    typed = posted.typed
    try:
        files = posted.files or uploads.unpacked(typed)
        uploads.require_usable(files)
    except InputError as error:
        return _first_page(request, shop, typed, faults=error.faults)
    preview, names, refusal = None, list[Mapped](), None
    try:
        options = options_form(shop, typed).read(typed)
        content = uploads.joined(files, options.get("encoding"))
        given: dict[str, Any] = {"file_name": files[0].name, "options": options}
        # First without the user's mapping, which would hide the names that it settles.
        preview = imports.preview(shop, content, **given)
        names = [Mapped.of(unknown, typed) for unknown in preview.unmapped]
        unknown_names = {each.name for each in preview.unmapped}
        recalled = recalled_names(shop, content, **given)
        names += [Mapped.of(each, typed, meaning) for each, meaning in recalled if each.name not in unknown_names]
        if chosen := {each.unknown.name: each.meaning for each in names if each.is_new}:
            given["options"] = options | {"map": chosen}
            preview = imports.preview(shop, content, **given)
        if typed.get("action") == "store":
            if not preview.ready:
                raise InputError("", "Settle the names and rows that are marked below.")
            began, stored = now(), imports.store(shop, content, **given)
            return see_other(f"/imports/{stored.id}" + ("?again=true" if stored.created_at < began else ""))
    except InputError as error:
        refusal = error
    return _preview_page(request, shop, typed, files, preview, names, refusal)


@router.post("/imports/mappings/forget")
def forget_mapping(shop: OpenShop, posted: Posted) -> Response:
    mappings.forget(shop, posted.typed.get("name", ""))
    return see_other("/imports")


@router.get("/imports/{number}")
def show_import(request: Request, shop: OpenShop, number: str, again: bool = False) -> Response:
    stored = imports.get(shop, number)
    pieces = inspections.page(shop, import_id=stored.id, limit=PIECES_SHOWN)
    notes = [previews.reworded(note) for note in stored.warnings]
    assets = {role: entries.get(shop, role, stored.options[role]) for role in ROLES if role in stored.options}
    return page(request, "records/import.html", stored=stored, again=again, pieces=pieces, notes=notes, assets=assets)


@router.post("/imports/{number}/retract")
def retract_import(shop: OpenShop, number: str, posted: Posted) -> Response:
    retracted = imports.retract(shop, number, reason=posted.typed.get("reason", "").strip() or None)
    return see_other(f"/imports/{retracted.id}")


@router.post("/imports/{number}/again")
def read_import_again(shop: OpenShop, number: str) -> Response:
    return see_other(f"/imports/{imports.read_again(shop, number).id}")


def _first_page(
    request: Request, shop: Shop, typed: Typed, *, cursor: str | None = None, faults: Iterable[Fault] = ()
) -> Response:
    return page(
        request,
        "records/imports.html",
        status=422 if faults else 200,
        faults=faults,
        targets={name: typed[name] for name in imports.TARGETS if typed.get(name)},
        earlier=imports.page(shop, include_retracted=True, cursor=cursor, limit=PAGE_LENGTH),
        mappings=mappings.page(shop).items,
        doubts=imports.doubts(shop),
        blank_tables=TABLES,
        largest_mb=imports.LARGEST_IMPORT_BYTES // 1_000_000,
    )


def _preview_page(
    request: Request,
    shop: Shop,
    typed: Typed,
    files: list[Upload],
    preview: ImportPreview | None,
    names: list[Mapped],
    refusal: InputError | None,
) -> Response:
    faults = faults_of(refusal)
    in_rows = [Fault(each.field, each.message) for each in preview.errors] if preview else []
    placed = [previews.placed(fault) for fault in faults if not fault.field.startswith("row ")]
    in_rows += [fault for fault in faults if fault.field.startswith("row ")]
    # An option that would settle some rows is marked once.
    placed += {each.field: each for each in map(previews.placed, reversed(in_rows)) if each.field}.values()
    # What a file holds is not known until it can be read.
    suited = imports.TARGETS_BY_CONTENT.get(preview.holds, ()) if preview else (*ROLES, "check")
    suited += tuple(fault.field for fault in placed)
    settled = {name: text for name, text in typed.items() if name.startswith(("map.", "unit."))}
    return page(
        request,
        "records/preview.html",
        status=form_status(refusal),
        file_name=files[0].name,
        hidden=uploads.packed(files) | (settled if preview is None else {}),
        form=options_form(shop, typed, suited).filled(typed, placed),
        targets=imports.TARGETS,
        preview=preview,
        names=names,
        bad_rows=previews.grouped(in_rows),
        notes=[previews.reworded(note) for note in preview.warnings] if preview else [],
        table=previews.table(preview) if preview else None,
    )
