"""New checks that follow from a stored one: the same question again, or with a piece of its advice taken."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from twin.base.problems import NotFoundError
from twin.base.remarks import Advice, TakenAdvice
from twin.present.figures import as_typed, name_and_unit, words
from twin.processes.registry import CUTTING
from twin.services.checks import checks
from twin.services.records import entries
from twin.services.shared.computing.calls import computed
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import Check
from twin.studies.advice.changes import SHARPEN_EVERY, changed, is_replaced


def question_of(check: Check) -> dict[str, Any]:
    """The job as it was asked, with its date and batch. Registered assets go by id, so they are read afresh."""
    return check.job | {role: used.id for role, used in check.evidence.items() if role != "setup"} | _dates(check)


def _dates(check: Check) -> dict[str, Any]:
    batch = check.batch
    dates = {"as_of": batch.starts_at if batch else check.as_of, "after_parts": batch and batch.parts}
    return {name: value for name, value in dates.items() if value}


def again(shop: Shop, check_id: int | str) -> Check:
    """Repeat a stored check, with advice, on today's machine, tool, part and saved setup. A past date is dropped."""
    return checks.keep(shop, _repeated_row(shop, check_id))


@computed
def _repeated_row(shop: Shop, check_id: int | str) -> dict[str, Any]:
    check = checks.get(shop, check_id)
    question, saved = question_of(check), check.evidence.get("setup")
    if saved and not entries.get(shop, "setup", saved.id).retired:
        question = {"setup": saved.id} | _dates(check)
    if "as_of" in question and question["as_of"] <= now():
        del question["as_of"]
    asked = checks.resolve_question(shop, question)
    job = replace(asked.job, options=asked.job.options.model_copy(update={"advise": True}))
    return checks.checked_row(shop, replace(asked, job=job), list(_still_in_the_job(check)))


def _still_in_the_job(check: Check) -> Iterator[TakenAdvice]:
    """The advice taken, but for work on a registered machine or tool: whether that was done, its records now say."""
    recorded = (SHARPEN_EVERY, *(f"{role}." for role in CUTTING if role in check.evidence))
    for taken in check.advice_taken:
        kept = {field: value for field, value in taken.changes.items() if not field.startswith(recorded)}
        if kept == taken.changes:
            yield taken
        elif kept:
            names = " and ".join(words(field) for field in kept)
            yield TakenAdvice(text=f"Change the {names} to what this check has.", changes=kept)


def apply_advice(shop: Shop, check_id: int | str, number: int) -> Check:
    """Check the job with the changes of its advice of this number, counted from 1. No record is changed."""
    return checks.keep(shop, _advised_row(shop, check_id, number))


@computed
def _advised_row(shop: Shop, check_id: int | str, number: int) -> dict[str, Any]:
    check = checks.get(shop, check_id)
    if not 1 <= number <= len(check.advice) or not (advice := check.advice[number - 1]).changes:
        raise NotFoundError("advice", f"check {check.id} has no advice {number} that can be applied")
    # It is no longer the job that was named and described.
    asked = checks.resolve_question(shop, changed(question_of(check), {"name": None, "description": None}))
    # Earlier advice gives way where this one changes the same things again.
    standing = [each for each in check.advice_taken if not is_replaced(each.changes, advice.changes)]
    return checks.checked_row(shop, asked, [*standing, TakenAdvice(text=_instruction(advice), changes=advice.changes)])


def _instruction(advice: Advice) -> str:
    if advice.kind != "highest_feed":
        return advice.instruction
    name, unit = name_and_unit(advice.field)
    return f"Set the {name} to {as_typed(advice.changes[advice.field])} {unit}."
