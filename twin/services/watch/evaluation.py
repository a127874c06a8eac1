"""Re-evaluating one saved setup, given its last status. Nothing is stored here."""

import hashlib
import json
import logging
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any
from uuid import UUID

from sqlalchemy import RowMapping

from twin.base import settings
from twin.base.problems import InputError
from twin.base.reuse import reusing
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.registry import predict, process_of
from twin.services.checks import checks
from twin.services.records.resolving import Resolved, resolve
from twin.services.records.states import States
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.times import now
from twin.services.watch import outlooks
from twin.services.watch.alert_updates import AlertCause
from twin.verdict.conformity import verdict_of
from twin.verdict.decision import SCREENED_PROBABILITY, bare_probability, judge, rough_probability
from twin.verdict.phrases import label
from twin.verdict.result import Result
from twin.verdict.screening import screen

log = logging.getLogger(__name__)

NOTICEABLE_PROBABILITY = 0.02
OUTLOOK_TERMS_DAYS = range(15, 31)
EARLY_SHARE = 0.25
CHECK_FIELDS = ("verdict", "probability", "provisional", "reason")
STORED_FIELDS = (*CHECK_FIELDS, "check_id", "evaluated_at", "outlook", "trouble", "records_digest", "job_digest")
VERDICT_PHRASES = {"marginal": "is marginal", "fail": "fails", "unknown": "cannot be judged"}


@dataclass
class Evaluation:
    """The outcome for one setup: its new status, and a new check if one is to be stored."""

    setup_id: str
    name: str
    evaluated_at: datetime = field(default_factory=now)
    verdict: str | None = None
    probability: float | None = None
    provisional: bool | None = None
    reason: str | None = None
    check_id: int | None = None
    new_check: dict[str, Any] | None = None
    outlook: dict[str, Any] | None = None
    trouble: str | None = None
    records_digest: str | None = None
    job_digest: str | None = None
    outlook_causes: list[AlertCause] = field(default_factory=list)
    """What the outlook warns of."""

    def alert_causes(self) -> list[AlertCause]:
        found = list(self.outlook_causes)
        if self.verdict in VERDICT_PHRASES:
            message = f"The setup {self.name} {VERDICT_PHRASES[self.verdict]}. {self.reason}"
            found.append(AlertCause(self.setup_id, "verdict", message, verdict=self.verdict, check_id=self.check_id))
        if self.trouble is not None:
            message = f"The setup {self.name} cannot be evaluated: {self.trouble}."
            found.append(AlertCause(self.setup_id, "trouble", message, verdict=self.verdict))
        return found


@dataclass
class _Today:
    """A job's prediction and result for today, each computed once and only if needed."""

    job: AnyJob

    @cached_property
    def prediction(self) -> Prediction:
        return predict(self.job)

    @cached_property
    def result(self) -> Result:
        return judge(self.job, self.prediction)

    def is_as_before(self, verdict: str | None, probability: float | None) -> bool:
        """Whether the verdict stands and the probability has hardly moved, as far as that shows without a result."""
        enough = self.job.options.pass_probability
        if probability is None or enough > SCREENED_PROBABILITY:
            return False
        if probability in (0, 1):
            return rough_probability(self.prediction, self.job) == probability
        found = bare_probability(self.prediction, self.job, screen(self.prediction, self.job))
        if found is None or verdict_of(found, enough) != verdict:
            return False
        return abs(found - probability) < NOTICEABLE_PROBABILITY


class Evaluator:
    """Evaluates one batch of setups, and reads each of their assets once."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._horizon, self._zone = settings.alert_horizon(), settings.timezone()
        self._states: States = {}

    @reusing()
    def assess(self, before: RowMapping) -> Evaluation:
        evaluation = Evaluation(before["id"], before["name"])
        if before["retired"]:
            return evaluation
        try:
            resolved = _without_advice(resolve(self._shop, {"setup": evaluation.setup_id}, states=self._states))
            today = _Today(resolved.job)
            self._check(evaluation, resolved, today, before)
            self._look_ahead(evaluation, resolved, today, before)
        except StoreError:
            raise
        except InputError as error:
            evaluation.trouble = "; ".join(map(str, error.faults))
        except Exception as error:
            log.exception("The evaluation of the setup %r failed", evaluation.name)
            evaluation.trouble = f"the evaluation failed unexpectedly with {error!r:.300}"
        return evaluation

    def _check(self, evaluation: Evaluation, resolved: Resolved, today: _Today, before: RowMapping) -> None:
        """Set the verdict. A new check is kept if the records or the verdict changed, or the probability moved."""
        job = resolved.job
        rules = (process_of(job).model_version, job.options.pass_probability)
        records, inputs = _digest(rules, _records_of(resolved)), _digest(rules, job.as_data())
        check = dict(before)
        only_time_passed = records == before["records_digest"]
        is_same_job = inputs == before["job_digest"]
        if not (is_same_job or (only_time_passed and today.is_as_before(before["verdict"], before["probability"]))):
            result = today.result
            moved = abs((result.probability or 0) - (before["probability"] or 0)) >= NOTICEABLE_PROBABILITY
            if not only_time_passed or moved or result.verdict != before["verdict"]:
                check = evaluation.new_check = checks.row_of(self._shop, resolved, result)
        for name in CHECK_FIELDS:
            setattr(evaluation, name, check[name])
        evaluation.check_id, evaluation.records_digest, evaluation.job_digest = check.get("check_id"), records, inputs

    def _look_ahead(self, evaluation: Evaluation, resolved: Resolved, judged: _Today, before: RowMapping) -> None:
        """Set the outlook, and the alerts that it calls for."""
        today = resolved.when.now.astimezone(self._zone).date()
        if stored := _reusable_outlook(evaluation, before, today, self._horizon):
            has_worn = evaluation.job_digest != before["job_digest"]
            outlook = outlooks.counted_down(stored, resolved, today, has_worn=has_worn)
        else:
            outlook = outlooks.next_change(
                resolved, exact_days=self._horizon.days, prediction=judged.prediction, today=judged.result
            )
        outlook = outlook.model_copy(update={"overdue": outlooks.overdue(resolved)})
        evaluation.outlook = outlook.model_dump(mode="json")
        change = outlook.stops_passing or outlook.starts_failing
        if change and change.on and change.on <= today + self._horizon:
            message = f"The setup {evaluation.name} is forecast to get worse. {outlook.summary}"
            due_at = datetime.combine(change.on, time.min, self._zone)
            evaluation.outlook_causes.append(
                AlertCause(evaluation.setup_id, "forecast", message, verdict=evaluation.verdict, due_at=due_at)
            )
        for late in outlook.overdue:
            message = (
                f"The {label(late.quantity)} of the {late.role} {late.name} is overdue for measuring. "
                f"It was last measured on {late.measured_at.astimezone(self._zone):%Y-%m-%d}."
            )
            evaluation.outlook_causes.append(
                AlertCause(resolved.assets[late.role].entry.id, "overdue", message, late.quantity)
            )


def _without_advice(resolved: Resolved) -> Resolved:
    # The stored job has to say so, or a replay would differ from it.
    options = resolved.job.options.model_copy(update={"advise": False})
    return replace(resolved, job=replace(resolved.job, options=options))


def _records_of(resolved: Resolved) -> list[object]:
    """All that someone can record about a setup, and nothing that changes with the date alone."""
    records: list[object] = [(used.id, used.revision) for used in resolved.evidence.values()]
    for asset in resolved.assets.values():
        records += [asset.events, *([each.id for each in track.readings] for track in asset.tracks.values())]
        if asset.learning:
            records += [asset.learning.pieces, asset.learning.taught, asset.learning.unexplained]
    return records


def _reusable_outlook(
    evaluation: Evaluation, before: RowMapping, today: date, horizon: timedelta
) -> outlooks.Outlook | None:
    """The stored outlook, if it can be reused: nothing was recorded since, and no change of verdict is near."""
    is_same = evaluation.records_digest == before["records_digest"] and evaluation.verdict == before["verdict"]
    if not is_same or before["outlook"] is None:
        return None
    outlook = outlooks.Outlook.model_validate(before["outlook"])
    if not outlook.points or (made_on := outlook.points[0].on) is None:
        return outlook if evaluation.job_digest == before["job_digest"] else None
    # Each setup has its own term, so that they do not all fall on one night.
    term = timedelta(days=OUTLOOK_TERMS_DAYS[UUID(evaluation.setup_id).int % len(OUTLOOK_TERMS_DAYS)])
    change = outlook.stops_passing or outlook.starts_failing
    clear_until = change.on if change and change.on else made_on + timedelta(days=outlooks.HORIZON_DAYS)
    # An estimated change may come sooner than it says.
    clear_until -= (clear_until - made_on) * EARLY_SHARE
    is_fresh, is_change_far = today < made_on + term, today + horizon < clear_until
    return outlook if made_on == today or (is_fresh and is_change_far) else None


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()
