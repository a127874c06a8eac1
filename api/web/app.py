"""The pages as an application of their own, so that what goes wrong in them is answered with a page."""

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from api.shared.problems import status_of
from api.web import accounts, logins, overview, rankings, setups
from api.web.assets import editing, records, trains
from api.web.assets import pages as assets
from api.web.checks import diagnoses, new
from api.web.checks import pages as checks
from api.web.conflicts import conflict_page
from api.web.imports import pages as imports
from api.web.once import Once
from api.web.rendering import SEND_AGAIN, SEND_LATER, faults_of, page, trouble_page
from api.web.shown_outlooks import ShownOutlooks
from twin.base.problems import ConflictError, InputError
from twin.services.shared.computing.calls import BusyError
from twin.services.shared.shop import Shop, StoreError

ROUTERS: list[APIRouter] = [
    logins.router,
    accounts.router,
    overview.router,
    new.router,
    checks.router,
    diagnoses.router,
    rankings.router,
    setups.router,
    editing.router,
    trains.router,
    assets.router,
    records.router,
    imports.router,
]


def create_pages(shop: Shop) -> FastAPI:
    pages = FastAPI(openapi_url=None)
    pages.state.shop = shop
    pages.add_middleware(Once, shop, lambda request: page(request, "already_stored.html"))
    pages.state.shown_outlooks = ShownOutlooks()
    pages.mount("/static", StaticFiles(packages=[("api.web", "static")]))
    for router in ROUTERS:
        pages.include_router(router)

    @pages.exception_handler(InputError)
    def refused(request: Request, error: InputError) -> Response:
        if isinstance(error, ConflictError):
            return conflict_page(request, error)
        lines = [str(fault) for fault in faults_of(error)]
        if isinstance(error, StoreError) and request.method == "POST":
            lines.append(SEND_LATER if isinstance(error, BusyError) else SEND_AGAIN)
        return trouble_page(request, status_of(error), lines)

    @pages.exception_handler(RequestValidationError)
    def bad_address(request: Request, error: RequestValidationError) -> Response:
        return trouble_page(request, 422, [f"{item['loc'][-1]}: {item['msg']}" for item in error.errors()])

    @pages.exception_handler(HTTPException)
    def bad_request(request: Request, error: HTTPException) -> Response:
        return trouble_page(request, error.status_code, [error.detail])

    @pages.exception_handler(Exception)
    def failed(request: Request, _: Exception) -> Response:
        return trouble_page(request, 500, ["The service failed. Its log has the cause."])

    return pages
