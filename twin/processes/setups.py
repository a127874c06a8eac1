"""Carrying a setup over to another process that makes the same part."""

from collections.abc import Mapping
from typing import Any

from twin.base.problems import InputError
from twin.processes.process import Process
from twin.processes.registry import kind_of, processes_for

# Without these, the other process would be asked for another part.
NEVER_DROPPED = {"stock_mm": "leave stock for grinding"}


def carried_over(setup: Mapping[str, Any], process: Process) -> dict[str, Any]:
    """The setup without the fields and errors that only other processes have, and with a usual feed if it has none."""
    known = [each.setup for each in processes_for(kind_of(process.part))]
    foreign = {name for each in known for name in each.model_fields} - process.setup.model_fields.keys()
    for name, what in NEVER_DROPPED.items():
        if name in foreign and setup.get(name):
            raise InputError(f"setup.{name}", f"{process.name} is not modelled to {what}")
    usual = {feed.field: feed.size} if (feed := process.usual_feed) else {}
    own: dict[str, Any] = usual | {name: value for name, value in setup.items() if name not in foreign}
    if isinstance(errors := own.get("errors"), Mapping):
        sources = {source.name for each in known for source in each.SOURCES}
        sources -= {source.name for source in process.setup.SOURCES}
        own["errors"] = {name: size for name, size in errors.items() if name not in sources}
    return own
