"""Changes to a job, by dotted field."""

import copy
from collections.abc import Mapping
from typing import Any

from twin.machines.tool_condition import WEAR_FIELD

Changes = Mapping[str, Any]

SHARPEN_EVERY = "after_parts"
"""Among changes, the parts of a batch that the hob cuts from one sharpening to the next."""


def changed(job: Mapping[str, Any], changes: Changes) -> dict[str, Any]:
    """A copy of the job's fields with the changes made. None takes a field out."""
    fields = dict(job)
    for field, value in changes.items():
        *tables, name = field.split(".")
        holder = fields
        for table in tables:
            holder[table] = dict(holder.get(table) or {})
            holder = holder[table]
        holder[name] = copy.deepcopy(value)
        if value is None:
            del holder[name]
    return fields


def then(first: Changes, second: Changes) -> Changes:
    """Two sets of changes as one. Another machine or tool ends what was done to the one before."""
    return {field: value for field, value in first.items() if not is_replaced({field: value}, second)} | dict(second)


def is_replaced(first: Changes, second: Changes) -> bool:
    """Whether nothing of the first changes is left after the second."""
    fields = (WEAR_FIELD if field == SHARPEN_EVERY else field for field in first)
    return all(any(f"{field}.".startswith(f"{later}.") for later in second) for field in fields)


def changes_nothing(job: Mapping[str, Any], changes: Changes) -> bool:
    return changed(job, changes) == job
