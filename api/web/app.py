"""The pages as an application of their own, so that what goes wrong in them is answered with a page."""

from http import HTTPStatus

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from api.http.problems import STATUS_BY_ERROR
from api.web import asset_forms, asset_records, assets, checks, imports, new_check, overview, rankings, setups
from api.web.rendering import page
from twin.problems import InputError
from twin.services.shop import Shop

ROUTERS: list[APIRouter] = [
    overview.router,
    new_check.router,
    checks.router,
    rankings.router,
    setups.router,
    asset_forms.router,
    assets.router,
    asset_records.router,
    imports.router,
]


def create_pages(shop: Shop) -> FastAPI:
    pages = FastAPI(openapi_url=None)
    pages.state.shop = shop
    pages.mount("/static", StaticFiles(packages=[("api.web", "static")]))
    for router in ROUTERS:
        pages.include_router(router)

    @pages.exception_handler(InputError)
    def refused(request: Request, error: InputError) -> Response:
        status = next(status for kind, status in STATUS_BY_ERROR.items() if isinstance(error, kind))
        return _trouble(request, status, [str(fault) for fault in error.faults])

    @pages.exception_handler(RequestValidationError)
    def bad_address(request: Request, error: RequestValidationError) -> Response:
        return _trouble(request, 422, [f"{item['loc'][-1]}: {item['msg']}" for item in error.errors()])

    @pages.exception_handler(HTTPException)
    def bad_request(request: Request, error: HTTPException) -> Response:
        return _trouble(request, error.status_code, [error.detail])

    @pages.exception_handler(Exception)
    def failed(request: Request, _: Exception) -> Response:
        return _trouble(request, 500, ["The service failed. Its log has the cause."])

    return pages


def _trouble(request: Request, status: int, lines: list[str]) -> Response:
    return page(request, "trouble.html", status=status, title=HTTPStatus(status).phrase, lines=lines)
