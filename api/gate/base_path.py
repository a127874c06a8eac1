"""Serving under a path of a proxy's host, such as /twin.

The path is taken off each request and put before each address in the reply. Routes, rights and templates therefore
speak of the site's root alone, and a new page cannot forget it.
"""

import re
from urllib.parse import urlsplit

from pydantic import Field
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from twin.base.environment import Settings, Trimmed
from twin.base.problems import InputError

PATH_FORM = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)
# Users' text cannot match either, since a page escapes its quotation marks. The second is Swagger UI's script.
BEFORE_OWN_ADDRESS = re.compile(rb"""\s(?:href|src|action|formaction)="(?=/(?!/))|\surl: '(?=/openapi\.json')""")


class BasePathSettings(Settings):
    path: Trimmed = Field("", alias="TWIN_BASE_PATH")


def base_path() -> str:
    """The setting, with a slash before it and none after it. It is empty at a site's root."""
    text = BasePathSettings.read().path
    if not PATH_FORM.fullmatch(path := text.rstrip("/")):
        raise InputError("TWIN_BASE_PATH", f"must be a path such as /twin, in plain ASCII, not {text!r:.60}")
    return path


class UnderBasePath:
    """Middleware. A request whose proxy has already taken the path off is served alike."""

    def __init__(self, app: ASGIApp, path: str) -> None:
        self._app, self._path = app, path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        if f"{scope['path']}/".startswith(f"{self._path}/"):
            scope = {**scope, "path": scope["path"].removeprefix(self._path) or "/", "raw_path": None}
        page_start: Message | None = None
        page = bytearray()

        async def with_base_path(message: Message) -> None:
            nonlocal page_start
            if message["type"] == "http.response.start":
                message["headers"] = [self._header(scope, name, value) for name, value in message.get("headers", [])]
                if Headers(scope=message).get("content-type", "").startswith("text/html"):
                    page_start = message
                    return
            if page_start is None:
                await send(message)
                return
            page.extend(message.get("body", b""))
            if not message.get("more_body"):
                body = BEFORE_OWN_ADDRESS.sub(lambda found: found[0] + self._path.encode(), bytes(page))
                MutableHeaders(scope=page_start)["content-length"] = str(len(body))
                await send(page_start)
                await send({"type": "http.response.body", "body": body})

        await self._app(scope, receive, with_base_path)

    def _header(self, scope: Scope, name: bytes, value: bytes) -> tuple[bytes, bytes]:
        text = value.decode("latin-1")
        if name == b"set-cookie":
            # The host's other applications are not sent the log-in.
            text = re.sub(r"; Path=/(?=;|$)", f"; Path={self._path}", text)
        elif name == b"location":
            address = urlsplit(text)
            if address.path.startswith("/") and address.netloc in ("", Headers(scope=scope).get("host")):
                text = address._replace(path=self._path + address.path).geturl()
        return name, text.encode("latin-1")
