"""Registering, revising and retiring a machine, a tool or a part."""

import json
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.conflicts import Comparison, seen_entry
from api.web.forms import Form, Posted, Typed
from api.web.forms.posted import Upload
from api.web.forms.wording import label_and_unit
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.assets import ROLES, Role
from twin.base.problems import ConflictError, Fault, InputError, NotFoundError, suggest
from twin.examples import example_titles, job_texts, template_titles
from twin.formats.job_file import parse_job_file
from twin.processes.registry import kinds, parse_asset
from twin.services.records import entries
from twin.services.shared.lookup import in_use
from twin.services.shared.paging import serial
from twin.services.shared.shop import Shop
from twin.services.shared.stale import Sides, StaleError
from twin.services.shared.views import Entry

Data = Mapping[str, Any]

# The hidden input that carries an uploaded file's fields until the form is saved.
FROM_FILE = "_file"
NOT_SHOWN = ("gears", "differentials", "chains", "axes")

router = APIRouter()


def _add_routes(role: Role) -> None:
    @router.get(f"/{role}s/new")
    def new(request: Request) -> Response:
        start = _start(role, request.query_params)
        return _choices(request, role) if start is None else _form_page(request, role, start)

    @router.post(f"/{role}s/new")
    def register(request: Request, shop: OpenShop, posted: Posted) -> Response:
        typed = posted.typed
        try:
            if posted.files:
                return _form_page(request, role, _uploaded(role, posted.files[0]), from_file=True)
            start = _carried(role, typed) or _start(role, {**typed, **request.query_params})
            if start is None:
                raise InputError("", "Choose a file first.")
        except InputError as error:
            return _choices(request, role, error.faults)
        try:
            entry = entries.register(shop, role, _form(role, start).read(typed))
        except InputError as error:
            faults, status = faults_of(error), form_status(error)
            return _form_page(request, role, start, typed, faults, from_file=FROM_FILE in typed, status=status)
        return see_other(f"/{role}s/{entry.id}")

    @router.get(f"/{role}s/{{key}}/edit")
    def edit(request: Request, shop: OpenShop, key: str) -> Response:
        entry = in_use(entries.get(shop, role, key))
        return _form_page(request, role, entry.data, entry=entry)

    @router.post(f"/{role}s/{{key}}/edit")
    def revise(request: Request, shop: OpenShop, key: str, posted: Posted) -> Response:
        opened = seen_entry(shop, role, key, posted.typed)
        if "_upload" in posted.typed:
            return _from_file(request, shop, role, opened, posted.files)
        return _revise(request, shop, role, opened, posted.typed)

    @router.post(f"/{role}s/{{key}}/retire")
    def retire(shop: OpenShop, key: str, posted: Posted) -> Response:
        seen = seen_entry(shop, role, key, posted.typed)
        return see_other(f"/{role}s/{entries.retire(shop, role, key, expected_revision=seen.revision).id}")

    @router.post(f"/{role}s/{{key}}/reinstate")
    def reinstate(shop: OpenShop, key: str, posted: Posted) -> Response:
        seen = serial(posted.typed.get("revision", ""))
        return see_other(f"/{role}s/{entries.reinstate(shop, role, key, expected_revision=seen).id}")


for each_role in ROLES:
    _add_routes(each_role)


def _revise(request: Request, shop: Shop, role: Role, opened: Entry, typed: Typed) -> Response:
    from_file = FROM_FILE in typed
    start = _carried(role, typed) or opened.data
    form = _form(role, start, is_new=False)
    try:
        entries.revise(shop, role, opened.id, form.read(typed), expected_revision=opened.revision)
    except ConflictError as error:
        current = entries.get(shop, role, opened.id)
        if current.retired or not isinstance(error, StaleError):
            retired = Fault("", "It has been retired. Reinstate it in another tab, then save again.")
            faults = [retired] if current.retired else faults_of(error)
            return _form_page(request, role, start, typed, faults, entry=opened, from_file=from_file, status=409)
        return _merged_page(request, role, current, error.sides, None if from_file else form.changes(typed))
    except InputError as error:
        faults, status = faults_of(error), form_status(error)
        return _form_page(request, role, start, typed, faults, entry=opened, from_file=from_file, status=status)
    return see_other(f"/{role}s/{opened.id}")


def _merged_page(request: Request, role: Role, current: Entry, sides: Sides, changes: Typed | None) -> Response:
    """Only this user's own changes are laid over the newer revision, so saving again undoes nobody's work.

    `changes` are what was typed, or None for a file.
    """
    comparison, from_file = Comparison(sides), changes is None
    data = sides.merged() if from_file else current.data
    shown: dict[str, Any] = {"entry": current, "from_file": from_file, "comparison": comparison}
    return _form_page(request, role, data, changes, comparison.faults, status=409, **shown)


def _from_file(request: Request, shop: Shop, role: Role, opened: Entry, files: list[Upload]) -> Response:
    try:
        if not files:
            raise InputError("", "Choose a file first.")
        data = _uploaded(role, files[0]) | {"name": opened.name}
        if data["kind"] != opened.data["kind"]:
            raise InputError("", f"The file describes a {data['kind']}, and this is a {opened.data['kind']}.")
    except InputError as error:
        faults = [Fault("", str(fault)) for fault in error.faults]
        return _form_page(request, role, opened.data, faults=faults, entry=opened, status=422)
    seen, current = _downloaded_from(shop, role, opened, files[0]), in_use(entries.get(shop, role, opened.id))
    sides = entries.sides_of(seen, current, data)
    if seen.data != current.data:
        return _merged_page(request, role, current, sides, None)
    return _form_page(request, role, data, entry=current, from_file=True, comparison=Comparison(sides))


def _downloaded_from(shop: Shop, role: Role, opened: Entry, file: Upload) -> Entry:
    """The revision that a file was made from, if it says so. Otherwise the one that its form was opened on."""
    fields = _own_fields(role, file)
    is_same = fields["id"] == opened.id if "id" in fields else fields.get("name", opened.name) == opened.name
    if is_same and type(revision := fields.get("revision")) is int and revision >= 1:
        return entries.at_revision(shop, role, opened.id, min(revision, entries.get(shop, role, opened.id).revision))
    return opened


def _form(role: Role, data: Data, *, is_new: bool = True) -> Form:
    leave_out = ("kind", "template", *(() if is_new else ("name",)))
    return Form(kinds(role)[data["kind"]], data, leave_out=leave_out, required=("name",))


def _form_page(
    request: Request,
    role: Role,
    data: Data,
    typed: Typed | None = None,
    faults: Iterable[Fault] = (),
    *,
    entry: Entry | None = None,
    from_file: bool = False,
    comparison: Comparison | None = None,
    status: int = 200,
) -> Response:
    form = _form(role, data, is_new=entry is None).filled(typed, faults)
    return page(
        request,
        "records/edit.html",
        status=status,
        role=role,
        kind=data["kind"],
        entry=entry,
        form=form,
        comparison=comparison,
        is_conflict=status == 409,
        carried=json.dumps(data) if from_file else None,
        not_shown=[f"{label_and_unit(key)[0].lower()} ({len(data[key])})" for key in NOT_SHOWN if data.get(key)],
    )


def _choices(request: Request, role: Role, faults: Iterable[Fault] = ()) -> Response:
    return page(
        request,
        "records/start.html",
        status=422 if faults else 200,
        role=role,
        kinds=kinds(role),
        templates=template_titles() if role == "machine" else {},
        examples={name: (data["kind"], example_titles()[name]) for name, data in _examples(role).items()},
        faults=faults,
    )


@cache
def _examples(role: Role) -> dict[str, dict[str, Any]]:
    jobs = {name: tomllib.loads(text) for name, text in job_texts().items()}
    return {name: parse_asset(role, job[role]).as_data() for name, job in jobs.items() if role in job}


def _start(role: Role, asked: Typed) -> Data | None:
    if role == "machine" and "template" in asked:
        return parse_asset(role, {"template": asked["template"]}).as_data()
    for what, known in (("example", _examples(role)), ("kind", {kind: {"kind": kind} for kind in kinds(role)})):
        if what in asked:
            if asked[what] not in known:
                raise NotFoundError(what, f"there is no {asked[what]!r:.60}; {suggest(asked[what], known)}")
            return known[asked[what]]
    return None


def _own_fields(role: Role, file: Upload) -> Data:
    fields = parse_job_file(file.content, label=file.name)
    return fields[role] if isinstance(fields.get(role), dict) else fields


def _uploaded(role: Role, file: Upload) -> dict[str, Any]:
    """An asset's fields from an uploaded file: its own, or a job that holds it."""
    own = _own_fields(role, file)
    return parse_asset(role, {key: value for key, value in own.items() if key not in entries.BOOKKEEPING}).as_data()


def _carried(role: Role, typed: Typed) -> Data | None:
    return _uploaded(role, Upload("file", typed[FROM_FILE].encode())) if FROM_FILE in typed else None
