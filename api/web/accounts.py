"""The administrator's page: accounts, tokens, and who stored what."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.shared.problems import status_of
from api.web.journal import deed, who
from api.web.logins import SmallForm
from api.web.rendering import faults_of, page, see_other
from twin.base.problems import InputError
from twin.services.access import accounts, journal, tokens
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop
from twin.services.shared.stale import StaleError

JOURNAL_ROWS = 25

router = APIRouter()


@router.get("/accounts")
def accounts_page(request: Request, shop: OpenShop, cursor: str | None = None) -> Response:
    return _page(request, shop, cursor=cursor)


@router.post("/accounts")
def add_account(request: Request, shop: OpenShop, form: SmallForm) -> Response:
    if request.user is None:
        # Anything less would lock the first user out of this page.
        form = {"password": ""} | form | {"role": "administrator"}
    return _after(request, shop, lambda: accounts.add(shop, form), typed=form)


@router.post("/accounts/{name}")
def change_account(request: Request, shop: OpenShop, name: str, form: SmallForm) -> Response:
    fields: dict[str, Any] = form | ({"disabled": form["disabled"] == "yes"} if "disabled" in form else {})
    return _after(request, shop, lambda: accounts.change(shop, name, fields, by=request.user))


@router.post("/tokens")
def add_token(request: Request, shop: OpenShop, form: SmallForm) -> Response:
    try:
        reply = _page(request, shop, made=tokens.add(shop, form))
    except InputError as error:
        return _page(request, shop, error=error)
    reply.headers["Cache-Control"] = "no-store"
    return reply


@router.post("/tokens/{token_id}/revoke")
def revoke_token(request: Request, shop: OpenShop, token_id: str) -> Response:
    return _after(request, shop, lambda: tokens.revoke(shop, token_id))


def _after(request: Request, shop: Shop, write: Callable[[], object], typed: dict[str, str] | None = None) -> Response:
    try:
        write()
    except StaleError:
        raise
    except InputError as error:
        return _page(request, shop, error=error, typed=typed)
    return see_other("/accounts")


def _page(
    request: Request,
    shop: Shop,
    *,
    cursor: str | None = None,
    error: InputError | None = None,
    typed: dict[str, str] | None = None,
    made: tokens.Token | None = None,
) -> Response:
    written = journal.page(shop, cursor=cursor, limit=JOURNAL_ROWS)
    return page(
        request,
        "access/accounts.html",
        status=status_of(error) if error else 200,
        accounts=list(every(accounts.page, shop)),
        roles=accounts.ACCOUNT_ROLES,
        tokens=[token for token in every(tokens.page, shop) if not token.revoked_at],
        journal=[(line.written_at, who(line.author), deed(shop, line)) for line in written.items],
        older=written.next,
        faults=faults_of(error),
        typed=typed or {},
        made=made,
    )
