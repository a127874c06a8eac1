"""An edit that was made on a record which someone else has changed since."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from twin.base.problems import ConflictError

Data = Mapping[str, Any]


@dataclass(frozen=True)
class Sides:
    """A record's fields as the editor saw them, as they are now, and as the editor wants them."""

    name: str
    seen: Data
    current: Data
    wanted: Data
    changed_by: str | None = None
    changed_at: datetime | None = None

    def merged(self) -> dict[str, Any]:
        """The current fields with the editor's own changes, which prevail where both changed the same."""
        return _merged(self.seen, self.current, self.wanted)


class StaleError(ConflictError):
    sides: Sides
    again: Mapping[str, str] | None
    """The fields with which a small edit can be sent again, now that the other side has been seen."""

    @classmethod
    def between(cls, field: str, message: str, sides: Sides, again: Mapping[str, str] | None = None) -> "StaleError":
        error = cls(field, message)
        error.sides, error.again = sides, again
        return error


def _merged(seen: Data, current: Data, wanted: Data, under: str = "") -> dict[str, Any]:
    merged = {}
    for key in {**current, **wanted}:
        before, theirs, mine = seen.get(key), current.get(key), wanted.get(key)
        # An error's value, sd and date, or an axis's curves, make sense only together.
        if isinstance(theirs, Mapping) and isinstance(mine, Mapping) and under not in ("errors", "axes"):
            merged[key] = _merged(before if isinstance(before, Mapping) else {}, theirs, mine, key)
        elif isinstance(theirs, Mapping) and mine is None and before and key == "errors":
            merged[key] = _merged(before, theirs, {}, key)
        elif (value := theirs if mine == before else mine) is not None:
            merged[key] = value
    return merged
