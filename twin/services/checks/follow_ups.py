"""New checks that follow from a stored one: the same question again, or with a piece of its advice taken."""

from dataclasses import replace
from typing import Any

from twin.base.assets import ROLES
from twin.base.problems import NotFoundError
from twin.processes.registry import parse_job
from twin.services.checks import checks
from twin.services.shared.computing.calls import computed
from twin.services.shared.shop import Shop
from twin.services.shared.views import Check, PartBatch
from twin.studies.advice.changes import changed


def batch_of(check: Check) -> PartBatch | None:
    return next((used.batch for used in check.evidence.values() if used.batch), None)


def question_of(check: Check) -> dict[str, Any]:
    """The job as it was asked, with its date and batch. Registered assets go by name, so they are read afresh."""
    question = check.job | {role: used.name for role, used in check.evidence.items() if role != "setup"}
    batch = batch_of(check)
    if as_of := batch.starts_at if batch else check.as_of:
        question["as_of"] = as_of
    return question | ({"after_parts": batch.parts} if batch else {})


def again(shop: Shop, check_id: int | str) -> Check:
    """Repeat a stored check with today's records, and with advice."""
    return checks.run(shop, question_of(checks.get(shop, check_id)) | {"advise": True})


def apply_advice(shop: Shop, check_id: int | str, number: int) -> Check:
    """Check the job with the changes of its advice of this number, counted from 1. No record is changed."""
    return checks.keep(shop, _advised_row(shop, check_id, number))


@computed
def _advised_row(shop: Shop, check_id: int | str, number: int) -> dict[str, Any]:
    check = checks.get(shop, check_id)
    if not 1 <= number <= len(check.advice) or not (changes := check.advice[number - 1].changes):
        raise NotFoundError("advice", f"check {check.id} has no advice {number} that can be applied")
    swaps = {field: name for field, name in changes.items() if field in ROLES}
    edits = {field: value for field, value in changes.items() if field not in ROLES}
    # It is no longer the job that was named and described.
    question = changed(question_of(check), swaps | {"name": None, "description": None})
    resolved = checks.resolve_question(shop, question)
    # An edited asset differs from its record, so the record is no evidence for it.
    edited = {field.partition(".")[0] for field in edits}
    evidence = {role: used for role, used in resolved.evidence.items() if role not in edited}
    job = parse_job(changed(resolved.job.as_data(), edits))
    return checks.checked_row(shop, replace(resolved, job=job, evidence=evidence))
