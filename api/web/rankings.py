"""Which machine?"""

import re
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.checks.pages import subject_of
from api.web.forms.wording import in_words
from api.web.rendering import page
from twin.base.problems import InputError
from twin.present.facts import setup_pairs
from twin.present.figures import capital, source_name
from twin.present.plain import plain_sentence
from twin.processes.registry import kinds_taken, processes_for
from twin.services.checks import checks, follow_ups, rankings
from twin.services.records import entries
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop, StoreError

router = APIRouter()

LEADS = {"as_of": "date", "after_parts": "batch"}
FEED = "feed_mm_per_rev"


@router.get("/rankings")
def show_ranking(
    request: Request, shop: OpenShop, part: str = "", feed: str = "", check: int | None = None
) -> Response:
    """For a registered part and a feed, or for the whole job of a stored check."""
    if check is not None:
        stored = checks.get(shop, check)
        values = {"check": stored, "subject": subject_of(stored), "parts": []}
        return _ranked(request, shop, follow_ups.question_of(stored), {"from": stored.id}, **values)
    parts = [
        each for each in every(entries.page, shop, "part") if kinds_taken(processes_for(each.data["kind"]), "machine")
    ]
    chosen = entries.get(shop, "part", part) if part else None
    has_feed = any(FEED in each.setup.model_fields for each in (processes_for(chosen.data["kind"]) if chosen else ()))
    setup = {FEED: feed.strip().replace(",", ".")} if has_feed and feed.strip() else {}
    values = {"check": None, "subject": chosen and chosen.name, "parts": parts, "has_feed": has_feed, "feed": feed}
    job = {"part": chosen.id, "setup": setup} if chosen else None
    return _ranked(request, shop, job, {"part": values["subject"]}, **values)


def _ranked(request: Request, shop: Shop, job: dict[str, Any] | None, opens: dict[str, Any], **values: Any) -> Response:
    """`opens` is what a candidate's link tells the form of a new check."""
    ranking, faults = None, []
    try:
        ranking = rankings.rank_job(shop, job) if job else None
    except StoreError:
        raise
    except InputError as error:
        faults = list(error.faults)
    if ranking and "from" not in opens:
        opens = opens | {f"setup.{name}": value for name, value in ranking.setup.items()}
    of_feed = [each for each in faults if each.field == f"setup.{FEED}" and values.get("has_feed")]
    return page(
        request,
        "ranking.html",
        status=422 if faults else 200,
        feed_fault=of_feed[0].message if of_feed else None,
        faults=[_refusal(str(each)) for each in faults if each not in of_feed],
        refusal=_refusal,
        ranking=ranking,
        setup_pairs=setup_pairs(ranking.setup) if ranking and values["check"] else [],
        opens=opens,
        **values,
    )


def _refusal(text: str) -> str:
    """Faults, a line each and led by their fields, as sentences."""
    faults = (re.fullmatch(r"(?:([a-z_][\w.]*): )?(.*?)\.?", line) for line in text.splitlines())
    named = (
        f"{LEADS.get(found[1]) or source_name(found[1])}: {found[2]}" if found[1] else found[2]
        for found in faults
        if found
    )
    return " ".join(capital(in_words(plain_sentence(line))) + "." for line in named)
