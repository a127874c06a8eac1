"""Which subjects each form of a result shows, and in what order."""

from collections.abc import Mapping
from typing import Any

from twin.present.blocks import Beside, Block, Form, Notice, Pictures, for_form
from twin.present.result.characteristics import characteristics, contributions
from twin.present.result.circumstances import StoredCheck, changes_first, other_time
from twin.present.result.cutting import cutting_data, tables_for_the_operator
from twin.present.result.details import details
from twin.present.result.gear_trains import change_gears, gear_trains
from twin.present.result.inputs import assumptions, inputs
from twin.present.result.verdict import advice, model, verdict, warnings
from twin.verdict.result import Result

OTHER_MODEL = (
    "This check was made by another version of the model. Traces are computed afresh and might contradict its "
    "figures, so none are shown. Check the job again for today's answer."
)


def terminal_blocks(result: Result, *, full: bool) -> list[Block]:
    """A result for the terminal. Advice comes late, so that it is still on the screen after the scrolling."""
    blocks: list[Block] = [
        changes_first(result),
        verdict(result),
        other_time(result),
        characteristics(result),
        contributions(result),
        gear_trains(result),
        details(result),
        warnings(result),
        advice(result),
        assumptions(result),
        *[model(result)] * full,
    ]
    return for_form(blocks, Form.FULL if full else Form.BRIEF)


def page_blocks(job: Mapping[str, Any], result: Result, stored: StoredCheck | None = None) -> list[Block]:
    """A check's page, verdict first. `job` has its assets inline, as a stored check keeps it."""
    blocks: list[Block] = [
        changes_first(result),
        verdict(result),
        other_time(result, stored),
        _other_model(result),
        warnings(result),
        advice(result, job),
        Beside([characteristics(result)], [contributions(result), assumptions(result)]),
        cutting_data(result, job["part"]),
        gear_trains(result),
        _charts(job, result),
        details(result, job["setup"], without=tables_for_the_operator(result)),
        model(result),
    ]
    return for_form(blocks, Form.PAGE)


def preview_blocks(result: Result) -> list[Block]:
    """The preview of a job that is still being typed, verdict first."""
    return for_form([verdict(result), characteristics(result), warnings(result)], Form.PREVIEW)


def sheet_blocks(job: Mapping[str, Any], result: Result, stored: StoredCheck | None = None) -> list[Block]:
    """The setup sheet: first what the operator needs, and then the record of what the check rests on."""
    blocks: list[Block] = [
        changes_first(result),
        verdict(result),
        other_time(result, stored),
        _other_model(result),
        cutting_data(result, job["part"]),
        change_gears(result),
        characteristics(result),
        warnings(result),
        advice(result),
        contributions(result),
        inputs(job, result),
        details(result, without=tables_for_the_operator(result)),
        assumptions(result),
        _charts(job, result),
    ]
    return for_form(blocks, Form.SHEET)


# These two import the charts late, so that a check on the terminal does not wait for them.
def _charts(job: Mapping[str, Any], result: Result) -> Pictures:
    from twin.present.charts.pictures import pictures_of

    return Pictures("Charts", pictures_of(job, result))


def _other_model(result: Result) -> Notice:
    from twin.present.charts.pictures import is_todays_model

    return Notice("Another model", [] if is_todays_model(result) else [OTHER_MODEL])
