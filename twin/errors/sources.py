"""The one declaration of an error source, from which validation and the reference pages derive."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from twin.base.problems import Fault, suggest
from twin.errors.sizes import ErrorSize

VariesPer = Literal["part", "setup", "never"]
Nature = Literal["signed", "magnitude", "periodic", "scattered"]

HOW_OFTEN: dict[VariesPer, str] = {"part": "with every part", "setup": "with every setup", "never": "only by wear"}
# Each unknown name is compared with every source, and a geared machine has hundreds.
MOST_ERROR_FAULTS = 20
# Longer endings first, since a name's ending decides its unit.
UNITS = {
    "_um_per_100mm": "µm/100 mm",
    "_um_per_m": "µm/m",
    "_arcsec": "arcsec",
    "_arcmin": "arcmin",
    "_um": "µm",
}


@dataclass(frozen=True)
class Source:
    """A signed error keeps its sign from part to part. The other natures are magnitudes.

    A periodic error has a phase. A scattered one is the largest step in a pattern that is otherwise unknown.
    """

    name: str
    nature: Nature
    meaning: str
    how_to_measure: str
    typical: float | None = None
    """The largest size to expect where nothing is known: an estimate. None where it depends on the job."""
    varies_per: VariesPer = "never"
    """How often it takes a new size, apart from wear."""
    keeps_shape: bool = False
    """Its phase or pattern belongs to the mounted tool, so a batch shares it. Any other is new on every part."""
    sharpened: bool = False
    """Sharpening renews it. A tool that says so of none of its sources has them all renewed."""

    @property
    def unit(self) -> str:
        return next(unit for ending, unit in UNITS.items() if self.name.endswith(ending))

    def objection(self, size: ErrorSize) -> str | None:
        lowest = size.value if size.value is not None else size.min
        if self.nature != "signed" and (lowest or 0) < 0:
            return f"is a size and cannot be negative (got {lowest:g})"
        if self.nature != "periodic" and size.phase_deg is not None:
            return "is not periodic, so it takes no phase_deg"
        return None


def error_faults(errors: Mapping[str, ErrorSize], sources: Mapping[str, Source]) -> list[Fault]:
    faults: list[Fault] = []
    for name, size in errors.items():
        if len(faults) == MOST_ERROR_FAULTS:
            break
        if name not in sources:
            # Pydantic encodes the message, which half of a surrogate pair would break.
            shown = name.encode(errors="backslashreplace").decode()
            faults.append(Fault(f"errors.{shown}", "unknown error source; " + suggest(name, sources)))
        elif objection := sources[name].objection(size):
            faults.append(Fault(f"errors.{name}", objection))
    return faults
