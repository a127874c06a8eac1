"""Two people have changed one record. Both sides are shown, and nothing is stored until the later one agrees."""

from dataclasses import dataclass

from fastapi import Request, Response

from api.web.facts import differences, field_words, value_text
from api.web.forms import Typed
from api.web.rendering import page
from twin.base.problems import ConflictError, Fault
from twin.present.figures import capital
from twin.services.records import entries
from twin.services.shared.shop import Shop
from twin.services.shared.stale import Sides, StaleError
from twin.services.shared.views import Entry, EntryRole

LONGEST_VALUE = 200


@dataclass(frozen=True)
class Row:
    path: str
    label: str
    before: str
    theirs: str | None
    mine: str | None
    """None where that side left the field as it was."""
    clashes: bool


@dataclass(frozen=True)
class Comparison:
    sides: Sides

    @property
    def rows(self) -> list[Row]:
        """Each field that either side changed, with the clashes first."""
        theirs, mine = (differences(self.sides.seen, side) for side in (self.sides.current, self.sides.wanted))
        rows = []
        for path, (before, _) in (theirs | mine).items():
            their_text, my_text = (_shown(path, side[path][1]) if path in side else None for side in (theirs, mine))
            clashes = path in theirs and path in mine and theirs[path] != mine[path]
            rows.append(Row(path, capital(field_words(path)), _shown(path, before), their_text, my_text, clashes))
        return sorted(rows, key=lambda row: not row.clashes)

    @property
    def faults(self) -> list[Fault]:
        """To stand beside the inputs that both changed."""
        clashing = (row for row in self.rows if row.clashes)
        return [Fault(row.path, f"was changed meanwhile to {row.theirs}; yours would replace it") for row in clashing]


def _shown(path: str, text: str) -> str:
    return text or "no" if path == "retired" else value_text(path, text, longest=LONGEST_VALUE)


def seen_entry(shop: Shop, role: EntryRole, key: str, typed: Typed) -> Entry:
    """The revision that a form was drawn from."""
    return entries.at_revision(shop, role, key, typed.get("revision", ""))


def conflict_page(request: Request, error: ConflictError) -> Response:
    """For a conflict that has no form of its own to go back to."""
    stale = error if isinstance(error, StaleError) else None
    return page(
        request,
        "conflict.html",
        status=409,
        comparison=stale and Comparison(stale.sides),
        again=stale and stale.again,
        lines=[capital(fault.message).removesuffix(".") + "." for fault in error.faults],
    )
