"""The answer to a check, as every way in reports it."""

from datetime import datetime
from typing import Any, Literal

from twin.base.models import Record
from twin.base.remarks import Advice, Assumption, Basis

Verdict = Literal["pass", "marginal", "fail", "unknown"]


class Contribution(Record):
    source: str
    """The job field of the error, or the name of an effect of the process itself."""
    basis: Basis
    alone: float
    """The characteristic's mean if this source acted alone."""
    share: float
    """This source's part of the sum of all sources' mean squares, from 0 to 1."""


class Characteristic(Record):
    unit: str
    limit: float | None
    """None where the characteristic is reported and not judged."""
    limit_source: str | None
    expected: float | None
    """The mean of the worst flank's magnitude. None where the process cannot predict it."""
    p95: float | None
    """The value that 95 % of parts stay within."""
    worst_case: float | None
    """Every source at its extreme (three standard deviations, if normal), all adding up."""
    probability: float | None
    verdict: Verdict | None
    contributions: list[Contribution]
    """Largest share first."""


class ErrorInput(Record):
    source: str
    basis: Basis
    unit: str
    size: dict[str, float | str]
    """As a job would state it."""
    measured_at: datetime | None = None
    origin: str | None = None


class Result(Record):
    verdict: Verdict
    probability: float | None
    """That all judged characteristics hold together. None where the verdict is unknown."""
    provisional: bool
    """Assumed inputs make up more than half of some judged characteristic."""
    reason: str
    """The verdict and its cause in words."""
    process: str
    model_version: str
    pass_probability: float
    characteristics: dict[str, Characteristic]
    details: dict[str, Any]
    """The process's own figures."""
    errors: list[ErrorInput]
    """The size that was used for each error source, and where it came from."""
    assumptions: list[Assumption]
    warnings: list[str]
    advice: list[Advice]
