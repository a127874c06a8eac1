"""The verdict, and what qualifies it: warnings, advice and the model that gave it."""

from twin.base.remarks import Advice
from twin.present.blocks import Action, Banner, Cell, Form, Item, Items, Notice, Section, Text
from twin.present.figures import chance, words
from twin.verdict.phrases import WHAT_IF
from twin.verdict.result import Result, Verdict

PROVISIONAL = "Provisional: this rests on assumptions or estimates. Confirm them before you rely on it."
NO_ADVICE = "This check holds no advice. Check the job again, with advice on, to search for a remedy."


def verdict(result: Result) -> Banner:
    """A result's banner. One that takes unstated errors as zero is tagged as a what-if."""
    is_what_if = any(assumption.field == "assume" for assumption in result.assumptions)
    return banner(result.verdict, result.reason, is_provisional=result.provisional, is_what_if=is_what_if)


def banner(word: Verdict, reason: str, *, is_provisional: bool, is_what_if: bool = False) -> Banner:
    """A verdict's banner. Each tag has a note that explains it, unless the reason does so already."""
    notes = [WHAT_IF] * (is_what_if and WHAT_IF not in reason)
    notes += [PROVISIONAL] * (is_provisional and "provisional" not in reason.lower())
    return Banner(word, reason, ["provisional"] * is_provisional + ["what-if"] * is_what_if, notes)


def warnings(result: Result) -> Notice:
    return Notice("Warning" if len(result.warnings) == 1 else "Warnings", result.warnings)


def advice(result: Result, *, was_sought: bool = True) -> Section:
    """The advice. Where there is none, a page offers to seek it, and a sheet that is no pass says so."""
    items = [_advice(each, number) for number, each in enumerate(result.advice, 1)]
    if not items and not was_sought:
        items.append(Item(NO_ADVICE, action=Action("seek_advice"), forms=Form.PAGE))
    if not result.advice and result.verdict in ("marginal", "fail"):
        items.append(Item(NO_ADVICE, forms=Form.SHEET))
    return Section("Advice", [Items(items, "steps")], key="advice")


def _advice(advice: Advice, number: int) -> Item:
    tags = [Cell("changes the drawing", tone="marginal")] * advice.changes_drawing
    tags += [Cell("not tried")] * (advice.kind == "hint")
    action = None
    if advice.changes:
        action = Action("apply", str(number))
    elif advice.kind == "measure":
        action = Action("measure", advice.field.partition(".")[0])
    outcome = None if advice.probability is None else ("It then holds with", chance(advice.probability))
    return Item(advice.text, tags=tags, outcome=outcome, action=action)


def model(result: Result) -> Text:
    return Text(f"Model: {model_name(result)}.", "note")


def model_name(result: Result) -> str:
    return f"{words(result.process)}, version {result.model_version}"
