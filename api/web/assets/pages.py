"""The lists of machines, tools and parts, and each one's page."""

from itertools import zip_longest
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web import facts
from api.web.assets.trains import chains_of
from api.web.rendering import HEADERS, page
from twin.base.assets import ROLES, Role
from twin.present.charts.chain import chain_picture, checked_chain_picture
from twin.present.charts.history import history_picture
from twin.present.charts.picture import Picture
from twin.services.checks import checks, inspections
from twin.services.records import asset_uses, entries, events, forecasts, measurements
from twin.services.shared.shop import Shop
from twin.services.shared.views import Entry

PAGE_LENGTH = 50
RECENT = 6
MOST_CHARTS = 6
MOST_SETUPS = 20
# A picture is styled from within, and can run nothing.
PICTURE_HEADERS = HEADERS | {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:"}

router = APIRouter()


def _add_routes(role: Role) -> None:
    @router.get(f"/{role}s")
    def listing(
        request: Request, shop: OpenShop, search: str = "", retired: bool = False, cursor: str | None = None
    ) -> Response:
        found = entries.page(shop, role, search=search, include_retired=retired, cursor=cursor, limit=PAGE_LENGTH)
        return page(request, "records/list.html", role=role, found=found, search=search, retired=retired, say=facts)

    @router.get(f"/{role}s/{{key}}")
    def show(request: Request, shop: OpenShop, key: str) -> Response:
        entry = entries.get(shop, role, key)
        return page(request, "records/asset.html", role=role, entry=entry, say=facts, **_about(shop, role, entry))

    @router.get(f"/{role}s/{{key}}/revisions")
    def revisions(request: Request, shop: OpenShop, key: str, cursor: str | None = None) -> Response:
        entry = entries.get(shop, role, key)
        rows, following = _revisions(shop, entry, PAGE_LENGTH, cursor)
        return page(request, "records/revisions.html", role=role, entry=entry, revisions=rows, following=following)

    @router.get(f"/{role}s/{{key}}/history/{{quantity}}.svg")
    def history(shop: OpenShop, key: str, quantity: str) -> Response:
        return _svg(history_picture(forecasts.forecast(shop, role, key, quantity)))


for each_role in ROLES:
    _add_routes(each_role)


@router.get("/machines/{key}/chains/{chain}.svg")
def chain_diagram(shop: OpenShop, key: str, chain: str) -> Response:
    machine = entries.get(shop, "machine", key)
    if (check_id := asset_uses.checks_by_chain(shop, machine).get(chain)) is None:
        return _svg(chain_picture(machine.data, chain))
    ranking = checks.get(shop, check_id).details["chains"][chain]["gears"]
    return _svg(checked_chain_picture(machine.data, chain, ranking))


def _svg(picture: Picture) -> Response:
    return Response(picture.svg(), media_type="image/svg+xml", headers=PICTURE_HEADERS)


def _about(shop: Shop, role: Role, entry: Entry) -> dict[str, Any]:
    own: dict[str, Any] = {role: entry.id}
    present = asset_uses.current_state(shop, role, entry.id)
    with_history = sorted((each for each in present.errors if each.readings > 1), key=lambda each: -each.readings)
    return {
        "facts": facts.facts(role, entry.data),
        "present": present,
        "charted": [each.source for each in with_history[:MOST_CHARTS]],
        "can_have_trains": role == "machine" and bool(chains_of(entry.data)),
        "chain_checks": asset_uses.checks_by_chain(shop, entry) if entry.data.get("chains") else {},
        "measurements": measurements.page(shop, limit=RECENT, **own),
        "events": None if role == "part" else events.page(shop, limit=RECENT, **own),
        "inspections": None if role == "tool" else inspections.page(shop, limit=RECENT, **own),
        "track": inspections.track_record(shop, entry.id) if role == "machine" else None,
        "setups": asset_uses.setups_using(shop, entry, limit=MOST_SETUPS),
        "checks": asset_uses.checks_using(shop, entry, limit=RECENT),
        "revisions": _revisions(shop, entry, RECENT)[0],
    }


def _revisions(
    shop: Shop, entry: Entry, count: int, cursor: str | None = None
) -> tuple[list[tuple[Entry, list[str]]], int | None]:
    """A page of an entry's revisions, each with what it changed, and the cursor of the older ones."""
    found = entries.history(shop, entry.role, entry.id, cursor=cursor, limit=count + 1).items
    rows = [(after, facts.changes(before, after)) for after, before in zip_longest(found[:count], found[1:])]
    return rows, found[count - 1].revision if len(found) > count else None
