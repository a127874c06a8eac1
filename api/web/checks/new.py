"""A new check. Its verdict is previewed by GET, and only the buttons that store something post."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.checks.form import OF_ONE_CHECK, CheckForm
from api.web.forms import Posted, Typed
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.problems import Fault, InputError
from twin.present.result.outlines import preview_blocks
from twin.services.checks import checks
from twin.services.records import entries
from twin.services.shared.paging import serial
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.views import Entry
from twin.services.watch import statuses
from twin.verdict.result import Result

router = APIRouter()


@router.get("/checks/new")
def preview(request: Request, shop: OpenShop) -> Response:
    form = CheckForm(shop, request.query_params, completing=True)
    if not form.is_picked:
        return _form_page(request, form)
    try:
        return _form_page(request, form, result=checks.preview(shop, form.question()))
    except StoreError:
        raise
    except InputError as error:
        return _form_page(request, form, faults=error.faults)


@router.post("/checks/new")
def keep_check(request: Request, shop: OpenShop, posted: Posted) -> Response:
    return _store(request, shop, posted.typed, lambda job: f"/checks/{checks.run(shop, job).id}")


@router.post("/setups")
def save_setup(request: Request, shop: OpenShop, posted: Posted) -> Response:
    return _store(
        request, shop, posted.typed, lambda job: _evaluated(shop, entries.register(shop, "setup", _undated(job)))
    )


@router.post("/setups/{key}/revise")
def revise_setup(request: Request, shop: OpenShop, key: str, posted: Posted) -> Response:
    saved = entries.get(shop, "setup", key)

    def revise(job: dict[str, Any]) -> str:
        kept = {name: saved.data[name] for name in ("name", "description", "advise") if name in saved.data}
        opened_on = serial(posted.typed.get("revision", "")) or 0
        return _evaluated(shop, entries.revise(shop, "setup", key, _undated(job) | kept, expected_revision=opened_on))

    return _store(request, shop, {**posted.typed, "setup": saved.id}, revise)


def _store(request: Request, shop: Shop, typed: Typed, store: Callable[[dict[str, Any]], str]) -> Response:
    """Store the form's job and go to the address that `store` gives, or show the form again with its faults."""
    form = CheckForm(shop, typed, completing=False)
    name = typed.get("name", "").strip()
    try:
        return see_other(store(form.question() | ({"name": name} if name else {})))
    except InputError as error:
        return _form_page(request, form, faults=faults_of(error), status=form_status(error))


def _undated(job: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in job.items() if name not in OF_ONE_CHECK}


def _evaluated(shop: Shop, setup: Entry) -> str:
    # The setup is stored by now, so the page must not say that nothing was. A worker evaluates it later.
    with suppress(StoreError):
        statuses.reevaluate(shop, [setup.id])
    return f"/setups/{setup.id}"


def _form_page(
    request: Request, form: CheckForm, *, result: Result | None = None, faults: Iterable[Fault] = (), status: int = 200
) -> Response:
    # After a clash has been told, saving again is meant.
    revision = form.saved and ((status != 409 and form.typed.get("revision")) or form.saved.revision)
    return page(
        request,
        "new_check.html",
        status=status,
        form=form,
        blocks=preview_blocks(result) if result else [],
        is_refused=status != 200,
        revision=revision,
        **form.filled(faults),
    )
