"""Changes to a job, by dotted field."""

import copy
from collections.abc import Mapping
from typing import Any

Changes = Mapping[str, Any]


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
