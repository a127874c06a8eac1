"""A diagnosis: what some inspected pieces say about the machine, the tool and the mounting."""

from typing import Literal

from pydantic import Field

from twin.base.models import Record

Place = Literal["machine", "tool", "mounting", "process"]


class Size(Record):
    """The size of one error source."""

    value: float
    sd: float
    low: float
    high: float
    """With `low`, the 90 % interval."""
    unit: str
    is_seen: bool = True
    """False where the reports say next to nothing of it, so that this is still what the job states or assumes."""
    shared_with: list[str] = Field(default_factory=list)
    """The sources that the reports cannot tell it from. Its part of their effect rests on what was assumed."""


class Sizes(Record):
    """By source name."""

    machine: dict[str, Size] = Field(default_factory=dict)
    tool: dict[str, Size] = Field(default_factory=dict)
    setup: dict[str, Size] = Field(default_factory=dict)
    """Those that all the pieces share, as the mounting of the hob."""


class Effect(Record):
    """What something leaves by itself, on the piece and in the characteristic where it takes most of the limit."""

    characteristic: str
    um: float
    sd_um: float | None = None
    """An estimate."""
    limit_um: float | None = None
    share: float | None = None
    """Of the limit. None where the drawing limits nothing that was measured."""


class Cause(Record):
    """One source, or a group that the reports cannot separate."""

    title: str
    sources: list[str]
    """As a result names them: the job's fields, or effects of the process itself."""
    lies_in: list[Place]
    size: Size | None = None
    """On the piece where it is largest. A group has none, and neither have the marks."""
    effect: Effect
    remedy: str
    to_separate: str | None = None
    """The test that would tell the group's members apart."""


class Correction(Record):
    setting: Literal["depth", "helix", "taper"]
    amount: float
    """The change to make. Positive is deeper, towards a right-hand helix, and deeper at the upper face."""
    sd: float | None = None
    unit: str
    can_be_set: bool
    """Whether this machine has a setting for it."""
    text: str


class Peak(Record):
    order: int
    """In the pitch table, which shows no more cycles than half the tooth count."""
    peak_to_peak_um: float
    sources: list[str]
    """Those that explain it. Empty if none does."""
    text: str


class Spectrum(Record):
    """Of the pitch tables: the root mean square over pieces and flanks, peak to peak, from order 1 on."""

    measured_um: list[float]
    explained_um: list[float]
    peaks: list[Peak]


class Blemish(Record):
    """A spot on one flank that no error of machine or tool would leave."""

    kind: str
    """pitch, profile or helix."""
    flank: str
    tooth: int
    position_mm: float | None = None
    height_um: float
    """Extra material is positive."""
    text: str


class Curve(Record):
    """A pitch table or a trace at the fitted points, about its own mean."""

    kind: str
    flank: str
    tooth: int | None = None
    positions: list[float]
    """Tooth numbers, roll lengths in mm, or heights in mm."""
    measured_um: list[float]
    explained_um: list[float]


class Piece(Record):
    name: str
    errors: dict[str, Size] = Field(default_factory=dict)
    """By source name: the errors of its mounting. A report with figures alone gives none."""
    blemishes: list[Blemish] = Field(default_factory=list)
    curves: list[Curve] = Field(default_factory=list)


class Leftover(Record):
    """What no source explains, in one kind of line."""

    kind: str
    effect: Effect
    """Of the slopes, bows and slow waves that are left."""
    scatter_um: float
    """The standard deviation from point to point: the checker's noise, roughness and generating flats."""


class Diagnosis(Record):
    summary: str
    causes: list[Cause]
    """The largest first."""
    corrections: list[Correction] = Field(default_factory=list)
    unexplained: list[Leftover] = Field(default_factory=list)
    spectrum: Spectrum | None = None
    learned: Sizes
    pieces: list[Piece]
    notes: list[str] = Field(default_factory=list)
