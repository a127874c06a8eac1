"""What a job asks of a change-gear slot."""

from dataclasses import dataclass
from fractions import Fraction

LARGEST_ERROR = Fraction(2, 100)
"""Of a ratio. Gears that are further off are taken as meant for another job."""
SLIGHT_ERROR_UM = 2
"""On the part. Up to this, no more trouble is taken over a ratio."""


@dataclass(frozen=True)
class Need:
    """The ratio that a job needs in one slot, and what an error in it does to the part."""

    slot: str
    ratio: Fraction | float
    """Of the set a/b × c/d."""
    exact: bool
    um_per_ppm: float | None
    """What a ratio error leaves on the part. None where it leaves nothing, or the ratio must be exact."""
    effect: str
    """Where on the part it shows, such as "helix slope"."""
    workaround: str = ""
    """What to do where no set exists."""
    within: float | None = None
    """The relative error that is close enough, where it does not follow from the error on the part."""

    def is_met_well(self, error: Fraction | float) -> bool:
        """Whether a ratio with this relative error leaves nothing worth a third pair of gears or another method."""
        is_slight = abs((self.um_per_ppm or 0) * error * 1e6) <= SLIGHT_ERROR_UM
        largest = 0.0 if self.exact else self.within or float(LARGEST_ERROR)
        return is_slight and abs(float(error)) <= largest
