"""Gears, shafts and chains, as a machine's file states them."""

from datetime import datetime
from fractions import Fraction
from typing import Annotated, Any, Literal, Protocol, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from twin.base.models import Length, Name, Spec, Text, require_one_of
from twin.base.problems import InputError

MOST_GEARS = 200
MOST_MESHES = 60
MOST_STOCK = 400
MOST_HARMONICS = 100
MOST_TRACE_POINTS = 100_000

Key = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$", max_length=60)]
Teeth = Annotated[int, Field(ge=1, le=10_000, strict=True)]
Grade = Annotated[int, Field(ge=1, le=11)]
Module = Annotated[float, Field(ge=0.1, le=100)]
GearSet = Annotated[list[Teeth], Field(min_length=2, max_length=6)]


class Gear(Spec):
    kind: Literal["spur", "internal", "bevel", "worm", "worm_wheel", "rack", "leadscrew"] = "spur"
    """A helical gear counts as spur, with its transverse module."""
    teeth: Teeth | None = None
    """A worm's starts. A rack or leadscrew has none."""
    module_mm: Module | None = None
    shaft: Name | None = None
    """Gears with the same shaft turn together. An idler, a planet or a rack needs none."""
    grade: Grade | None = None
    """By ISO 1328-1. It bounds the errors that are not stated."""
    lead_mm: Length | None = None
    """Of a leadscrew."""
    threads_per_inch: float | None = Field(None, ge=0.1, le=200)
    """Of a leadscrew, in place of its lead."""
    description: Text | None = None

    @model_validator(mode="after")
    def _has_the_fields_of_its_kind(self) -> Self:
        needed = {"rack": ("module_mm",), "leadscrew": ("shaft",)}.get(self.kind, ("teeth", "module_mm"))
        for name in needed:
            if getattr(self, name) is None:
                raise InputError(name, f"is required for a {self.kind.replace('_', ' ')}")
        if self.kind == "leadscrew":
            require_one_of(self, "lead_mm", "threads_per_inch")
        elif self.lead_mm or self.threads_per_inch:
            raise InputError("lead_mm" if self.lead_mm else "threads_per_inch", "is only for a leadscrew")
        return self

    @property
    def exact_lead_mm(self) -> Fraction:
        if self.threads_per_inch:
            return Fraction(127, 5) / Fraction(str(self.threads_per_inch))
        return Fraction(str(self.lead_mm))


class Differential(Spec):
    """A bevel differential or a planetary stage: two central gears, planets between them, and a carrier."""

    gears: list[Key] = Field(min_length=3, max_length=4)
    """A central gear, the planet (or the two gears of a stepped planet), and the other central gear."""
    carrier_shaft: Name


class Slot(Spec):
    """Where change gears a/b × c/d are mounted: a on the driver shaft, and the last gear on the driven shaft."""

    driver_shaft: Name
    driven_shaft: Name
    most_gears: Literal[2, 4, 6] = 4
    six_if_needed: bool = False
    """The quadrant has a spare stud: six gears are taken where fewer cannot give the ratio closely enough."""
    clearance_teeth: int = Field(15, ge=0, le=200)
    """So that a gear clears the next shaft, a + b ≥ c + this, and c + d ≥ b + this."""
    least_sum_teeth: Teeth | None = None
    """The least that all gears of a set of four or six must add up to, to span the two shafts."""
    most_sum_teeth: Teeth | None = None
    largest_teeth: Teeth | None = None
    """The largest gear that fits under the guard."""


class ChangeGears(Spec):
    stock: list[Teeth] = Field(default_factory=list, max_length=MOST_STOCK)
    """Tooth counts, each as often as there is such a gear."""
    module_mm: Module = 2
    grade: Grade | None = None
    slots: dict[Key, Slot] = Field(default_factory=dict, max_length=12)


class Harmonic(Spec):
    order: float = Field(gt=0, le=1e6)
    """Cycles in one turn of the chain's last shaft."""
    peak_to_peak_arcsec: float = Field(ge=0, le=1e6)
    sd_arcsec: float = Field(0, ge=0, le=1e6)
    phase_deg: float | None = Field(None, ge=-360, le=360)
    """Of a cosine. Random if left out."""


class TransmissionError(Spec):
    """The measured error of a whole chain, as an angle of its last shaft."""

    harmonics: list[Harmonic] | None = Field(None, min_length=1, max_length=MOST_HARMONICS)
    trace_arcsec: list[Annotated[float, Field(ge=-1e6, le=1e6)]] | None = Field(
        None, min_length=8, max_length=MOST_TRACE_POINTS
    )
    """In place of harmonics: readings at even steps, without the one that would close the last turn."""
    trace_turns: float = Field(1, gt=0, le=1e6)
    """How many turns of the last shaft the trace covers."""
    measured_at: datetime | None = None
    origin: Text | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        require_one_of(self, "harmonics", "trace_arcsec")
        return self


class Step(Spec):
    """One step of a chain. A list stands for `gears`, and a name for `through`."""

    gears: list[Key] | None = Field(None, min_length=2, max_length=10)
    """The driver, any idlers, and the driven gear."""
    through: Key | None = None
    """A change-gear slot, a differential or a leadscrew."""
    to_shaft: Name | None = None
    """The shaft by which the chain leaves a differential. The third one is held."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        require_one_of(self, "gears", "through")
        return self


def _short_forms(given: Any) -> Any:
    return {"gears": given} if isinstance(given, list) else {"through": given} if isinstance(given, str) else given


class Chain(Spec):
    steps: list[Annotated[Step, BeforeValidator(_short_forms, json_schema_input_type=list[str] | str | Step)]] = Field(
        min_length=1, max_length=MOST_MESHES
    )
    """From the input to the output."""
    transmission_error: TransmissionError | None = None
    """Takes the place of the errors of this chain's gears."""
    interval_errors_um: dict[Key, Annotated[float, Field(ge=0, le=1e6)]] = Field(
        default_factory=dict, max_length=MOST_GEARS
    )
    """F of the interval method by gear, in place of the computed one. A slot's gears are SLOT_a, SLOT_b and so on."""
    description: Text | None = None


class Trains(Spec):
    """Gear trains apart from any machine, whose chains need not be complete."""

    gears: dict[Key, Gear] = Field(max_length=MOST_GEARS)
    differentials: dict[Key, Differential]
    change_gears: ChangeGears
    chains: dict[Key, Chain]


class Gearing(Protocol):
    """The fields of a machine that describe its gear trains."""

    @property
    def gears(self) -> dict[str, Gear]: ...

    @property
    def differentials(self) -> dict[str, Differential]: ...

    @property
    def change_gears(self) -> ChangeGears: ...

    @property
    def chains(self) -> dict[str, Chain]: ...
