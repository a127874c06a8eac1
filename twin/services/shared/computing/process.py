"""One computing process, and the messages that pass between it and the server."""

import gc
import io
import multiprocessing
import pickle
import signal
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from twin.base.authors import Act, acting, author
from twin.services.shared.shop import Shop, open_shop


class ProcessLostError(Exception):
    """The process ended before it answered, as when the system takes its memory back."""


class ComputingProcess:
    """It starts at once, loads the modules named, and then answers one call at a time."""

    def __init__(self, modules: Sequence[str]) -> None:
        # A fork would copy the locks and the connections of the server's threads.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_answer_calls, args=(far_end, modules), daemon=True)
        with far_end:
            self._process.start()

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def call(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Return what the function returns there, or raise what it raises."""
        question = io.BytesIO()
        _ShopByAddress(question).dump((author(), partial(function, *arguments, **options)))
        try:
            self._pipe.send_bytes(question.getvalue())
            reply = self._pipe.recv_bytes()
        except (EOFError, OSError):
            self.kill()
            raise ProcessLostError from None
        answer, error = pickle.loads(reply)
        if error:
            raise error
        return answer

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


class _ShopByAddress(pickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        return value.engine.url.render_as_string(hide_password=False) if isinstance(value, Shop) else None


class _OwnShop(pickle.Unpickler):
    def persistent_load(self, address: str) -> Shop:
        return _shop_at(address)


_shop_at = cache(open_shop)


def _answer_calls(pipe: Connection, modules: Sequence[str]) -> None:
    # Ctrl+C and systemd signal the whole group. The server ends this process once its requests are answered.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    gc.set_threshold(20_000)
    for module in modules:
        import_module(module)
    gc.freeze()
    # The pipe closes when the server ends, however it ends.
    with suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(_reply_to(pipe.recv_bytes()))


def _reply_to(question: bytes) -> bytes:
    try:
        asker, work = _OwnShop(io.BytesIO(question)).load()
        with acting(Act(asker)):
            return pickle.dumps((work(), None))
    except Exception as error:
        # A traceback cannot be pickled, and the server's log needs it.
        error.add_note(traceback.format_exc())
        return pickle.dumps((None, error))
