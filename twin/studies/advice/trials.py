"""Trying changes on a job: roughly, to search, and then as a full check."""

import json
from collections.abc import Mapping
from typing import Any, Protocol

from twin.base.problems import InputError
from twin.errors.sizes import ErrorSize
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.registry import parse_job, predict, process_of
from twin.processes.tool_wear import resized
from twin.studies.advice.changes import Changes, changed
from twin.verdict.decision import judge, passing_probability, rough_probability
from twin.verdict.result import Result
from twin.verdict.screening import Screening, screen

Others = Mapping[str, Mapping[str, Mapping[str, Any]]]
"""The fields of other registered machines and tools, by role and name."""

IMPOSSIBLE = -1
# The job's own prediction and the last ones used. That of a large gear takes much memory.
PREDICTIONS_KEPT = 3


class Records(Protocol):
    """The records that a job was filled in from. A change goes through them, so wear goes on after it."""

    @property
    def batch(self) -> int: ...
    def job_with(self, changes: Changes) -> AnyJob: ...
    def follows(self, field: str) -> bool: ...


class Trials:
    """Checks of one job with changes made to it. Rough checks and the latest predictions are cached."""

    def __init__(self, job: AnyJob, prediction: Prediction, others: Others, records: Records | None = None) -> None:
        self._data, self._others, self._records = job.as_data(), others, records
        self._predicted: dict[str, tuple[AnyJob, Prediction] | None] = {"{}": (job, prediction)}
        self._known: dict[str, float] = {}
        self._screened: tuple[Prediction, Screening] | None = None
        # A fixed figure does not follow a change of size, so an error that causes one is predicted afresh.
        self._in_geometry = {fixed.cause for fixed in prediction.fixed.values()}
        self.feeds = process_of(job).feed_range(job, prediction)
        self.pass_probability = job.options.pass_probability

    def rough(self, changes: Changes) -> float:
        """The probability of a pass from a few hundred virtual parts, or `IMPOSSIBLE` if the job is refused."""
        key = json.dumps(changes, sort_keys=True)
        if key not in self._known:
            self._known[key] = self._rough(changes)
        return self._known[key]

    def full(self, changes: Changes) -> Result | None:
        """The result of a full check, or None if the job is refused or a changed feed cannot be cut."""
        found = self._workable(changes)
        return judge(*found, with_interval=False) if found else None

    def passing(self, changes: Changes) -> float | None:
        """The probability of a full check that passes, and otherwise None."""
        found = self._workable(changes)
        return passing_probability(found[1], found[0], self._screening(*found)) if found else None

    def _screening(self, job: AnyJob, prediction: Prediction) -> Screening:
        """A step's full check mostly follows its rough one, and then shares its screening."""
        if self._screened is None or self._screened[0] is not prediction:
            self._screened = prediction, screen(prediction, job)
        return self._screened[1]

    def _workable(self, changes: Changes) -> tuple[AnyJob, Prediction] | None:
        """With a prediction of its own, whose competing cuts are chosen for the changed errors."""
        found, feeds = self._prediction(changes), self.feeds
        if found and feeds and f"setup.{feeds.field}" in changes and not feeds.can_be_cut(found[1].details):
            return None
        return found

    def _rough(self, changes: Changes) -> float:
        # Smaller errors leave the geometry as it is, so one prediction serves for all their sizes.
        sizes = {
            field: ErrorSize.model_validate(size)
            for field, size in changes.items()
            if ".errors." in field and field not in self._in_geometry
            if not (self._records and self._records.follows(field))
        }
        rest = {field: value for field, value in changes.items() if field not in sizes}
        if (found := self._prediction(rest)) is None:
            return IMPOSSIBLE
        job, prediction = found
        prediction = resized(prediction, job.tool, sizes) if sizes else prediction
        return rough_probability(prediction, job, self._screening(job, prediction))

    def _prediction(self, changes: Changes) -> tuple[AnyJob, Prediction] | None:
        key = json.dumps(changes, sort_keys=True)
        if key not in self._predicted:
            self._screened = None
            if len(self._predicted) == PREDICTIONS_KEPT:
                del self._predicted[next(old for old in self._predicted if old != "{}")]
            try:
                job = self._job(changes)
                self._predicted[key] = job, predict(job)
            except InputError:
                self._predicted[key] = None
        return self._predicted[key]

    def _job(self, changes: Changes) -> AnyJob:
        if self._records:
            return self._records.job_with(changes)
        swapped = {role: self._others[role][name] for role, name in changes.items() if role in self._others}
        return parse_job(changed(self._data | swapped, {key: changes[key] for key in changes if key not in swapped}))
