"""The web application: the HTTP API and the pages, behind one gate."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.types import ASGIApp, Receive, Scope, Send

from api.gate.base_path import UnderBasePath, base_path
from api.gate.guard import Guard
from api.gate.load import Load, running
from api.gate.meter import Meter
from api.gate.retries import Retries
from api.http.openapi import add_request_schemas
from api.http.routes import add_routes
from api.http.service import monitoring
from api.shared.problems import answer_with_problems
from api.web.app import create_pages
from api.web.logins import refusal_page
from twin.services.shared.computing.calls import Lane
from twin.services.shared.computing.capacity import check_processes
from twin.services.shared.computing.pool import Pool
from twin.services.shared.shop import open_shop

DESCRIPTION = """Will this part hold its tolerance on this machine, with this tool?

Each example works as it stands. Register the machine, the tool and the part first: the later ones name them."""

# What a computing process loads as it starts, so that its first request does not wait for that.
MODULES: dict[Lane, list[str]] = {
    "checks": ["twin.services.checks.checks"],
    "drawing": [
        "twin.services.checks.printing",
        "twin.present.sheet.sheet",
        "twin.present.charts.pictures",
        "matplotlib.figure",
    ],
}


def create_server_app() -> FastAPI:
    """The application as `twin serve` runs it: with processes for its long computations."""
    processes = check_processes()
    return create_app(pool=Pool(processes, MODULES) if processes else None)


def create_app(database_url: str | None = None, *, pool: Pool | None = None) -> FastAPI:
    """Opens the database at once, so that a bad one raises `InputError` here and not in a request."""
    base = base_path()
    shop = open_shop(database_url)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with shop, running(pool) if pool else nullcontext():
            yield

    app = FastAPIOffline(
        title="Machine Twin",
        version=version("machine-twin"),
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        servers=[{"url": base}] if base else None,
        # Swagger UI would otherwise ask a public validator for a badge.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.shop = shop
    add_routes(app)
    app.state.registry = monitoring.registry_of(shop, pool)
    # The last one added is the first that a request meets.
    app.add_middleware(Retries, shop)
    app.add_middleware(Guard, shop, refusal_page)
    app.add_middleware(Load, pool)
    app.add_middleware(Meter, app.state.registry)
    if base:
        app.add_middleware(UnderBasePath, base)
    app.router.default = _pages_or_problem(app.router.default, create_pages(shop))
    answer_with_problems(app)
    add_request_schemas(app)
    return app


def _pages_or_problem(not_found: ASGIApp, pages: ASGIApp) -> ASGIApp:
    """For a path that no route has. A mount would also swallow the API's own 404 and 405."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        await (not_found if scope["path"].startswith("/api/") else pages)(scope, receive, send)

    return answer
