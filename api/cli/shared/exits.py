"""Exit codes. Scripts depend on them."""

from enum import IntEnum


class ExitCode(IntEnum):
    PASS = 0
    FAIL = 1
    BAD_INPUT = 2
    MARGINAL = 3
    UNKNOWN = 4
    REPLAY_DIFFERS = 5
    BROKEN = 70
    INTERRUPTED = 130

    @classmethod
    def of(cls, verdict: str) -> "ExitCode":
        return cls[verdict.upper()]
