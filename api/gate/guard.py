"""Authentication and authorisation. It runs before all routes, so a new route is guarded by default."""

from collections.abc import Callable
from urllib.parse import quote

from fastapi import HTTPException, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.gate.origins import is_cross_site, is_local
from api.gate.rights import READING_METHODS, role_needed
from api.shared.problems import problem
from twin.base.authors import ANONYMOUS, Act, acting
from twin.base.problems import Fault
from twin.services.access import accounts, tokens
from twin.services.access.accounts import Account
from twin.services.shared.shop import Shop, StoreError

SESSION_COOKIE = "twin_session"
FOR_PROGRAMS = ("/api/", "/metrics", "/openapi.json", "/health", "/ready")
LONGEST_ACTION = 500
NOT_LOCAL = (
    "with no accounts, only this computer is served, as localhost or 127.0.0.1; "
    "to serve others, add one with: twin account add NAME --role administrator"
)


class Guard:
    """Middleware that admits or refuses a request. `refusal_page` answers a browser, given a status and a message."""

    def __init__(self, app: ASGIApp, shop: Shop, refusal_page: Callable[[Request, int, str], Response]) -> None:
        self._app, self._shop, self._refusal_page = app, shop, refusal_page
        self._has_accounts = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        try:
            account = scope["user"] = await self._admit(request)
        except HTTPException as refusal:
            await self._refusal(request, refusal.status_code, refusal.detail)(scope, receive, send)
        except StoreError:
            # Whoever asks is not known yet, so they are not told where the database is.
            await self._refusal(request, 503, "the database cannot be used")(scope, receive, send)
        else:
            action = f"{request.method} {quote(scope['path'], errors='replace')}"[:LONGEST_ACTION]
            with acting(Act(account.name if account else ANONYMOUS, action)):
                await self._app(scope, receive, _uncached(send) if account else send)

    async def _admit(self, request: Request) -> Account | None:
        if request.method not in READING_METHODS and is_cross_site(request):
            raise HTTPException(403, "a page of another site may not write here")
        role = role_needed(request.method, request.scope["path"])
        if role is None and (self._has_accounts or is_local(request)):
            return None
        return await run_in_threadpool(self._identify, request, role)

    def _identify(self, request: Request, role: accounts.AccountRole | None) -> Account | None:
        # Accounts are never deleted, so only their absence has to be looked up again.
        if not self._has_accounts and not accounts.any_exist(self._shop):
            if not is_local(request):
                raise HTTPException(403, NOT_LOCAL)
            return None
        self._has_accounts = True
        if role is None:
            return None
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            account = tokens.holder(self._shop, secret.strip(), "script")
        else:
            account = tokens.holder(self._shop, request.cookies.get(SESSION_COOKIE, ""), "session")
        if account is None:
            raise HTTPException(401, "send a valid token, as the header Authorization: Bearer TOKEN")
        request.scope["user"] = account
        if not account.is_at_least(role):
            raise HTTPException(403, f"this needs the role {role}, and {account.name} has the role {account.role}")
        return account

    def _refusal(self, request: Request, status: int, message: str) -> Response:
        if request.scope["path"].startswith(FOR_PROGRAMS):
            return problem(status, [Fault("", message)], {"WWW-Authenticate": "Bearer"} if status == 401 else None)
        return self._refusal_page(request, status, message)


def _uncached(send: Send) -> Send:
    """Tell the browser to keep no copy, which Back would show to the next person after a log-out."""

    async def marked(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message)["Cache-Control"] = "no-store"
        await send(message)

    return marked
