"""Which machine?"""

from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.rendering import page
from twin.base.problems import InputError
from twin.processes.registry import kinds_taken, processes_for
from twin.services.checks import rankings
from twin.services.records import entries
from twin.services.shared.paging import every
from twin.services.shared.shop import StoreError

router = APIRouter()

FEED = "feed_mm_per_rev"


@router.get("/rankings")
def show_ranking(request: Request, shop: OpenShop, part: str = "", feed: str = "") -> Response:
    parts = [
        each for each in every(entries.page, shop, "part") if kinds_taken(processes_for(each.data["kind"]), "machine")
    ]
    chosen = entries.get(shop, "part", part) if part else None
    has_feed = any(FEED in each.setup.model_fields for each in (processes_for(chosen.data["kind"]) if chosen else ()))
    ranking, faults = None, {}
    if chosen:
        setup: dict[str, Any] = {FEED: feed.strip().replace(",", ".")} if has_feed and feed.strip() else {}
        try:
            ranking = rankings.rank(shop, {"part": chosen.id, "setup": setup})
        except StoreError:
            raise
        except InputError as error:
            faults = {fault.field: fault.message for fault in error.faults}
    return page(
        request,
        "ranking.html",
        status=422 if faults else 200,
        parts=parts,
        chosen=chosen,
        has_feed=has_feed,
        feed=feed,
        feed_fault=faults.pop(f"setup.{FEED}", None),
        faults=faults,
        ranking=ranking,
        setup_query=urlencode({f"setup.{name}": value for name, value in ranking.setup.items()}) if ranking else "",
    )
