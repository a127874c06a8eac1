"""The saved setups in the order in which they need attention."""

import math
from collections import Counter
from datetime import date

from twin.base.assets import ROLES
from twin.services.records import entries
from twin.services.shared.paging import DEFAULT_LIMIT, Page, every, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.views import Entry
from twin.services.watch import statuses
from twin.services.watch.statuses import Standing

STATES = ("fail", "trouble", "unknown", "marginal", "waiting", "pass")


def state_of(standing: Standing) -> str:
    """A setup's verdict, or why it has none."""
    return standing.verdict or ("trouble" if standing.trouble else "waiting")


def worst_first(
    shop: Shop, *, search: str | None = None, cursor: str | None = None, limit: int = DEFAULT_LIMIT
) -> tuple[Page[Standing], dict[str, int]]:
    """A page of the setups, and how many of all that match are in each state. The cursor is a place in the order."""
    found = sorted(every(statuses.page, shop, search=search), key=_urgency)
    start = 0 if cursor is None else serial_cursor(cursor)
    following = str(start + limit) if start + limit < len(found) else None
    return Page(items=found[start : start + limit], next=following), dict(Counter(map(state_of, found)))


def to_blame(shop: Shop, standing: Standing) -> Entry | None:
    """The machine or tool whose wear will change the setup's verdict."""
    source = (standing.outlook and standing.outlook.source) or ""
    role = next((role for role in ROLES if source.startswith(f"{role}.")), None)
    if role is None:
        return None
    # The setup may have been revised since, to one that names none.
    name = entries.get(shop, "setup", standing.setup_id).data.get(role)
    return entries.get(shop, role, name) if isinstance(name, str) and not standing.due else None


def _urgency(standing: Standing) -> tuple[int, bool, date, float, float]:
    outlook = standing.outlook
    change = outlook and (outlook.stops_passing or outlook.starts_failing)
    on, parts = (change.on, change.parts) if change else (None, None)
    rank = STATES.index(state_of(standing))
    return rank, not standing.trouble, on or date.max, math.inf if parts is None else parts, standing.probability or 0
