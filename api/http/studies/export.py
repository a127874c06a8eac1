"""The route for drawings and points."""

from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from api.http.files.imports import download_headers
from api.http.studies.hob_design import JOB_BODY
from api.shared.inputs import Fields, OpenShop, Parameters
from twin.base.inches import faults_as_typed
from twin.formats.cad import outlines
from twin.services.checks.given_jobs import job_of
from twin.services.shared.computing.calls import computed
from twin.services.shared.shop import Shop

router = APIRouter(prefix="/exports", tags=["exports"])

FILES: dict[str, Any] = {"content": {each.media_type: {} for each in outlines.FORMATS.values()}}


class Wanted(Parameters):
    what: str | None = None
    """tooth, gear, hob or flank. By default a gear's tooth or a worm wheel's flank."""
    format: str = "dxf"
    """dxf, svg or csv."""


@router.post("", response_class=Response, responses={200: FILES}, openapi_extra=JOB_BODY)
def export_file(shop: OpenShop, job: Fields, query: Annotated[Wanted, Query()]) -> Response:
    """A tooth, a whole gear, a hob's profile or a worm wheel's flanks, as a file in mm. Nothing is stored."""
    content, media_type, file_name = _exported(shop, job, query.what, query.format)
    return Response(content, media_type=media_type, headers=download_headers(file_name))


@computed
def _exported(shop: Shop, job: Mapping[str, Any], what: str | None, file_format: str) -> tuple[bytes, str, str]:
    with faults_as_typed(job):
        exported = outlines.export(job_of(shop, job), what=what, file_format=file_format)
    return exported.content, exported.media_type, exported.file_name
