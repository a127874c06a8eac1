"""What a job asks of a change-gear slot."""

from dataclasses import dataclass
from fractions import Fraction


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
    """What to do where no exact set exists."""
