"""A standard, as it applies to one part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Standard:
    name: str
    classes: range
    """From the finest to the coarsest."""
    limits_um: Callable[[int], Mapping[str, float]]
    """The rounded limits of a class, by characteristic."""
    provenance: str
    """How well our formulas for it are attested, for results and docs to show."""
