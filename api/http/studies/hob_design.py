"""The route for designing a hob that does not undercut."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter

from api.http.openapi import NAME, request_body
from api.shared.inputs import Fields, OpenShop
from twin.base.inches import faults_as_typed
from twin.examples import example_text
from twin.formats.job_file import parse_job_file
from twin.services.checks.given_jobs import job_of
from twin.services.shared.computing.calls import computed
from twin.services.shared.shop import Shop
from twin.studies.hob_design.answer import HobDesign
from twin.studies.hob_design.design import design_hob

router = APIRouter(prefix="/hob-designs", tags=["hob designs"])

JOB_BODY = request_body(
    {
        "anyOf": [
            {"type": "object", "title": "A job", "description": "As for a check.", "required": ["part"]},
            {"type": "object", "title": "A saved setup", "properties": {"setup": NAME}},
            {"type": "object", "title": "A stored check's job", "properties": {"check": {"type": "integer"}}},
        ]
    },
    {"A pump gear": parse_job_file(example_text("pump-gear").encode(), label="example")},
)


@router.post("", openapi_extra=JOB_BODY)
def design_a_hob(shop: OpenShop, job: Fields) -> HobDesign:
    """The auxiliary flank that frees a gear of undercut, checked against the mate. Nothing is stored."""
    return _designed(shop, job)


@computed
def _designed(shop: Shop, job: Mapping[str, Any]) -> HobDesign:
    with faults_as_typed(job):
        return design_hob(job_of(shop, job))
