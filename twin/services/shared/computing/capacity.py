"""How many checks this computer can run at once, by its cores and its memory."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pydantic import Field

from twin.base.environment import Settings, WholeNumber

GB = 2**30
# A process that checks the largest job allowed. What a job needs is not known until it has been run.
PROCESS_BYTES = int(1.2 * GB)
SERVER_BYTES = int(0.35 * GB)
# Where the system does not tell, as on Windows.
ASSUMED_BYTES = 8 * GB
MOST_PROCESSES = 16
GROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


class ComputingSettings(Settings):
    processes: WholeNumber | None = Field(
        None, alias="TWIN_CHECK_PROCESSES", le=64, description="a whole number from 0 to 64"
    )


def check_processes() -> int:
    """The setting, or else what fits. With 0, the server computes in its own process."""
    stated = ComputingSettings.read().processes
    return processes_that_fit(cores(), memory_bytes()) if stated is None else stated


def processes_that_fit(cores: int, memory_bytes: int) -> int:
    """One for each core, as far as memory holds them beside the server and the process that draws."""
    return max(1, min(cores, MOST_PROCESSES, (memory_bytes - SERVER_BYTES) // PROCESS_BYTES - 1))


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = (math.ceil(quota / period) for quota, period in _group_limits("cpu.max"))
    return min([usable, *quotas])


def memory_bytes() -> int:
    """The computer's memory, or the less that a container or a systemd unit allows."""
    fitted = ASSUMED_BYTES
    with suppress(AttributeError, ValueError, OSError):
        fitted = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limits = [*_group_limits("memory.max"), *_group_limits("memory.limit_in_bytes", within="memory")]
    return min([fitted, *(limit for (limit,) in limits)])


def _group_limits(name: str, within: str = "") -> Iterator[list[int]]:
    """The numbers in this file of each Linux control group that holds the process. "max" is no limit."""
    try:
        memberships = [line.split(":", 2) for line in MEMBERSHIP.read_text().splitlines()]
    except OSError:
        return
    for group in (Path(path.lstrip("/")) for _, controller, path in memberships if controller == within):
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):
                yield [int(word) for word in (GROUPS / within / folder / name).read_text().split()]
