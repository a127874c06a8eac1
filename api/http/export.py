"""The route for drawings and points."""

import re
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Response

from api.http.hob_design import JOB_BODY
from api.http.inputs import Fields, OpenShop, Parameters
from twin import exporting
from twin.services.given_jobs import job_of

router = APIRouter(prefix="/exports", tags=["exports"])

FILES: dict[str, Any] = {"content": {each.media_type: {} for each in exporting.FORMATS.values()}}


class Wanted(Parameters):
    what: str | None = None
    """tooth, gear, hob or flank. By default a gear's tooth or a worm wheel's flank."""
    format: str = "dxf"
    """dxf, svg or csv."""


@router.post("", response_class=Response, responses={200: FILES}, openapi_extra=JOB_BODY)
def export_file(shop: OpenShop, job: Fields, query: Annotated[Wanted, Query()]) -> Response:
    """A tooth, a whole gear, a hob's profile or a worm wheel's flanks, as a file in mm. Nothing is stored."""
    exported = exporting.export(job_of(shop, job), what=query.what, file_format=query.format)
    headers = {"Content-Disposition": _attachment(exported.file_name)}
    return Response(exported.content, media_type=exported.media_type, headers=headers)


def _attachment(file_name: str) -> str:
    """RFC 6266: the name in UTF-8, after a plain one for clients that cannot read that."""
    plain = re.sub(r"[^A-Za-z0-9.-]", "_", file_name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(file_name, safe='')}"
