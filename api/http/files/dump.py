"""The route that gives the stored records as a file."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from api.http.files.imports import download_headers
from api.shared.inputs import OpenShop, Parameters
from twin.services.imports import exports

router = APIRouter(prefix="/dump", tags=["imports"])

FILES: dict[str, Any] = {"content": {media_type: {} for media_type in exports.MEDIA_TYPES.values()}}


class DumpWanted(Parameters):
    what: str = "all"
    """all, machines, tools, parts, setups, measurements, events, checks, inspections or mappings."""
    format: str = "json"
    """json, or csv for one kind of record."""


@router.get("", response_class=Response, responses={200: FILES})
def dump_records(shop: OpenShop, query: Annotated[DumpWanted, Query()]) -> Response:
    """In a form that `POST /imports` reads back."""
    dumped = exports.dump(shop, query.what, file_format=query.format)
    # Whole, so that a slow client holds no connection and a failure is no cut-off file.
    return Response(b"".join(dumped.chunks), media_type=dumped.media_type, headers=download_headers(dumped.file_name))
