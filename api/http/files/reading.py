"""The routes that show what a file holds, and offer tables to fill in."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response
from pydantic import ConfigDict
from pydantic_core import to_json

from api.shared.inputs import JSON, FileBody, OpenShop, Parameters
from twin.base.problems import NotFoundError, suggest
from twin.formats.contents import Contents, ReadOptions
from twin.formats.reading import read_file
from twin.formats.tables.blanks import MEDIA_TYPES, TABLES, blank_table
from twin.services.records.instruments import order_causes

router = APIRouter(prefix="/files", tags=["files"])

EXAMPLE_ROWS = [{"measured_at": "2026-03-01", "tool": "insert-1", "quantity": "edge_form_um", "value": 12.5}]
FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {
            "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
            JSON: {"schema": {"type": "array", "items": {}}, "examples": {"Rows": {"value": EXAMPLE_ROWS}}},
        },
    }
}
TEMPLATE_FILES: dict[str, Any] = {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}


class ReadQuery(ReadOptions):
    # FastAPI warns about a query model that is built late.
    model_config = ConfigDict(defer_build=False)

    machine: str | None = None
    """With `chain`: match a transmission error trace's orders to this machine's gears, in `details.matches`."""
    chain: str | None = None
    """The chain that the trace is of."""
    change_gears: list[str] = []  # noqa: RUF012
    """The gears that were in a slot, as in index=24/50x40/80. Once for each slot."""


class TemplateFormat(Parameters):
    format: str = "csv"
    """csv or xlsx."""


@router.post("/read", response_model=Contents, openapi_extra=FILE_BODY)
def read_a_file(shop: OpenShop, content: FileBody, query: Annotated[ReadQuery, Query()]) -> Response:
    """What a table or an instrument's file holds. The body is the file itself. Nothing is stored."""
    contents = read_file(content, label="body", options=query)
    if query.machine is not None or query.chain is not None or query.change_gears:
        contents.details["matches"] = order_causes(
            shop, contents, machine=query.machine, chain=query.chain, change_gears=query.change_gears
        )
    return Response(to_json(contents, inf_nan_mode="null"), media_type=JSON)


@router.get("/templates/{kind}", response_class=Response, responses={200: TEMPLATE_FILES})
def get_template(
    kind: Annotated[str, Path(openapi_examples={name: {"value": name} for name in TABLES})],
    query: Annotated[TemplateFormat, Query()],
) -> Response:
    """A table to fill in, with example rows."""
    if kind not in TABLES:
        raise NotFoundError("kind", f"there is no template {kind!r:.60}; {suggest(kind, TABLES)}")
    content = blank_table(kind, query.format)
    headers = {"Content-Disposition": f'attachment; filename="{kind}.{query.format}"'}
    return Response(content, media_type=MEDIA_TYPES[query.format], headers=headers)
