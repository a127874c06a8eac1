"""The verdict, and what qualifies it: warnings, advice and the model that gave it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from twin.base.remarks import Advice
from twin.present.blocks import Action, Banner, Cell, Form, Item, Items, Notice, Section, Text
from twin.present.figures import chance, words
from twin.present.result.circumstances import AFTER_THE_CHANGE
from twin.studies.advice.changes import changes_nothing
from twin.verdict.phrases import WHAT_IF
from twin.verdict.result import Result, ScrapRate, Verdict

PROVISIONAL = "Provisional: this rests on assumptions or estimates. Confirm them before you rely on it."
NO_ADVICE = "This check holds no advice. Check the job again, with advice on, to search for a remedy."
LEAST_RATE = 0.01
ALL_OR_NONE = 0.8
# Batches count as alike where their rates lie within this share of the expected one.
SAME_RATE = 0.25


def verdict(result: Result) -> Banner:
    """A result's banner. One that takes unstated errors as zero is tagged as a what-if."""
    is_what_if = any(assumption.field == "assume" for assumption in result.assumptions)
    found = banner(result.verdict, result.reason, is_provisional=result.provisional, is_what_if=is_what_if)
    tags = [AFTER_THE_CHANGE] * bool(result.advice_taken)
    return replace(
        found,
        tags=[*tags, *found.tags],
        notes=[*scrap_in_words(result.scrap_rate, is_later=bool(result.today)), *found.notes],
    )


def scrap_in_words(rate: ScrapRate | None, *, is_later: bool = False) -> list[str]:
    """What the probability means for a batch. Nothing needs saying where next to all parts hold, or next to none.

    With `is_later`, the rate is that of a later date or of a batch's last parts, and wear leads up to it.
    """
    if rate is None or not LEAST_RATE <= rate.expected <= 1 - LEAST_RATE:
        return []
    expected, low, high = (round(100 * each) for each in (rate.expected, rate.low, rate.high))
    if is_later:
        return [
            f"By then a part is scrap with a chance of {expected} %. Wear adds to that chance as parts are cut, so a "
            "good first part does not settle it: inspect again towards the end."
        ]
    if (rate.steady_share or 0) >= ALL_OR_NONE:
        return [
            f"There is a chance of {expected} % that nearly the whole batch is scrap; otherwise nearly all of it is "
            "good. The cause is steady, so the first part will tell."
        ]
    slack = max(LEAST_RATE, SAME_RATE * min(rate.expected, 1 - rate.expected))
    if max(abs(rate.high - rate.expected), abs(rate.expected - rate.low)) <= slack:
        return [
            f"About {expected} in 100 parts will be scrap, in every batch. That is scatter from part to part: "
            "a better setup lowers it, and measuring does not."
        ]
    if low == high:
        spread = f"Most batches lose about {low}, and a rare one far {'more' if expected >= low else 'fewer'}"
    else:
        spread = f"This batch may lose from {low} to {high} in 100 (90 % sure)"
    return [f"On average {expected} in 100 parts will be scrap. {spread}, since its steady errors are not known."]


def banner(word: Verdict, reason: str, *, is_provisional: bool, is_what_if: bool = False) -> Banner:
    """A verdict's banner. Each tag has a note that explains it, unless the reason does so already."""
    notes = [WHAT_IF] * (is_what_if and WHAT_IF not in reason)
    notes += [PROVISIONAL] * (is_provisional and "provisional" not in reason.lower())
    return Banner(word, reason, ["provisional"] * is_provisional + ["what-if"] * is_what_if, notes)


def warnings(result: Result) -> Notice:
    return Notice("Warning" if len(result.warnings) == 1 else "Warnings", result.warnings)


def advice(result: Result, job: Mapping[str, Any] | None = None) -> Section:
    """The advice. Where there is none, a page offers to seek it, and a sheet that is no pass says so."""
    items = [_advice(each, number, job or {}) for number, each in enumerate(result.advice, 1)]
    if not items and job and not job.get("advise", True):
        items.append(Item(NO_ADVICE, action=Action("seek_advice"), forms=Form.PAGE))
    if not result.advice and result.verdict in ("marginal", "fail"):
        items.append(Item(NO_ADVICE, forms=Form.SHEET))
    return Section("Advice", [Items(items, "steps")], key="advice")


def _advice(advice: Advice, number: int, job: Mapping[str, Any]) -> Item:
    tags = [Cell("changes the drawing", tone="marginal")] * advice.changes_drawing
    tags += [Cell("not tried")] * (advice.kind == "hint")
    action = None
    if not changes_nothing(job, advice.changes):
        action = Action("apply", str(number))
    elif advice.kind == "measure":
        action = Action("measure", advice.field.partition(".")[0])
    outcome = None if advice.probability is None else ("It then holds with", chance(advice.probability))
    return Item(advice.text, tags=tags, outcome=outcome, action=action)


def model(result: Result) -> Text:
    return Text(f"Model: {model_name(result)}.", "note")


def model_name(result: Result) -> str:
    return f"{words(result.process)}, version {result.model_version}"
