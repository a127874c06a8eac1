"""The lesson of some stored inspections: taken from the derived data, or else computed and kept there."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.learning.history.lesson import Lesson
from twin.learning.history.teaching import left_unexplained, lesson_of
from twin.learning.history.timeline import Known, Models, Timeline
from twin.services.learning.pieces import Listed, key_of, read_pieces
from twin.services.shared.shop import Shop, StoreError
from twin.store import derived

log = logging.getLogger(__name__)

FIT_NAME_LENGTH = 12


class Course:
    """One machine and one tool, or one of them, with the pieces that either has cut, newest first."""

    def __init__(self, shop: Shop, listed: Sequence[Listed], known: Mapping[Role, Known]) -> None:
        self._shop, self._known, self._models = shop, known, Models()
        self._key = key_of("lesson", listed, {role: vars(each) for role, each in known.items()})
        self.lesson = Lesson.model_validate(self._kept(self._key, lambda: self._learn(listed).model_dump(mode="json")))

    def unexplained(self, listed: Sequence[Listed]) -> dict[str, Any]:
        """What no source explains on these pieces of one part, as a machine's fields hold it."""

        def find() -> dict[str, Any]:
            timeline = self._timeline(listed)
            return left_unexplained(timeline, self.lesson.taught) if timeline.pieces else {}

        return self._kept(key_of("unexplained", self._key, listed), find)

    def _learn(self, listed: Sequence[Listed]) -> Lesson:
        timeline, lesson, used = self._timeline(listed), Lesson(), set[int]()
        try:
            if timeline.pieces:
                lesson, used = lesson_of(timeline, self._key[:FIT_NAME_LENGTH]), {each.id for each in timeline.pieces}
        except StoreError:
            raise
        except (InputError, np.linalg.LinAlgError):
            # The check then says that these pieces were left out.
            log.exception("Nothing could be learned from the inspections up to %d", listed[0].id)
        return lesson.model_copy(update={"unused": [each.id for each in listed if each.id not in used]})

    def _timeline(self, listed: Sequence[Listed]) -> Timeline:
        return Timeline(read_pieces(self._shop, listed, self._models), self._known, self._models)

    def _kept(self, key: str, compute: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        if (found := derived.recall(self._shop, [key]).get(key)) is None:
            derived.keep(self._shop, {key: (found := compute())})
        return found
