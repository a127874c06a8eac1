"""Counting, timing and logging requests."""

import logging
import time
from uuid import uuid4

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

log = logging.getLogger(__name__)

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


class Meter:
    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        self._count = Counter("twin_requests", "Requests answered.", ["route", "method", "status"], registry=registry)
        self._seconds = Histogram("twin_request_seconds", "Time to answer a request.", ["route"], registry=registry)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request_id, start, status = uuid4().hex[:16], time.perf_counter(), 500

        async def marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", []), (b"x-request-id", request_id.encode())]
            await send(message)

        try:
            await self._app(scope, receive, marked)
        finally:
            self._note(scope, request_id, status, time.perf_counter() - start)

    def _note(self, scope: Scope, request_id: str, status: int, seconds: float) -> None:
        # Labels come from a fixed set, never from the client.
        route = getattr(scope.get("route"), "name", None) or "other"
        self._count.labels(route, scope["method"] if scope["method"] in METHODS else "other", status).inc()
        self._seconds.labels(route).observe(seconds)
        fields = {
            "request_id": request_id,
            "method": scope["method"],
            "path": scope["path"],
            "status": status,
            "duration_ms": round(1000 * seconds, 1),
            "account": getattr(scope.get("user"), "name", None),
            "client": (scope.get("client") or [None])[0],
        }
        log.log(logging.ERROR if status >= 500 else logging.INFO, "request", extra={"fields": fields})
