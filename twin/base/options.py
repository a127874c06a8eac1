"""The options of a job, apart from its machine, tool, part and setup."""

from typing import Literal

from pydantic import Field

from twin.base import settings
from twin.base.models import Name, Spec, Text


class JobOptions(Spec):
    name: Name | None = None
    description: Text | None = None
    assume: Literal["typical", "perfect"] = "typical"
    """What an unstated error is taken as: its class's range or an estimate, or zero for a what-if study."""
    pass_probability: float = Field(default_factory=settings.pass_probability, ge=0.5, le=0.999)
    """The least probability that counts as a pass."""
    advise: bool = True
    """Whether to search for advice, which takes longer than the check itself."""
    parts_per_day: float | None = Field(None, ge=0.001, le=1e6)
    """Per calendar day, from now on. Forecasts take it in place of the rate in the tool's and machine's history."""
