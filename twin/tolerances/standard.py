"""The declaration of an accuracy standard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt

from twin.base.problems import InputError
from twin.inspection.characteristics import Characteristic
from twin.tolerances.tables import band_index

Limits = Mapping[Characteristic, float]


@dataclass(frozen=True)
class GearSize:
    """The sizes from which standards work out their limits."""

    teeth: int
    module_mm: float
    """The normal module; on a bevel gear, at mid-face."""
    diameter_mm: float
    """The reference diameter; on a bevel gear, at mid-face."""
    face_width_mm: float
    helix_angle_deg: float = 0


@dataclass(frozen=True)
class Standard:
    name: str
    classes: range
    """From the finest to the coarsest. The numbers may rise or fall."""
    limits_um: Callable[[GearSize, int], Limits]
    """The rounded limits of a class. Raises `InputError` for a size that the standard does not cover."""
    provenance: str
    """How well our formulas for it are attested, for results and docs to show."""
    class_format: str = "class {}"
    """How a class is written."""

    def title_of(self, grade: int) -> str:
        """Such as "ISO 1328-1:2013 class 7"."""
        return f"{self.name} {self.class_format.format(grade)}"


def band_mean(standard: str, sizes: str, size: float, limits: Sequence[float], unit: str = " mm") -> float:
    """The geometric mean of the band that holds the size. A size outside all bands is refused."""
    band = band_index(limits, size)
    if band is None:
        raise InputError(
            "part.tolerance.standard",
            f"{standard} covers {sizes} from {limits[0]:g} to {limits[-1]:g}{unit}, and this gear has {size:g}{unit}; "
            "leave out the standard and its class, and type the drawing's limits in part.tolerance.limits",
        )
    return sqrt(limits[band] * limits[band + 1])


def require_covered(standard: str, sizes: str, size: float, least: float, most: float, unit: str = " mm") -> None:
    band_mean(standard, sizes, size, (least, most), unit)
