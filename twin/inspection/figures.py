"""One figure of an inspection report, and the names under which it is typed."""

import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from pydantic import Field

from twin.base.models import Name, Number, Spec
from twin.inspection.characteristics import BUILT_IN, HELIX_SLOPE

Flank = Literal["left", "right"]
FLANK_WORDS: dict[str, Flank] = {"left": "left", "links": "left", "right": "right", "rechts": "right"}
TYPED = re.compile(
    r"(?P<stem>.+?)(?:_um)?(?:[ _.]max)?"
    r"(?:[ _.](?P<flank>(?i:left|right|links|rechts))(?:[ _.](?P<tooth>\d{1,5}))?)?(?:_um)?"
)


class Figure(Spec):
    characteristic: Name
    """Its name, such as `helix_slope`."""
    value_um: Number
    """A slope is positive where there is more material towards the tip, or towards the upper face."""
    flank: Flank | None = None
    """Without it, this is the worst of both flanks, or belongs to neither."""
    tooth: int | None = Field(None, ge=1, le=100_000)
    sign_known: bool = True
    """False where the sign is a checker's own, and does not tell on which side the material is."""

    @property
    def place(self) -> "Place":
        return Place(self.characteristic, self.flank, self.tooth)


class Place(NamedTuple):
    """What a figure is of."""

    characteristic: str
    flank: Flank | None = None
    tooth: int | None = None

    def typed(self, value_um: Any) -> dict[str, Any]:
        """The fields of a figure that was copied from a printout. Checkers differ in the sign of a helix slope."""
        return self._asdict() | {"value_um": value_um, "sign_known": self.characteristic != HELIX_SLOPE.name}


def place_named(typed: str) -> Place | None:
    """What `total_pitch_um`, `Fp`, `Fp_left` or `fHb_right_12` stands for. The case of a symbol matters."""
    if match := TYPED.fullmatch(typed):
        for each in BUILT_IN:
            if each.unit == "µm" and match["stem"] in (each.name, *each.symbols):
                flank = FLANK_WORDS[match["flank"].lower()] if match["flank"] else None
                return Place(each.name, flank, int(match["tooth"]) if match["tooth"] else None)
    return None


def worst_of(figures: Iterable[Figure]) -> dict[str, float]:
    """By characteristic, the value of the largest magnitude, with its sign."""
    worst_um: dict[str, float] = {}
    for figure in figures:
        worst_um[figure.characteristic] = max(worst_um.get(figure.characteristic, 0.0), figure.value_um, key=abs)
    return worst_um
