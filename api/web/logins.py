"""Logging in and out, and changing one's own password."""

import re
from typing import Annotated
from urllib.parse import parse_qsl, quote, urlencode

from fastapi import APIRouter, Depends, Request, Response

from api.gate.guard import SESSION_COOKIE
from api.gate.rights import READING_METHODS
from api.shared.inputs import OpenShop, limited_body
from api.web.rendering import SEND_AGAIN, page, see_other, trouble_page
from twin.base.authors import Act, acting
from twin.base.problems import InputError
from twin.present.figures import capital
from twin.services.access import accounts, logins
from twin.services.shared.shop import DiskFullError, Shop, StoreError

LARGEST_FORM_BYTES = 50_000
# Browsers take "//" and "/\" for the start of another site.
OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")

router = APIRouter()


async def _small_form(request: Request) -> dict[str, str]:
    sent = parse_qsl((await limited_body(request, LARGEST_FORM_BYTES)).decode(errors="replace"))
    return {name: text for name, text in sent if name != "_once"}


SmallForm = Annotated[dict[str, str], Depends(_small_form)]


@router.get("/login")
def login_page(request: Request, shop: OpenShop, next: str = "/") -> Response:
    if not accounts.any_exist(shop):
        return see_other("/")
    return page(request, "access/login.html", name="", next=next, fault=None)


@router.post("/login")
def log_in(request: Request, shop: OpenShop, form: SmallForm) -> Response:
    name, then = form.get("name", ""), form.get("next", "/")
    try:
        return _logged_in(request, shop, name, form.get("password", ""), then if OWN_PATH.fullmatch(then) else "/")
    except InputError as error:
        fault = "the database cannot be used" if isinstance(error, StoreError) else error.faults[0].message
        if isinstance(error, DiskFullError):
            fault = "the server's disk is full, so a log-in cannot be stored"
        return page(request, "access/login.html", status=_status(error), name=name, next=then, fault=fault)


@router.post("/logout")
def log_out(request: Request, shop: OpenShop) -> Response:
    with acting(Act("")):
        logins.log_out(shop, request.cookies.get(SESSION_COOKIE, ""))
    reply = see_other("/login")
    reply.delete_cookie(SESSION_COOKIE)
    return reply


@router.get("/password")
def password_page(request: Request) -> Response:
    return page(request, "access/password.html", fault=None) if request.user else see_other("/accounts")


@router.post("/password")
def change_password(request: Request, shop: OpenShop, form: SmallForm) -> Response:
    if request.user is None:
        return see_other("/accounts")
    name, new = request.user.name, form.get("new", "")
    try:
        if new != form.get("again", ""):
            raise InputError("password", "the two new passwords differ")
        with acting(Act(name)):
            logins.verify(shop, name, form.get("password", ""), address=_address(request))
        accounts.change(shop, name, {"password": new})
        return _logged_in(request, shop, name, new, "/")
    except InputError as error:
        return page(request, "access/password.html", status=_status(error), fault=error.faults[0].message)


def refusal_page(request: Request, status: int, message: str) -> Response:
    """What a browser gets when the gate refuses it: the log-in page, or a page that says why."""
    is_write = request.method not in READING_METHODS
    if status != 401:
        can_resend = status == 503 and is_write
        return trouble_page(request, status, [f"{capital(message)}.", *([SEND_AGAIN] if can_resend else [])])
    if is_write:
        lines = ["Your log-in has ended, and nothing was stored.", "Log in from another tab, then reload this one."]
        return trouble_page(request, 403, lines)
    path, query = request.scope["path"], request.scope["query_string"].decode(errors="replace")
    return see_other("/login?" + urlencode({"next": quote(path, errors="replace") + (f"?{query}" if query else "")}))


def _logged_in(request: Request, shop: Shop, name: str, password: str, then: str) -> Response:
    # Kept out of the journal, which strangers could otherwise fill.
    with acting(Act(name)):
        secret = logins.log_in(shop, name, password, address=_address(request))
    reply = see_other(then)
    reply.set_cookie(SESSION_COOKIE, secret, httponly=True, samesite="lax", secure=request.scope["scheme"] == "https")
    return reply


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _status(error: InputError) -> int:
    return 429 if isinstance(error, logins.ThrottledError) else 503 if isinstance(error, StoreError) else 403
