"""What a result says beside its figures: where an input came from, what was assumed, and what to change."""

from typing import Any, Literal

from twin.base.models import Record

Basis = Literal["measured", "learned", "stated", "assumed", "computed"]
# In advice that is no remedy, the instruction stands between these.
COMES_NEAREST, WEAKEST_THEN = "This comes nearest:", "The weakest point is then"


class Assumption(Record):
    field: str
    text: str


class Advice(Record):
    kind: Literal["remedy", "highest_feed", "measure", "no_remedy", "hint"] = "hint"
    """A remedy and a highest feed have been run through the check, and pass. A hint has not."""
    field: str
    text: str
    changes: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies a default)
    """The new values by dotted field of the job. A machine or a tool is a registered one's name.

    Where they are of another process, `setup` is that process's whole setup.
    """
    changes_drawing: bool = False
    probability: float | None = None
    """That the part holds its tolerance with these changes."""

    @property
    def instruction(self) -> str:
        """What to do, without the rest of the text."""
        nearest = self.text.partition(COMES_NEAREST)[2].partition(WEAKEST_THEN)[0].strip()
        return nearest or self.text


class TakenAdvice(Record):
    """Advice that a check takes as followed, though no record says so."""

    text: str
    changes: dict[str, Any]
