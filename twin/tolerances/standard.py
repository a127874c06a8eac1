"""The declaration of an accuracy standard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt

from twin.base.problems import InputError
from twin.inspection.characteristics import Characteristic
from twin.tolerances.limits import Limit
from twin.tolerances.tables import band_index

Limits = Mapping[Characteristic, float]

UNCHECKED = "not checked against the standard's own text"


@dataclass(frozen=True)
class GearSize:
    """The sizes from which standards work out their limits."""

    teeth: int
    module_mm: float
    """The normal module; on a bevel gear, at mid-face; of a worm, the axial one."""
    diameter_mm: float
    """The reference diameter; on a bevel gear, at mid-face."""
    face_width_mm: float
    helix_angle_deg: float = 0


@dataclass(frozen=True)
class Attested:
    """How well one limit is known."""

    text: str
    plausible: tuple[float, float] | None = None
    """For an estimate: the least and the most that the standard may say."""


@dataclass(frozen=True)
class Standard:
    name: str
    classes: range
    """From the finest to the coarsest. The numbers may rise or fall."""
    limits_um: Callable[[GearSize, int], Limits]
    """The rounded limits of a class. Raises `InputError` for a size that the standard does not cover."""
    provenance: str | Callable[[GearSize, int, Characteristic, float], Attested]
    """How well its limits are attested: all alike, or each by its size, class, characteristic and figure."""
    class_format: str = "class {}"
    """How a class is written."""
    spellings: tuple[str, ...] = ()
    """Other names that can mean only this standard."""
    left_out: Callable[[GearSize, int], Sequence[str]] | None = None
    """What a class limits beyond `limits_um`, in words."""
    only_if_named: bool = False
    """Whether no class of it is claimed for a drawing that does not name it."""
    has_more_classes: bool = False
    """Whether `classes` are only those that are built in."""

    def is_called(self, name: str) -> bool:
        return _squeezed(name) in map(_squeezed, (self.name, *self.spellings))

    def limits(self, size: GearSize, grade: int) -> dict[str, Limit]:
        """Those of one class, by characteristic, each with how well it is attested."""
        limits = {}
        for each, um in self.limits_um(size, grade).items():
            by = self.provenance
            attested = Attested(by) if isinstance(by, str) else by(size, grade, each, um)
            limits[each.name] = Limit(um, f"{self.title_of(grade)} ({attested.text})", plausible=attested.plausible)
        return limits

    def title_of(self, grade: int) -> str:
        """Such as "ISO 1328-1:2013 class 7"."""
        return f"{self.name} {self.class_format.format(grade)}"


def _squeezed(name: str) -> str:
    return "".join(name.upper().replace("–", "-").split())


def band_mean(standard: str, sizes: str, size: float, limits: Sequence[float], unit: str = " mm") -> float:
    """The geometric mean of the band that holds the size. A size outside all bands is refused."""
    band = band_index(limits, size)
    if band is None:
        raise InputError(
            "part.tolerance.standard",
            f"{standard} covers {sizes} from {limits[0]:g} to {limits[-1]:g}{unit}, and this part has {size:g}{unit}; "
            "leave out the standard and its class, and type the drawing's limits in part.tolerance.limits",
        )
    return sqrt(limits[band] * limits[band + 1])


def require_covered(standard: str, sizes: str, size: float, least: float, most: float, unit: str = " mm") -> None:
    band_mean(standard, sizes, size, (least, most), unit)
