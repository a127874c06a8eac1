"""What inspected pieces have taught of one machine or tool, and how a check says so."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from twin.base.assets import Role
from twin.base.remarks import Assumption
from twin.errors.sizes import LARGEST_ERROR, ErrorSize
from twin.learning.history.lesson import Taught
from twin.services.learning.pieces import Listed
from twin.services.shared.views import UsedPiece
from twin.studies.wear.history import When, rounded, stale_sd
from twin.verdict.phrases import label

MOST_NAMED = 5


@dataclass(frozen=True)
class Learning:
    """Its tables go by source."""

    role: Role
    pieces: Sequence[Listed]
    """Newest first."""
    unused: Sequence[Listed]
    taught: Mapping[str, Taught]
    assumed: Mapping[str, ErrorSize]
    contradictions: Mapping[str, str]
    unexplained: Mapping[str, Any] = field(default_factory=dict)
    """By characteristic, for the job's part."""
    of_part: Sequence[Listed] = ()

    def size(self, source: str, when: When) -> dict[str, Any]:
        """Less certain for its age. An error that was found small may grow as much as a usual one."""
        taught = self.taught[source]
        size = taught.size.as_data()
        if sd := stale_sd(max(abs(taught.size.centre), taught.usual), taught.at, when):
            size["sd"] = min(rounded(math.hypot(size["sd"], sd)), LARGEST_ERROR)
        return size | {"origin": f"{_counted(len(taught.pieces))}, the last on {taught.at:%Y-%m-%d}"}

    def behind(self, sources: Collection[str]) -> list[UsedPiece]:
        """The pieces that these sources, and what is unexplained, rest on."""
        ids = {each for name in sources if name in self.taught for each in self.taught[name].pieces}
        used = {each for each in self.pieces if each.id in ids} | set(self.of_part if self.unexplained else ())
        return [used_piece(each) for each in sorted(used, reverse=True)]

    def notes(self, sources: Collection[str]) -> list[Assumption]:
        if not (sources and (pieces := self.behind(sources))):
            return []
        text = (
            f"Learned of the {self.role} from {_counted(len(pieces))} ({_named(pieces)}): "
            f"{', '.join(map(label, sources))}."
        )
        return [Assumption(field=f"{self.role}.errors", text=text)]

    def warnings(self) -> list[str]:
        found = list(self.contradictions.values())
        if self.unused:
            named = _named([used_piece(each) for each in self.unused])
            found.append(f"Nothing is learned from {_counted(len(self.unused))} that the model cannot follow: {named}.")
        return found


def used_piece(listed: Listed) -> UsedPiece:
    return UsedPiece(id=listed.id, piece=listed.name, measured_at=listed.at, check_id=listed.check_id)


def _counted(pieces: int) -> str:
    return f"{pieces} inspected piece{'' if pieces == 1 else 's'}"


def _named(pieces: Sequence[UsedPiece]) -> str:
    names = ", ".join(each.piece or f"inspection {each.id}" for each in pieces[:MOST_NAMED])
    return names + (f" and {len(pieces) - MOST_NAMED} earlier" if len(pieces) > MOST_NAMED else "")
