"""The saved setups in the order in which they need attention."""

import math
from collections import Counter
from datetime import date

from twin.services import standings
from twin.services.paging import DEFAULT_LIMIT, Page, every, serial_cursor
from twin.services.shop import Shop
from twin.services.standings import Standing

STATES = ("fail", "trouble", "unknown", "marginal", "waiting", "pass")


def state_of(standing: Standing) -> str:
    """Its verdict, or why it has none."""
    return standing.verdict or ("trouble" if standing.trouble else "waiting")


def worst_first(
    shop: Shop, *, search: str | None = None, cursor: str | None = None, limit: int = DEFAULT_LIMIT
) -> tuple[Page[Standing], dict[str, int]]:
    """A page of the setups, and how many of all that match are in each state. The cursor is a place in the order."""
    found = sorted(every(standings.page, shop, search=search), key=_urgency)
    start = 0 if cursor is None else serial_cursor(cursor)
    following = str(start + limit) if start + limit < len(found) else None
    return Page(items=found[start : start + limit], next=following), dict(Counter(map(state_of, found)))


def _urgency(standing: Standing) -> tuple[int, bool, date, float, float]:
    outlook = standing.outlook
    turn = outlook and (outlook.stops_passing or outlook.starts_failing)
    on, parts = (turn.on, turn.parts) if turn else (None, None)
    rank = STATES.index(state_of(standing))
    return rank, not standing.trouble, on or date.max, math.inf if parts is None else parts, standing.probability or 0
