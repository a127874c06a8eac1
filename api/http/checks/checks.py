"""Routes for checks."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import check_examples
from api.http.openapi import check_schema, request_body
from api.shared.inputs import Fields, OpenShop, Paging, Parameters
from twin.services.checks import checks
from twin.services.shared.paging import Page
from twin.services.shared.views import Check, CheckSummary, Replay
from twin.verdict.result import Verdict

router = APIRouter(prefix="/checks", tags=["checks"])

CheckId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]


class CheckFilter(Paging):
    setup: str | None = None
    """A saved setup's name or id."""
    verdict: Verdict | None = None


class CheckTime(Parameters):
    as_of: str | None = None
    """A past or future time, or a date for the end of that day. Without a zone, the shop's local time."""
    after_parts: int | None = None
    """Check for the end of a batch of this many parts."""


@router.post("", status_code=201, openapi_extra=request_body(check_schema(), check_examples()))
def run_check(shop: OpenShop, job: Fields, query: Annotated[CheckTime, Query()]) -> Check:
    """Check a job or a saved setup, and keep the result. The status is 201 whatever the verdict."""
    return checks.run(shop, job, as_of=query.as_of, after_parts=query.after_parts)


@router.get("")
def list_checks(shop: OpenShop, query: Annotated[CheckFilter, Query()]) -> Page[CheckSummary]:
    """Newest first."""
    return checks.page(shop, **query.model_dump())


@router.get("/{id}")
def get_check(shop: OpenShop, id: CheckId) -> Check:
    """The check as it was answered. Later measurements and revisions do not change it."""
    return checks.get(shop, id)


@router.post("/{id}/replay")
def replay_check(shop: OpenShop, id: CheckId) -> Replay:
    """Run the stored inputs through today's model, and compare. Nothing is stored."""
    return checks.replay(shop, id)
