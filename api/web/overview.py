"""The shop at a glance, and its alerts."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response

from api.shared.inputs import OpenShop
from api.web.rendering import page, see_other
from twin.base.assets import ROLES
from twin.services.records import entries
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop
from twin.services.watch import alerts, overview
from twin.services.watch.alerts import Alert
from twin.services.watch.notifying import channels

router = APIRouter()

ROWS_PER_PAGE = 30
MOST_ALERTS = 8
MOST_RETIRED = 100


@router.get("/")
def show_overview(request: Request, shop: OpenShop, search: str = "", cursor: str | None = None) -> Response:
    setups, counts = overview.worst_first(shop, search=search.strip() or None, cursor=cursor, limit=ROWS_PER_PAGE)
    opened = sorted(every(alerts.page, shop), key=lambda alert: alert.acknowledged_at is not None)
    stale = [alert for alert in opened if alert.kind == "overdue"]
    others = [alert for alert in opened if alert.kind != "overdue"]
    return page(
        request,
        "overview.html",
        setups=setups,
        counts={state: counts[state] for state in overview.STATES if state in counts},
        blamed={each.setup_id: overview.to_blame(shop, each) for each in setups.items},
        search=search,
        retired=entries.page(shop, "setup", search=search.strip() or None, only_retired=True, limit=MOST_RETIRED),
        state_of=overview.state_of,
        alerts=with_addresses(shop, others[:MOST_ALERTS]),
        alert_count=len(others),
        stale=with_addresses(shop, stale[:MOST_ALERTS]),
        failing=channels.failing(shop),
        stale_count=len(stale),
        registered={role: bool(entries.page(shop, role, limit=1).items) for role in ROLES},
    )


@router.get("/alerts")
def list_alerts(request: Request, shop: OpenShop, state: str = "open", cursor: str | None = None) -> Response:
    found = alerts.page(shop, state=state, cursor=cursor, limit=ROWS_PER_PAGE)
    return page(request, "alerts.html", alerts=with_addresses(shop, found.items), next=found.next, state=state)


@router.post("/alerts/{alert_id:int}/acknowledge")
def acknowledge(
    shop: OpenShop, alert_id: int, back: Annotated[str, Form()] = "", note: Annotated[str, Form()] = ""
) -> Response:
    """Acknowledge, and go `back` to "alerts", a setup's id or the overview. It is no URL, so it stays on this site."""
    alerts.acknowledge(shop, alert_id, note=note.strip() or None)
    return see_other({"": "/", "alerts": "/alerts"}.get(back) or f"/setups/{quote(back, safe='')}")


def with_addresses(shop: Shop, found: list[Alert]) -> list[tuple[Alert, str]]:
    """Each alert with the address of its setup's or asset's page."""

    def address(alert: Alert) -> str:
        role = next((role for role in ROLES if getattr(alert, role)), None)
        return f"/{role or 'setup'}s/{entries.get(shop, role or 'setup', alert.subject).id}"

    return [(alert, address(alert)) for alert in found]
