"""A new check. Its verdict is previewed by GET, and only the buttons that store something post."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.checks.form import NOT_CARRIED, OF_ONE_CHECK, CheckForm
from api.web.conflicts import Comparison, seen_entry
from api.web.forms import Posted
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.problems import Fault, InputError
from twin.present.blocks import Banner, Block
from twin.present.result.outlines import preview_blocks
from twin.services.checks import checks
from twin.services.records import entries
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.stale import StaleError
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
    form = CheckForm(shop, posted.typed, completing=False)
    return _store(request, shop, form, lambda job: f"/checks/{checks.run(shop, job).id}")


@router.post("/setups")
def save_setup(request: Request, shop: OpenShop, posted: Posted) -> Response:
    form = CheckForm(shop, posted.typed, completing=False)
    return _store(request, shop, form, lambda job: _evaluated(shop, entries.register(shop, "setup", _undated(job))))


@router.post("/setups/{key}/revise")
def revise_setup(request: Request, shop: OpenShop, key: str, posted: Posted) -> Response:
    seen = seen_entry(shop, "setup", key, posted.typed)
    form = CheckForm(shop, {**posted.typed, "setup": seen.id}, completing=False, seen=seen)

    def revise(job: dict[str, Any]) -> str:
        fields = _undated(job) | {name: seen.data[name] for name in NOT_CARRIED if name in seen.data}
        return _evaluated(shop, entries.revise(shop, "setup", key, fields, expected_revision=seen.revision))

    return _store(request, shop, form, revise)


def _store(request: Request, shop: Shop, form: CheckForm, store: Callable[[dict[str, Any]], str]) -> Response:
    """Store the form's job and go to the address that `store` gives, or show the form again with its faults."""
    name = form.typed.get("name", "").strip()
    try:
        return see_other(store(form.question() | ({"name": name} if name else {})))
    except StaleError as error:
        if error.sides.current.get("retired"):
            retired = Fault("", "The setup has been retired. Reinstate it in another tab, then save again.")
            return _form_page(request, form, faults=[retired], status=409)
        # Only this user's own changes are laid over the newer revision, so saving again undoes nobody's work.
        merged = CheckForm(shop, form.changes() | {"setup": form.typed["setup"]}, completing=False)
        comparison = Comparison(error.sides)
        return _form_page(request, merged, faults=comparison.faults, status=409, comparison=comparison)
    except InputError as error:
        return _form_page(request, form, faults=faults_of(error), status=form_status(error))


def _undated(job: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in job.items() if name not in OF_ONE_CHECK}


def _evaluated(shop: Shop, setup: Entry) -> str:
    # The setup is stored by now, so the page must not say that nothing was. A worker evaluates it later.
    with suppress(StoreError):
        statuses.reevaluate(shop, [setup.id])
    return f"/setups/{setup.id}"


def _preview_of(form: CheckForm, result: Result) -> list[Block]:
    verdict, *rest = preview_blocks(result)
    if isinstance(verdict, Banner) and form.other_class and (tag := form.other_class.tag(form.typed)):
        verdict = replace(verdict, tags=[tag, *verdict.tags])
    return [verdict, *rest]


def _form_page(
    request: Request,
    form: CheckForm,
    *,
    result: Result | None = None,
    faults: Iterable[Fault] = (),
    status: int = 200,
    comparison: Comparison | None = None,
) -> Response:
    revision = form.saved and (form.typed.get("revision") or form.saved.revision)
    return page(
        request,
        "new_check.html",
        status=status,
        form=form,
        blocks=_preview_of(form, result) if result else [],
        is_refused=status != 200,
        revision=revision,
        comparison=comparison,
        **form.filled(faults),
    )
