"""Units as people spell them, and the factors between them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Unit:
    """A unit. `size` is in µm, arcsec, µm/m or seconds, by its dimension."""

    symbol: str
    dimension: str
    size: float


SPELLINGS = {
    Unit("nm", "length", 0.001): "nm",
    Unit("µm", "length", 1): "um mum mym micron microns micrometre micrometres micrometer micrometers mikrometer",
    Unit("mm", "length", 1000): "mm millimetre millimetres millimeter millimeters",
    Unit("cm", "length", 1e4): "cm",
    Unit("m", "length", 1e6): "m",
    Unit("in", "length", 25_400): "in inch inches zoll",
    Unit("thou", "length", 25.4): "thou mil mils",
    Unit("µin", "length", 0.0254): "uin uinch microinch microinches",
    Unit("arcsec", "angle", 1): "arcsec arcsecs arcsecond arcseconds asec winkelsekunden",
    Unit("arcmin", "angle", 60): "arcmin arcmins arcminute arcminutes amin winkelminuten '",
    Unit("deg", "angle", 3600): "deg degree degrees grad °",
    Unit("mdeg", "angle", 3.6): "mdeg",
    Unit("rad", "angle", 648_000 / math.pi): "rad radian radians",
    Unit("mrad", "angle", 648 / math.pi): "mrad",
    Unit("µrad", "angle", 0.648 / math.pi): "urad",
    Unit("µm/m", "slope", 1): "um/m ppm",
    Unit("µm/100 mm", "slope", 10): "um/100mm",
    Unit("µm/300 mm", "slope", 10 / 3): "um/300mm",
    Unit("µm/mm", "slope", 1000): "um/mm mm/m",
    Unit("mm/100 mm", "slope", 10_000): "mm/100mm",
    Unit("in/ft", "slope", 1e6 / 12): "in/ft",
    Unit("h", "duration", 3600): "h hr hrs hour hours std",
    Unit("min", "duration", 60): "min minutes",
    Unit("s", "duration", 1): "s sec seconds",
}
UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}
# A double prime is an inch or a second of arc, whichever the quantity needs.
DOUBLE_PRIMES = ('"', "″", "''", "”")
ENDING = re.compile(r"(.+?)_((?:um|mm)_per_(?:m|mm|100_?mm|300_?mm)|[a-z]+)")


@lru_cache(maxsize=1024)
def find_unit(written: str) -> Unit | None:
    plain = unicodedata.normalize("NFKC", written.replace("º", "°")).casefold().replace("μ", "u").replace("′", "'")
    return UNITS.get(re.sub(r"[\s_.()\[\]-]", "", re.sub(r"[\s_]per[\s_]", "/", plain)))


def split_unit(name: str) -> tuple[str, str | None]:
    """A name's stem and the unit that it ends in: `edge_form_um` gives `edge_form` and `um`."""
    match = ENDING.fullmatch(name)
    return (match[1], match[2]) if match and find_unit(match[2]) else (name, None)


def factor(written: str, wanted: str) -> float:
    """The factor from the unit as written to the wanted one. Raises `ValueError` with the end of a message."""
    target = find_unit(wanted)
    if target is None:
        raise ValueError(f"the unit {written!r:.40} cannot be converted to {wanted}")
    unit = find_unit(written)
    if written.strip() in DOUBLE_PRIMES:
        unit = UNITS["in" if target.dimension == "length" else "arcsec"]
    if unit is None or unit.dimension != target.dimension:
        choices = ", ".join(each.symbol for each in SPELLINGS if each.dimension == target.dimension)
        raise ValueError(f"{written!r:.40} is no unit of {target.dimension}; choose from {choices}")
    return unit.size / target.size


def same_unit(one: str, other: str) -> bool:
    return (find_unit(one) or one) == (find_unit(other) or other)


def scaled(value: float, by: float) -> float:
    """A value times a factor, rounded so that 0.014 mm is exactly the 14 µm that another file holds."""
    return value if by == 1 else float(f"{value * by:.14g}")
