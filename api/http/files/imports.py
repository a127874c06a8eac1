"""Routes for imports and the mappings that they remember."""

import re
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Response

from api.http.records.measurements import RETRACTION
from api.shared.inputs import Fields, FileBody, OpenShop, Paging, Parameters
from twin.base.models import parse
from twin.services.imports import imports, mappings
from twin.services.records.measurements import Retraction
from twin.services.shared.paging import Page
from twin.services.shared.views import Import, ImportPreview, Mapping

router = APIRouter(tags=["imports"])

ImportId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]
TheirName = Annotated[str, Path(openapi_examples={"From the imported dump": {"value": "Kantenform"}})]
BYTES = "application/octet-stream"
SMALL_DUMP = {"machine_twin_dump": 1, "mappings": [{"name": "Kantenform", "quantity": "edge_form_um"}]}
FILE_CONTENT = {
    BYTES: {"schema": {"type": "string", "format": "binary"}},
    "application/json": {"schema": {"type": "object"}, "examples": {"A dump": {"value": SMALL_DUMP}}},
}
FILE_BODY = {"requestBody": {"required": True, "content": FILE_CONTENT}}


class Upload(Parameters):
    file_name: str = "upload"
    """Kept with the file. The format is recognised by content."""
    machine: str | None = None
    tool: str | None = None
    part: str | None = None
    check: int | None = None
    """The check that predicted the inspected part."""
    map: list[str] = []  # noqa: RUF012
    """THEIRS=OURS or THEIRS=ignore, once for each name. It is remembered."""
    axis: str | None = None
    chain: str | None = None
    measured_at: str | None = None
    """For rows that have no time."""
    insist: bool | None = None
    """Store a report even if it is of another gear than the part."""
    encoding: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    deviation_unit: str | None = None

    def options(self) -> dict[str, Any]:
        return self.model_dump(exclude={"file_name"})


class ImportFilter(Paging):
    include_retracted: bool = False


@router.post("/imports", status_code=201, openapi_extra=FILE_BODY)
def import_file(shop: OpenShop, content: FileBody, query: Annotated[Upload, Query()]) -> Import:
    """The body is the file itself, of up to 50 MB. All or nothing is stored, and only what is new."""
    return imports.store(shop, content, file_name=query.file_name, options=query.options())


@router.post("/imports/preview", openapi_extra=FILE_BODY)
def preview_import(shop: OpenShop, content: FileBody, query: Annotated[Upload, Query()]) -> ImportPreview:
    """The first rows, the bad ones, and the names that need mapping. Nothing is stored."""
    return imports.preview(shop, content, file_name=query.file_name, options=query.options())


@router.get("/imports")
def list_imports(shop: OpenShop, query: Annotated[ImportFilter, Query()]) -> Page[Import]:
    """Newest first."""
    return imports.page(shop, **query.model_dump())


@router.get("/imports/{id}")
def get_import(shop: OpenShop, id: ImportId) -> Import:
    return imports.get(shop, id)


@router.get("/imports/{id}/file", response_class=Response, responses={200: {"content": {BYTES: {}}}})
def get_original(shop: OpenShop, id: ImportId) -> Response:
    """The original, byte for byte."""
    name, content = imports.original(shop, id)
    return Response(content, media_type=BYTES, headers=download_headers(name))


@router.post("/imports/{id}/retract", openapi_extra=RETRACTION)
def retract_import(shop: OpenShop, id: ImportId, fields: Fields) -> Import:
    """Withdraw all that it added, except what another import holds too."""
    return imports.retract(shop, id, reason=parse(Retraction, fields).reason)


@router.get("/mappings")
def list_mappings(shop: OpenShop) -> Page[Mapping]:
    return mappings.page(shop)


@router.delete("/mappings/{name:path}")
def forget_mapping(shop: OpenShop, name: TheirName) -> Mapping:
    """What was imported under it stays."""
    return mappings.forget(shop, name)


def download_headers(file_name: str) -> dict[str, str]:
    """The headers of a download (RFC 6266): the name in UTF-8, after a plain one for older clients."""
    plain, exact = re.sub(r"[^A-Za-z0-9.-]", "_", file_name), quote(file_name, safe="")
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{exact}"
    return {"Content-Disposition": disposition, "X-Content-Type-Options": "nosniff"}
