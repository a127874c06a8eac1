"""The route for drawings and points."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from api.http.files.imports import download_headers
from api.http.studies.hob_design import JOB_BODY
from api.shared.inputs import Fields, OpenShop, Parameters
from twin.formats.cad import outlines
from twin.services.checks.given_jobs import job_of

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
    exported = outlines.export(job_of(shop, job), what=query.what, file_format=query.format)
    headers = download_headers(exported.file_name)
    return Response(exported.content, media_type=exported.media_type, headers=headers)
