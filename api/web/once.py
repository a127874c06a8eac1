"""Every form is safe to send twice.

Each page puts a new token into its forms. The same token with the same contents is the same request: it waits for the
first, and gets its answer. The journal takes the request's key in the transaction that stores the record, so after a
restart, or in another process, a repeat still stores nothing.
"""

import hashlib
import re
import secrets
from asyncio import Lock
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from time import monotonic
from weakref import WeakValueDictionary

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.gate.rights import role_needed
from api.web.forms.posted import LARGEST_BODY_BYTES
from twin.base.authors import Act, current_act
from twin.services.access import journal
from twin.services.shared.shop import Shop, StoreError

# Users' text cannot match, since a page escapes it.
POSTING_FORM = re.compile(r'<form\b[^>]*\bmethod="post"[^>]*>')
SENT_TOKEN = re.compile(rb'(?:(?:^|&)_once=|name="_once"\r\n\r\n)[0-9a-f]{32}')
# An answer may hold a new token's secret, so it is not kept for long.
ANSWER_KEPT_S = 120


def with_tokens(html: str) -> str:
    token = f'<input type="hidden" name="_once" value="{secrets.token_hex(16)}">'
    return POSTING_FORM.sub(lambda form: form[0] + token, html)


class Once:
    """Middleware. `already_stored` answers a repeat whose first answer is no longer known."""

    def __init__(self, app: ASGIApp, shop: Shop, already_stored: Callable[[Request], Response]) -> None:
        self._app, self._shop, self._already_stored = app, shop, already_stored
        self._turns: WeakValueDictionary[str, Lock] = WeakValueDictionary()
        self._answers: dict[str, tuple[float, list[Message]]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # The log-in is open to strangers, whose bodies are not to be held in memory.
        if scope.get("method") != "POST" or not role_needed("POST", scope["path"]) or not (act := current_act()):
            await self._app(scope, receive, send)
            return
        received = await _received(receive)

        async def receive_again() -> Message:
            return received.popleft() if received else await receive()

        if (key := _key(Request(scope), act, received)) is None:
            await self._app(scope, receive_again, send)
            return
        async with self._turns.setdefault(key, Lock()):
            self._answers = {each: kept for each, kept in self._answers.items() if monotonic() < kept[0]}
            act.idempotency_key = key
            answer = (
                self._answers[key][1] if key in self._answers else await self._first(scope, receive_again, act, key)
            )
        if answer is None:
            await self._already_stored(Request(scope))(scope, receive, send)
        # Outer middleware changes the messages that it passes on.
        for message in deepcopy(answer or []):
            await send(message)

    async def _first(self, scope: Scope, receive: Receive, act: Act, key: str) -> list[Message] | None:
        """Run the request and give its answer, or None if it turns out to be stored already."""
        if await self._is_stored(act, key):
            return None
        answer: list[Message] = []

        async def hold(message: Message) -> None:
            answer.append(message)

        await self._app(scope, receive, hold)
        if not act.is_in_journal:
            # Another process may have stored it meanwhile, which this one saw as a clash.
            return None if await self._is_stored(act, key) else answer
        if answer[0]["status"] < 400:
            self._answers[key] = (monotonic() + ANSWER_KEPT_S, answer)
        return answer

    async def _is_stored(self, act: Act, key: str) -> bool:
        # Where the database is away, the form's own page says so and keeps the typing.
        with suppress(StoreError):
            return await run_in_threadpool(journal.with_key, self._shop, act.author, key) is not None
        return False


async def _received(receive: Receive) -> deque[Message]:
    """The request's messages, until it ends or is too large to be taken."""
    messages, size = deque([await receive()]), 0
    while messages[-1].get("more_body") and (size := size + len(messages[-1]["body"])) <= LARGEST_BODY_BYTES:
        messages.append(await receive())
    return messages


def _key(request: Request, act: Act, received: deque[Message]) -> str | None:
    """None for a form that has no token, or did not arrive whole."""
    if received[-1]["type"] != "http.request" or received[-1].get("more_body"):
        return None
    body = b"".join(message.get("body", b"") for message in received)
    if not SENT_TOKEN.search(body):
        return None
    # A browser draws a new boundary each time that it sends a file.
    if boundary := request.headers.get("content-type", "").partition("boundary=")[2].strip('"'):
        body = body.replace(b"--" + boundary.encode("latin-1"), b"")
    asked = f"{act.author!a} {request.scope['path']!a}?{request.scope['query_string']!r}".encode()
    return "form:" + hashlib.sha256(asked + body).hexdigest()
