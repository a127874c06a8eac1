"""Pages for stored checks."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from api.shared.inputs import OpenShop
from api.web.checks import inspections
from api.web.checks.links import CheckLinks
from api.web.forms import Posted, Typed
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.assets import ROLES
from twin.base.problems import InputError
from twin.present.figures import words
from twin.present.result.outlines import page_blocks
from twin.services.checks import checks, follow_ups, printing
from twin.services.shared.shop import Shop
from twin.services.shared.views import Check

router = APIRouter()

CHECKS_PER_PAGE = 30


def subject_of(check: Check) -> str:
    return check.job.get("name") or check.job["part"].get("name") or words(check.job["part"]["kind"])


@router.get("/checks")
def list_checks(
    request: Request, shop: OpenShop, search: str = "", verdict: str = "", setup: str = "", cursor: str | None = None
) -> Response:
    found = checks.page(
        shop,
        search=search.strip() or None,
        verdict=verdict or None,
        setup=setup or None,
        cursor=cursor,
        limit=CHECKS_PER_PAGE,
    )
    return page(request, "checks.html", checks=found, search=search, verdict=verdict, setup=setup)


@router.get("/checks/{check_id:int}")
def show_check(
    request: Request, shop: OpenShop, check_id: int, advised_by: Annotated[int | None, Query(ge=1)] = None
) -> Response:
    return _check_page(request, shop, checks.get(shop, check_id), advised_by=advised_by)


@router.post("/checks/{check_id:int}/inspections")
def record_piece(request: Request, shop: OpenShop, check_id: int, posted: Posted) -> Response:
    check = checks.get(shop, check_id)
    try:
        inspections.record(shop, check, posted.typed)
    except InputError as error:
        return _check_page(request, shop, check, typed=posted.typed, error=error)
    return see_other(f"/checks/{check.id}#inspections")


def _check_page(
    request: Request,
    shop: Shop,
    check: Check,
    *,
    advised_by: int | None = None,
    typed: Typed | None = None,
    error: InputError | None = None,
) -> Response:
    inputs: dict[str, Any] = {role: check.job[role] for role in ROLES if role in check.job}
    return page(
        request,
        "check.html",
        status=form_status(error),
        check=check,
        subject=subject_of(check),
        inputs=inputs,
        blocks=page_blocks(check.job, check, stored=check),
        links=CheckLinks(check),
        advised_by=advised_by,
        **inspections.panel(shop, check, typed or {}, faults_of(error)),
    )


@router.get("/checks/{check_id:int}/pictures/{name}.svg")
def check_picture(shop: OpenShop, check_id: int, name: str) -> Response:
    return Response(printing.picture_svg(shop, check_id, name), media_type="image/svg+xml")


@router.post("/checks/{check_id:int}/advice/{number:int}")
def apply_advice(shop: OpenShop, check_id: int, number: int) -> Response:
    return see_other(f"/checks/{follow_ups.apply_advice(shop, check_id, number).id}?advised_by={check_id}")


@router.post("/checks/{check_id:int}/again")
def check_again(shop: OpenShop, check_id: int) -> Response:
    return see_other(f"/checks/{follow_ups.again(shop, check_id).id}")
