"""Pages from templates. Everything is escaped, and only this server's own files may load."""

import re
from http import HTTPStatus
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from twin import figures

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
}

templates = Environment(
    loader=PackageLoader("api.web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
templates.filters |= {
    name: getattr(figures, name) for name in ("amount", "chance", "limit", "moment", "scalar", "share", "words")
}


def unbroken(sentence: str) -> str:
    """So that no line ends between a number and its unit."""
    return re.sub(r"(?<=\d) (?=%|µm|mm\b|N\b|MPa\b)", "\N{NO-BREAK SPACE}", sentence)


templates.filters["unbroken"] = unbroken


def page(request: Request, template: str, *, status: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(templates.get_template(template).render(request=request, **values), status, HEADERS)


def trouble_page(request: Request, status: int, lines: list[str]) -> HTMLResponse:
    return page(request, "trouble.html", status=status, title=HTTPStatus(status).phrase, lines=lines)


def see_other(path: str) -> RedirectResponse:
    """After a form has been taken, so that reloading does not send it again."""
    return RedirectResponse(path, 303)
