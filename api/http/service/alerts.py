"""Routes for alerts, and for how the saved setups stand."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from api.http.examples import EXAMPLE_NAMES
from api.http.openapi import reference, request_body
from api.shared.inputs import Fields, OpenShop, Paging
from twin.base.models import parse
from twin.services.shared.paging import Page
from twin.services.watch import alerts, statuses
from twin.services.watch.alerts import Acknowledgement, Alert, Kind, State
from twin.services.watch.statuses import Standing
from twin.verdict.result import Verdict

router = APIRouter(tags=["alerts"])

AlertId = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]
SetupKey = Annotated[
    str, Path(description="The setup's name or id.", openapi_examples={"setup": {"value": EXAMPLE_NAMES["setup"]}})
]
NOTE = request_body(reference(Acknowledgement), {"A note": {"note": "A new hob is on order"}}, required=False)


class AlertFilter(Paging):
    state: State = "open"
    kind: Kind | None = None
    setup: str | None = None


class StandingFilter(Paging):
    search: str | None = None
    """A part of the setup's name, in any letter case."""
    verdict: Verdict | None = None


@router.get("/alerts")
def list_alerts(shop: OpenShop, query: Annotated[AlertFilter, Query()]) -> Page[Alert]:
    """Newest first."""
    return alerts.page(shop, **query.model_dump())


@router.get("/alerts/{id}")
def get_alert(shop: OpenShop, id: AlertId) -> Alert:
    return alerts.get(shop, id)


@router.post("/alerts/{id}/acknowledge", openapi_extra=NOTE)
def acknowledge_alert(shop: OpenShop, id: AlertId, fields: Fields) -> Alert:
    """It stays open until its cause is gone. A further note is added to its `notes`."""
    return alerts.acknowledge(shop, id, note=parse(Acknowledgement, fields).note)


@router.get("/standings")
def list_standings(shop: OpenShop, query: Annotated[StandingFilter, Query()]) -> Page[Standing]:
    """The saved setups in use, by name, each as it was last evaluated."""
    return statuses.page(shop, **query.model_dump())


@router.get("/standings/{key:path}")
def get_standing(shop: OpenShop, key: SetupKey) -> Standing:
    return statuses.get(shop, key)
