"""Handing a request's long computations to the server's processes, and saying when to try again."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from anyio.to_thread import current_default_thread_limiter
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from twin.services.shared.computing.calls import computing_in
from twin.services.shared.computing.pool import Pool

RETRY_AFTER_S = 10


class Load:
    """Middleware. Without a pool, each request computes in its own thread."""

    def __init__(self, app: ASGIApp, pool: Pool | None) -> None:
        self._app, self._pool = app, pool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_retry_after(message: Message) -> None:
            if message.get("status") == 503:
                MutableHeaders(scope=message).setdefault("Retry-After", str(RETRY_AFTER_S))
            await send(message)

        with computing_in(self._pool) if self._pool else nullcontext():
            await self._app(scope, receive, with_retry_after)


@contextmanager
def running(pool: Pool) -> Iterator[None]:
    """Keep the pool's processes for as long as the block. Enter it in the server's event loop."""
    # A request holds a thread while it waits for a process, and cheap requests must still find one.
    current_default_thread_limiter().total_tokens += pool.most_callers
    try:
        pool.warm_up()
        yield
    finally:
        pool.close()
