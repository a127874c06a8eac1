"""Routes for inspected pieces, and for a machine's track record."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import EXAMPLE_NAMES
from api.http.openapi import request_body
from api.http.records.measurements import RETRACTION
from api.shared.inputs import AsOf, Fields, OpenShop, Paging
from twin.base.models import parse
from twin.services.checks import inspections
from twin.services.checks.inspections import NewInspection
from twin.services.records.measurements import Retraction
from twin.services.shared.paging import Page
from twin.services.shared.views import Inspection, TrackRecord

router = APIRouter(tags=["inspections"])

InspectionId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]
MachineKey = Annotated[str, Path(openapi_examples={"By name": {"value": EXAMPLE_NAMES["machine"]}})]
NEW = request_body(
    NewInspection.model_json_schema(), {"A piece": {"check": 1, "piece": "A-17", "measured": {"runout_um": 18.5}}}
)


class InspectionFilter(Paging):
    check: int | None = None
    part: str | None = None
    machine: str | None = None
    include_retracted: bool = False


@router.post("/inspections", status_code=201, openapi_extra=NEW)
def record_inspection(shop: OpenShop, fields: Fields) -> Inspection:
    """The answer shows each characteristic beside its prediction."""
    return inspections.record(shop, fields)


@router.get("/inspections")
def list_inspections(shop: OpenShop, query: Annotated[InspectionFilter, Query()]) -> Page[Inspection]:
    """The last recorded first."""
    return inspections.page(shop, **query.model_dump())


@router.get("/inspections/{id}")
def get_inspection(shop: OpenShop, id: InspectionId) -> Inspection:
    return inspections.get(shop, id)


@router.post("/inspections/{id}/retract", openapi_extra=RETRACTION)
def retract_inspection(shop: OpenShop, id: InspectionId, fields: Fields) -> Inspection:
    return inspections.retract(shop, id, reason=parse(Retraction, fields).reason)


@router.get("/track-records/{machine:path}")
def get_track_record(shop: OpenShop, machine: MachineKey, query: Annotated[AsOf, Query()]) -> TrackRecord:
    """How often the machine's parts measure inside the predicted range."""
    return inspections.track_record(shop, machine, as_of=query.as_of)
