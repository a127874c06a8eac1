"""Pages from templates. Everything is escaped, and only this server's own files may load."""

import re
from http import HTTPStatus
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from api.web.offers import may_open, may_post, offered_to
from api.web.once import with_tokens
from twin.base.problems import ConflictError, Fault, InputError
from twin.present import figures
from twin.services.shared.shop import StoreError

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
}
# A form cannot be drawn again while the database cannot be read, but the browser still holds what it sent.
SEND_AGAIN = "What you typed is not lost: stay on this page, and reload it once the database works."
SEND_LATER = "What you typed is not lost: stay on this page, and reload it in a moment."


def unbroken(sentence: str) -> str:
    """The sentence with a no-break space between each number and its unit."""
    return re.sub(r"(?<=\d) (?=%|µm|mm\b|N\b|MPa\b)", "\N{NO-BREAK SPACE}", sentence)


templates = Environment(
    loader=PackageLoader("api.web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
templates.globals |= {"may_open": may_open, "may_post": may_post}
templates.filters["unbroken"] = unbroken
templates.filters |= {
    name: getattr(figures, name)
    for name in (
        "amount",
        "as_typed",
        "recorded",
        "chance",
        "limit",
        "limits",
        "moment",
        "predicted_range",
        "scalar",
        "share",
        "source_name",
        "with_unit",
        "words",
    )
}


def page(request: Request, template: str, *, status: int = 200, **values: Any) -> HTMLResponse:
    with offered_to(request.scope.get("user")):
        html = templates.get_template(template).render(request=request, **values)
    return HTMLResponse(with_tokens(html), status, HEADERS)


def form_status(error: InputError | None) -> int:
    """The status of a form that is drawn again. An unknown name in it is bad input, not a missing page."""
    if error is None:
        return 200
    return 503 if isinstance(error, StoreError) else 409 if isinstance(error, ConflictError) else 422


def faults_of(error: InputError | None) -> list[Fault]:
    """The faults to show on a page. A failing database is no fault of any input, so it names no field."""
    if isinstance(error, StoreError):
        return [Fault("", figures.capital(fault.message)) for fault in error.faults]
    return list(error.faults) if error else []


def trouble_page(request: Request, status: int, lines: list[str]) -> HTMLResponse:
    return page(request, "trouble.html", status=status, title=HTTPStatus(status).phrase, lines=lines)


def see_other(path: str) -> RedirectResponse:
    """A redirect after a form has been taken, so that reloading does not send it again."""
    return RedirectResponse(path, 303)
