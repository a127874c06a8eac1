"""What the operator needs: the settings of the cut, and the sizes to cut to."""

from collections.abc import Mapping
from typing import Any

from twin.base.units import MM_PER_INCH
from twin.present.blocks import Facts, Group, Section
from twin.present.facts import computed_groups
from twin.present.figures import words
from twin.verdict.result import Result

# With stock for grinding, the operator cuts to the first of these.
THICKNESS_TABLES = {"thickness_as_hobbed": "Cut to, with the stock on", "thickness": "Cut to"}
INCH_PITCHES = ("diametral_pitch", "threads_per_inch")


def cutting_data(result: Result, part: Mapping[str, Any]) -> Section:
    groups = computed_groups(result.details.get("cutting", {}), "Settings")
    if name := _thickness_table(result):
        sizes = result.details[name]
        if part.get("internal"):
            sizes = {field.replace("over_", "between_"): size for field, size in sizes.items()}
        groups += computed_groups(sizes, THICKNESS_TABLES[name])
        if any(field.endswith(INCH_PITCHES) for field in (*part, *part.get("worm", ()))):
            groups.append(_in_inches(sizes))
    return Section("At the machine", [Facts(groups)], key="cutting")


def tables_for_the_operator(result: Result) -> list[str]:
    """The tables of `details` that `cutting_data` shows."""
    return ["cutting", *filter(None, [_thickness_table(result)])]


def _thickness_table(result: Result) -> str | None:
    return next((name for name in THICKNESS_TABLES if result.details.get(name)), None)


def _in_inches(thickness: Mapping[str, Any]) -> Group:
    pairs = []
    for field, size_mm in thickness.items():
        if field.endswith("_mm") and size_mm is not None:
            ends_mm = (size_mm["min"], size_mm["max"]) if isinstance(size_mm, Mapping) else (size_mm,)
            pairs.append((words(field), " to ".join(f"{mm / MM_PER_INCH:.4f}" for mm in ends_mm) + " in"))
    return Group("The same in inches", pairs)
