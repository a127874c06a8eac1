"""Routes for the work that runs in the background."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import EXAMPLE_NAMES
from api.http.openapi import check_schema, request_body
from api.shared.inputs import Fields, OpenShop, Paging
from twin.services.shared.paging import Page
from twin.services.watch import analysis_jobs
from twin.services.watch.analysis_jobs import AnalysisJob, Batch, JobItem

router = APIRouter(prefix="/jobs", tags=["jobs"])

JobId = Annotated[str, Path(openapi_examples={"The newest": {"value": analysis_jobs.LATEST}})]

BATCH_SCHEMA = Batch.model_json_schema()
BATCH_SCHEMA["properties"]["checks"]["items"] = check_schema()
BATCH_EXAMPLE = {
    "checks": [{"setup": EXAMPLE_NAMES["setup"]}, {"setup": EXAMPLE_NAMES["setup"], "as_of": "2026-02-01"}]
}


class ItemFilter(Paging):
    troubled: bool = False
    """Only the items that have no check."""


@router.post("", status_code=202, openapi_extra=request_body(BATCH_SCHEMA, {"Two checks": BATCH_EXAMPLE}))
def submit_checks(shop: OpenShop, batch: Fields) -> AnalysisJob:
    """Submit up to 1,000 checks as one job. Each item ends in a stored check, or in the trouble that prevented it."""
    return analysis_jobs.submit_checks(shop, batch)


@router.post("/reevaluation", status_code=202)
def submit_reevaluation(shop: OpenShop) -> AnalysisJob:
    """Re-evaluate every saved setup now, as the nightly run does."""
    return analysis_jobs.submit_reevaluation(shop)


@router.get("")
def list_jobs(shop: OpenShop, query: Annotated[Paging, Query()]) -> Page[AnalysisJob]:
    """Newest first."""
    return analysis_jobs.page(shop, **query.model_dump())


@router.get("/{id}")
def get_job(shop: OpenShop, id: JobId) -> AnalysisJob:
    """Its state and progress."""
    return analysis_jobs.get(shop, id)


@router.get("/{id}/items")
def list_job_items(shop: OpenShop, id: JobId, query: Annotated[ItemFilter, Query()]) -> Page[JobItem]:
    """The finished items, in the order submitted."""
    return analysis_jobs.items(shop, id, **query.model_dump())
