"""A saved setup's page."""

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.forms import Posted
from api.web.overview import with_addresses
from api.web.rendering import page, see_other
from twin.base.assets import ROLES
from twin.base.problems import InputError
from twin.present.charts.history import outlook_picture
from twin.present.facts import setup_pairs
from twin.present.result.verdict import banner
from twin.services.checks import checks
from twin.services.records import entries
from twin.services.shared.computing.calls import drawn
from twin.services.shared.paging import serial
from twin.services.shared.shop import StoreError
from twin.services.watch import alerts, outlooks, statuses

router = APIRouter()

RECENT_CHECKS = 6


@router.get("/setups")
def list_setups() -> Response:
    return see_other("/")


@router.get("/setups/{key}")
def show_setup(request: Request, shop: OpenShop, key: str) -> Response:
    setup = entries.get(shop, "setup", key)
    standing = None if setup.retired else statuses.get(shop, setup.id)
    outlook = trouble = None
    if standing:
        try:
            # A standing keeps only the next turn, and no curve.
            outlook = outlooks.outlook(shop, setup.id)
        except StoreError:
            raise
        except InputError as error:
            trouble = "; ".join(map(str, error.faults))
    verdict = []
    if standing and standing.verdict:
        verdict = [banner(standing.verdict, standing.reason or "", is_provisional=bool(standing.provisional))]
    named = {role: name for role in ROLES if isinstance(name := setup.data.get(role), str)}
    return page(
        request,
        "setup.html",
        setup=setup,
        standing=standing,
        outlook=outlook,
        picture=outlook_picture(outlook) if outlook and outlook.points else None,
        shown=outlook and request.app.state.shown_outlooks.keep(outlook),
        roles=[role for role in ROLES if role in setup.data],
        registered={role: entries.get(shop, role, name) for role, name in named.items()},
        trouble=trouble or (standing and standing.trouble),
        verdict=verdict,
        setup_pairs=setup_pairs(setup.data["setup"]),
        alerts=with_addresses(shop, alerts.page(shop, setup=setup.id).items),
        checks=checks.page(shop, setup=setup.id, limit=RECENT_CHECKS),
    )


@router.get("/setups/{key}/outlook.svg")
def setup_picture(request: Request, shop: OpenShop, key: str, shown: str = "") -> Response:
    outlook = request.app.state.shown_outlooks.get(shown) or outlooks.outlook(shop, key)
    return Response(_outlook_svg(outlook), media_type="image/svg+xml")


@drawn
def _outlook_svg(outlook: outlooks.Outlook) -> str:
    return outlook_picture(outlook).svg()


@router.post("/setups/{key}/check")
def check_now(shop: OpenShop, key: str) -> Response:
    setup = entries.get(shop, "setup", key)
    statuses.reevaluate(shop, [setup.id])
    return see_other(f"/checks/{checks.run(shop, {'setup': setup.id}).id}")


@router.post("/setups/{key}/retire")
def retire(shop: OpenShop, key: str, posted: Posted) -> Response:
    setup = entries.retire(shop, "setup", key, expected_revision=serial(posted.typed.get("revision", "")))
    statuses.reevaluate(shop, [setup.id])
    return see_other(f"/setups/{setup.id}")


@router.post("/setups/{key}/reinstate")
def reinstate(shop: OpenShop, key: str, posted: Posted) -> Response:
    setup = entries.reinstate(shop, "setup", key, expected_revision=serial(posted.typed.get("revision", "")))
    statuses.reevaluate(shop, [setup.id])
    return see_other(f"/setups/{setup.id}")
