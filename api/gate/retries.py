"""A POST with an Idempotency-Key stores once.

The key enters the journal in the transaction that stores the record, so no crash can part the two.
A retry is answered by reading that record.
"""

import hashlib
import re

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.shared.inputs import limited_body
from api.shared.problems import problem, status_of
from twin.base.authors import Act, current_act
from twin.base.problems import Fault, InputError
from twin.formats.reading import LARGEST_BYTES
from twin.services.access import journal
from twin.services.shared.shop import Shop

HEADER = "Idempotency-Key"
KEY_FORM = re.compile(r"[ -~]{1,255}")
ACTION_ON_RECORD = re.compile(r"(/api/v1/[^/]+/.+)/(retire|reinstate|retract|acknowledge|revoke)")


class Retries:
    """Middleware that answers a repeated POST with the record that the first one stored."""

    def __init__(self, app: ASGIApp, shop: Shop) -> None:
        self._app, self._shop = app, shop

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_post = scope.get("method") == "POST" and scope["path"].startswith("/api/v1/")
        if not (is_post and HEADER in Request(scope).headers and (act := current_act())):
            await self._app(scope, receive, send)
            return
        try:
            await self._once(Request(scope, receive), act, send)
        except InputError as error:
            await problem(status_of(error), error.faults)(scope, receive, send)
        except HTTPException as error:
            await problem(error.status_code, [Fault("", error.detail)])(scope, receive, send)

    async def _once(self, request: Request, act: Act, send: Send) -> None:
        scope = request.scope
        if not KEY_FORM.fullmatch(key := request.headers[HEADER]):
            raise InputError(HEADER, "must have from 1 to 255 ASCII characters")
        body = await limited_body(request, LARGEST_BYTES)
        asked = f"{scope['path']!a}?{scope['query_string']!r}".encode()
        act.idempotency_key, act.request_sha256 = key, hashlib.sha256(asked + body).hexdigest()
        if await self._replayed(request, act, send):
            return
        reply: list[Message] = []

        async def hold(message: Message) -> None:
            reply.append(message)

        await self._app(scope, _receiving_first(body, request.receive), hold)
        # Of two that run at once, the later one clashes with what the other has stored.
        if reply[0]["status"] != 409 or not await self._replayed(request, act, send):
            for message in reply:
                await send(message)

    async def _replayed(self, request: Request, act: Act, send: Send) -> bool:
        earlier = await run_in_threadpool(journal.with_key, self._shop, act.author, act.idempotency_key or "")
        if earlier is None:
            return False
        if earlier["request_sha256"] != act.request_sha256:
            raise InputError(HEADER, "was already used for another request")
        path, status = _record_path_and_status(request.scope["path"], earlier["record_id"])

        async def as_at_first(message: Message) -> None:
            if message.get("status") == 200:
                message.update(status=status, headers=[*message["headers"], (b"idempotent-replayed", b"true")])
            await send(message)

        reading = {**request.scope, "method": "GET", "path": path, "raw_path": None, "query_string": b""}
        await self._app(reading, _receiving_first(b"", request.receive), as_at_first)
        return True


def _record_path_and_status(path: str, record_id: str | None) -> tuple[str, int]:
    """The path of the record that a POST made or changed, and the POST's status."""
    if changed := ACTION_ON_RECORD.match(path):
        return changed[1], 200
    collection = path.split("/")[3]
    return f"/api/v1/{collection}/{record_id}", 202 if collection == "jobs" else 201


def _receiving_first(body: bytes, then: Receive) -> Receive:
    waiting = [{"type": "http.request", "body": body}]

    async def receive() -> Message:
        return waiting.pop() if waiting else await then()

    return receive
