"""The answer to a check, as every way in reports it."""

from datetime import datetime
from typing import Any, Literal

from twin.base.models import Record
from twin.base.remarks import Advice, Assumption, Basis, TakenAdvice

Verdict = Literal["pass", "marginal", "fail", "unknown"]


class Contribution(Record):
    source: str
    """The job field of the error, or the name of an effect of the process itself."""
    basis: Basis
    alone: float
    """The characteristic's mean if this source acted alone."""
    share: float
    """This source's part of the sum of all sources' mean squares, from 0 to 1."""
    inseparable_from: list[str] = []  # noqa: RUF012 (pydantic copies a default)
    """Sources that the inspected pieces do not tell from this one. They divide what they cause together."""


class Characteristic(Record):
    unit: str
    limit: float | None
    """The upper limit. None where there is none."""
    lower_limit: float | None = None
    limit_source: str | None
    limit_is_estimate: bool = False
    expected: float | None
    """The mean, on the worst flank. None where the process cannot predict it."""
    p05: float | None = None
    """The value that 95 % of parts stay above, for a characteristic that can have a lower limit."""
    p95: float | None
    """The value that 95 % of parts stay within."""
    worst_case: float | None
    """Every source at its extreme (three standard deviations, if normal), all adding up."""
    probability: float | None
    verdict: Verdict | None
    """None where the characteristic is reported and not judged."""
    contributions: list[Contribution]
    """Largest share first."""
    scatters: bool = True
    """False for a figure of the nominal shape or a load, which is the same on every part."""
    steady_share: float | None = None
    """The share of its variance that all parts of a batch have in common: 0 for pure scatter, 1 for pure ignorance."""

    def limit_used(self) -> float | None:
        """The share of its limit that 95 % of parts stay within. With two limits, it counts from their middle."""
        if self.p95 is None or self.probability is None:
            return None
        low = self.p95 if self.p05 is None else self.p05
        if self.lower_limit is None:
            return self.p95 / max(self.limit or 0, 1e-9)
        if self.limit is None:
            # Zero has no shares, so there it is the share of the expected room that scatter takes.
            return self.lower_limit / max(low, 1e-9) if self.lower_limit else 1 - low / max(self.expected or 0, 1e-9)
        middle = (self.limit + self.lower_limit) / 2
        return max(self.p95 - middle, middle - low) / max(self.limit - middle, 1e-9)


class ErrorInput(Record):
    source: str
    basis: Basis
    unit: str
    size: dict[str, float | str]
    """As a job would state it."""
    measured_at: datetime | None = None
    origin: str | None = None


class ScrapRate(Record):
    """The share of one batch's parts that miss a limit. A batch is cut in one setup."""

    expected: float
    low: float
    high: float
    """With `low`, the 90 % interval. A rare batch that is all scrap can put `expected` above it."""
    steady_share: float | None = None
    """How far a batch's parts share their fate: 0 where every batch has the same rate, 1 where it is all or none."""


class NextMeasurement(Record):
    source: str
    share: float
    """The part of the doubt whether a part holds, as a variance, that knowing this source's size would remove."""


class DatedVerdict(Record):
    at: datetime
    verdict: Verdict
    probability: float | None
    provisional: bool
    reason: str


class Result(Record):
    verdict: Verdict
    probability: float | None
    """That all judged characteristics hold together. None where the verdict is unknown."""
    scrap_rate: ScrapRate | None = None
    """None where the verdict is unknown, and in a result of the first release."""
    next_measurement: NextMeasurement | None = None
    """The one that would narrow a verdict in doubt most. None where no single one would help."""
    provisional: bool
    """The verdict rests on assumed inputs, or on a limit that is an estimate."""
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
    advice_taken: list[TakenAdvice] = []  # noqa: RUF012 (pydantic copies a default)
    """What must be changed in the shop before this verdict holds."""
    today: DatedVerdict | None = None
    """Of a stored check for a later date or the end of a batch: the verdict at the time when it was made."""
