"""Routes for events, forecasts and outlooks."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import EXAMPLE_NAMES, measurement_example
from api.http.openapi import request_body
from api.http.records.measurements import RETRACTION
from api.shared.inputs import Fields, OpenShop, Paging, Parameters
from twin.base.models import parse
from twin.services.records import events, forecasts
from twin.services.records.forecasts import AssetForecast
from twin.services.records.measurements import Retraction
from twin.services.shared.paging import Page
from twin.services.shared.views import Event
from twin.services.watch import outlooks
from twin.services.watch.outlooks import HORIZON_DAYS, Outlook

router = APIRouter(tags=["wear"])

MEASURED = measurement_example()
NEW = request_body(
    events.NewEvent.model_json_schema(),
    {"A sharpening": {"tool": MEASURED["tool"], "kind": "sharpening", "ground_back_mm": 0.25}},
)
EventId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]
MachineKey = Annotated[str, Path(openapi_examples={"By name": {"value": EXAMPLE_NAMES["machine"]}})]
ToolKey = Annotated[str, Path(openapi_examples={"By name": {"value": MEASURED["tool"]}})]
SetupKey = Annotated[str, Path(openapi_examples={"By name": {"value": EXAMPLE_NAMES["setup"]}})]
OfMachine = Annotated[str, Path(openapi_examples={"Of a hobber": {"value": "table_error_arcsec"}})]
OfTool = Annotated[str, Path(openapi_examples={"Of a hob": {"value": MEASURED["quantity"]}})]


class EventFilter(Paging):
    machine: str | None = None
    tool: str | None = None
    include_retracted: bool = False


class Limit(Parameters):
    limit: float | None = None
    """The value whose crossing is wanted, in the quantity's unit."""


class Horizon(Parameters):
    horizon_days: int = HORIZON_DAYS


@router.post("/events", status_code=201, openapi_extra=NEW)
def record_event(shop: OpenShop, fields: Fields) -> Event:
    """Older measurements of the errors that it touches no longer count."""
    return events.record(shop, fields)


@router.get("/events")
def list_events(shop: OpenShop, query: Annotated[EventFilter, Query()]) -> Page[Event]:
    """Newest first."""
    return events.page(shop, **query.model_dump())


@router.get("/events/{id}")
def get_event(shop: OpenShop, id: EventId) -> Event:
    return events.get(shop, id)


@router.post("/events/{id}/retract", openapi_extra=RETRACTION)
def retract_event(shop: OpenShop, id: EventId, fields: Fields) -> Event:
    """It stays on record, and the life that it ended goes on."""
    return events.retract(shop, id, reason=parse(Retraction, fields).reason)


@router.get("/forecasts/machines/{key:path}/{quantity}")
def forecast_machine(
    shop: OpenShop, key: MachineKey, quantity: OfMachine, query: Annotated[Limit, Query()]
) -> AssetForecast:
    """The readings, the events and the band of one error."""
    return forecasts.forecast(shop, "machine", key, quantity, limit=query.limit)


@router.get("/forecasts/tools/{key:path}/{quantity}")
def forecast_tool(shop: OpenShop, key: ToolKey, quantity: OfTool, query: Annotated[Limit, Query()]) -> AssetForecast:
    """The readings, the events and the band of one error."""
    return forecasts.forecast(shop, "tool", key, quantity, limit=query.limit)


@router.get("/outlooks/{key:path}")
def get_outlook(shop: OpenShop, key: SetupKey, query: Annotated[Horizon, Query()]) -> Outlook:
    """The probability over time, and when the setup stops passing. Nothing is stored."""
    return outlooks.outlook(shop, key, horizon_days=query.horizon_days)
