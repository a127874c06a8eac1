"""Every refusal as an RFC 9457 problem."""

import json
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from twin.base.models import MOST_FAULTS, join_fields
from twin.base.problems import ConflictError, Fault, InputError, NotFoundError
from twin.services.shared.shop import StoreError

MEDIA_TYPE = "application/problem+json"
LONGEST_TEXT = 2000
STATUS_BY_ERROR = {NotFoundError: 404, ConflictError: 409, StoreError: 503, InputError: 422}

_CONTENT = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
PROBLEM_RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {"description": "Refused, and nothing was stored. `errors` names each field.", "content": _CONTENT},
    503: {"description": "The service is busy, or the database cannot be used.", "content": _CONTENT},
}


class FieldProblem(BaseModel):
    field: str
    message: str


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldProblem]


def status_of(error: InputError) -> int:
    return next(status for kind, status in STATUS_BY_ERROR.items() if isinstance(error, kind))


def answer_with_problems(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def refused(_: Request, error: InputError) -> Response:
        return problem(status_of(error), error.faults)

    @app.exception_handler(RequestValidationError)
    async def bad_parameters(_: Request, error: RequestValidationError) -> Response:
        return problem(422, [_parameter_fault(item) for item in error.errors()])

    @app.exception_handler(HTTPException)
    async def bad_request(request: Request, error: HTTPException) -> Response:
        if error.status_code == 405 and (allowed := _methods_of(app, request.scope["path"])):
            return problem(405, [Fault("", f"this path takes only {allowed}")], headers={"Allow": allowed})
        return problem(error.status_code, [Fault("", error.detail)], headers=error.headers)

    @app.exception_handler(Exception)
    async def failed(_: Request, __: Exception) -> Response:
        return problem(500, [Fault("", "the service failed; its log has the cause")])


def _methods_of(app: FastAPI, path: str) -> str:
    """All methods that a path takes. The router's own Allow header names only those of the first route."""
    fitting = [route for route in iter_route_contexts(app.routes) if route.methods and route.path_regex.match(path)]
    methods = {method for route in fitting if route.path == fitting[0].path for method in route.methods or ()}
    return ", ".join(sorted(methods))


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    unknown = error["type"] == "extra_forbidden"
    message = "unknown parameter" if unknown else error["msg"].replace("Input should", "must", 1)
    return Fault(join_fields(*error["loc"][1:]), message)


def problem(status: int, faults: Sequence[Fault], headers: Mapping[str, str] | None = None) -> Response:
    shown = [Fault(_quotable(fault.field), _quotable(fault.message)) for fault in faults[:MOST_FAULTS]]
    told = Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        detail="\n".join(map(str, shown)),
        errors=[FieldProblem(field=fault.field, message=fault.message) for fault in shown],
    )
    return Response(json.dumps(told.model_dump(), ensure_ascii=False), status, headers, MEDIA_TYPE)


def _quotable(text: str) -> str:
    # A fault quotes the input, which may be long or hold half of a surrogate pair.
    return text[:LONGEST_TEXT].encode(errors="backslashreplace").decode()
