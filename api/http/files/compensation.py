"""The route for an axis's compensation table."""

from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Response
from pydantic import Field

from api.http.examples import EXAMPLE_NAMES
from api.shared.inputs import OpenShop, Parameters
from twin.formats.instruments.linuxcnc import compensation_table
from twin.services.records.instruments import axis_curve

router = APIRouter(prefix="/compensation-tables", tags=["exports"])

MACHINE = Path(description="Its name or id.", openapi_examples={"machine": {"value": EXAMPLE_NAMES["machine"]}})


class WantedTable(Parameters):
    axis: str = "feed"
    type: int = Field(0, ge=0, le=1)
    """As COMP_FILE_TYPE: 0 for actual positions, 1 for corrections."""
    unit: Literal["mm", "inch"] = "mm"


@router.get("/{machine:path}", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def get_compensation_table(
    shop: OpenShop, machine: Annotated[str, MACHINE], query: Annotated[WantedTable, Query()]
) -> Response:
    """A LinuxCNC screw compensation table for a measured axis of a registered machine."""
    curve = axis_curve(shop, machine=machine, axis=query.axis)
    table = compensation_table(curve, file_type=query.type, unit=query.unit)
    return Response(table.text, media_type="text/plain")
