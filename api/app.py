"""The web application: the HTTP API and the pages, behind one gate."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.types import ASGIApp, Receive, Scope, Send

from api.gate.guard import Guard
from api.gate.meter import Meter
from api.gate.retries import Retries
from api.http.openapi import add_request_schemas
from api.http.routes import add_routes
from api.http.service import monitoring
from api.shared.problems import answer_with_problems
from api.web.app import create_pages
from api.web.logins import refusal_page
from twin.services.shared.shop import open_shop

DESCRIPTION = """Will this part hold its tolerance on this machine, with this tool?

Each example works as it stands. Register the machine, the tool and the part first: the later ones name them."""


def create_app(database_url: str | None = None) -> FastAPI:
    """Opens the database at once, so that a bad one raises `InputError` here and not in a request."""
    shop = open_shop(database_url)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with shop:
            yield

    app = FastAPIOffline(
        title="Machine Twin",
        version=version("machine-twin"),
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        # Swagger UI would otherwise ask a public validator for a badge.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.shop = shop
    add_routes(app)
    app.state.registry = monitoring.registry_of(shop)
    # The last one added is the first that a request meets.
    app.add_middleware(Retries, shop)
    app.add_middleware(Guard, shop, refusal_page)
    app.add_middleware(Meter, app.state.registry)
    app.router.default = _pages_or_problem(app.router.default, create_pages(shop))
    answer_with_problems(app)
    add_request_schemas(app)
    return app


def _pages_or_problem(not_found: ASGIApp, pages: ASGIApp) -> ASGIApp:
    """For a path that no route has. A mount would also swallow the API's own 404 and 405."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        await (not_found if scope["path"].startswith("/api/") else pages)(scope, receive, send)

    return answer
