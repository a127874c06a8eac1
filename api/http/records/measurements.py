"""Routes for measurements."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import measurement_example
from api.http.openapi import reference, request_body
from api.shared.inputs import Fields, OpenShop, Paging
from twin.base.models import parse
from twin.services.records import measurements, same_day
from twin.services.records.measurements import NewMeasurement, Retraction
from twin.services.records.same_day import Order
from twin.services.shared.paging import Page
from twin.services.shared.views import Measurement

router = APIRouter(prefix="/measurements", tags=["measurements"])

MeasurementId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]
NEW = request_body(reference(NewMeasurement), {"A hob's edge": measurement_example()})
RETRACTION = request_body(reference(Retraction), {"A reason": {"reason": "The probe was loose"}}, required=False)
ORDER = request_body(reference(Order), {"After the sharpening": {"measured": "after"}})


class MeasurementFilter(Paging):
    machine: str | None = None
    tool: str | None = None
    part: str | None = None
    quantity: str | None = None
    include_retracted: bool = False


@router.post("", status_code=201, openapi_extra=NEW)
def record_measurement(shop: OpenShop, fields: Fields) -> Measurement:
    """The newest measurement of a quantity counts in checks, in place of the asset's stated error."""
    return measurements.record(shop, fields)


@router.get("")
def list_measurements(shop: OpenShop, query: Annotated[MeasurementFilter, Query()]) -> Page[Measurement]:
    """Newest first, by time of measuring."""
    return measurements.page(shop, **query.model_dump())


@router.get("/{id}")
def get_measurement(shop: OpenShop, id: MeasurementId) -> Measurement:
    return measurements.get(shop, id)


@router.post("/{id}/order", status_code=201, openapi_extra=ORDER)
def order_measurement(shop: OpenShop, id: MeasurementId, fields: Fields) -> Measurement:
    """Answers a warning that it may be from before or after an event of its day. It may get a new id."""
    return measurements.get(shop, same_day.settle(shop, id, fields))


@router.post("/{id}/retract", openapi_extra=RETRACTION)
def retract_measurement(shop: OpenShop, id: MeasurementId, fields: Fields) -> Measurement:
    """It stays on record, and counts in no further check."""
    return measurements.retract(shop, id, reason=parse(Retraction, fields).reason)
