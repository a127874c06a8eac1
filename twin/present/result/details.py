"""A process's own figures. They are named from their fields, so no process is known here."""

from collections.abc import Collection, Mapping
from typing import Any

from twin.present.blocks import Facts, Group, Section
from twin.present.facts import computed_groups, setup_pairs
from twin.present.figures import words
from twin.verdict.result import Result

# Tables that have a section or a picture of their own.
SHOWN_ELSEWHERE = ("chains", "meshing_mm", "map")
# A load that is within the allowed stress may still be far above the static capacity, and so not permissible.
RENAMED = {"permissible_load_n": "load_at_the_allowed_stress_n", "permissible_load": "allowed_stress"}


def details(result: Result, setup: Mapping[str, Any] | None = None, *, without: Collection[str] = ()) -> Section:
    """The result's `details`, led by the job's `setup`, if that is given."""
    shown = {name: value for name, value in result.details.items() if name not in without}
    groups = computed_groups(_remaining(shown), words(result.process))
    if setup is None:
        return Section("Computed figures", [Facts(groups)], key="figures")
    return Section("Setup and figures", [Facts([Group("Setup", setup_pairs(setup)), *groups])], key="figures")


def _remaining(table: Mapping[str, Any]) -> dict[str, Any]:
    return {RENAMED.get(name, name): _shown(value) for name, value in table.items() if name not in SHOWN_ELSEWHERE}


def _shown(value: Any) -> Any:
    if isinstance(value, Mapping):
        return _remaining(value)
    return RENAMED.get(value, value) if isinstance(value, str) else value
