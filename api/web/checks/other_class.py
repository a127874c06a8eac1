"""The check form's input for trying a part in another class than its drawing's."""

import re
from collections.abc import Mapping
from typing import Any

from api.web.forms import Form, Typed
from twin.base.models import parse
from twin.parts.tolerance import Tolerance
from twin.studies.advice.changes import changed

Data = Mapping[str, Any]

FIELD = "part.tolerance.class"
TRIED = re.compile(r", tried in class \d+$")
# Leaves room for that ending in the longest name allowed.
LONGEST_NAME = 180


class OtherClass:
    """The input starts empty, so that one part's class never passes unseen to the next part that is chosen."""

    def __init__(self, part: Data) -> None:
        self._part, tolerance = part, part["tolerance"]
        self._drawn, standard = tolerance["class"], tolerance["standard"]
        help = f"The drawing has class {self._drawn} of {standard}. Another is tried on a copy of the part."
        if any(tolerance.get(name) for name in ("limits", "classes", "roll_test")):
            help += " Limits and classes that it gives for single characteristics stay."
        self.form = Form(
            Tolerance,
            {"standard": standard},
            prefix="part.tolerance",
            leave_out=[name for name in Tolerance.model_fields if name != "grade"],
            helps={"class": help},
        )

    @staticmethod
    def suits(part: Data | None) -> bool:
        return part is not None and (part.get("tolerance") or {}).get("class") is not None

    def grade(self, typed: Typed) -> int | None:
        """None where the drawing's class stands. Raises `InputError` for what is no class."""
        if "class" not in (read := self.form.read(typed)):
            return None
        grade = parse(Tolerance, read, at="part.tolerance").grade
        return None if grade == self._drawn else grade

    def part_in(self, grade: int) -> dict[str, Any]:
        """The copy. Its name says so, since a sheet must not pass for one of the drawing itself."""
        name = TRIED.sub("", self._part.get("name") or "Part")[:LONGEST_NAME]
        return changed(self._part, {"tolerance.class": grade, "name": f"{name}, tried in class {grade}"})

    def tag(self, typed: Typed) -> str | None:
        """What qualifies the verdict."""
        grade = self.grade(typed)
        return None if grade is None else f"class {grade}, not the drawing's {self._drawn}"
