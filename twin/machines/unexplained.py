"""What the inspected pieces of one part show on a machine, beyond all that its error sources explain."""

from typing import Annotated

from pydantic import Field

from twin.base.models import Spec
from twin.errors.sizes import LARGEST_ERROR, Amount

Width = Annotated[float, Field(ge=0, le=LARGEST_ERROR)]


class Unexplained(Spec):
    """Of one characteristic. A magnitude is lognormal, and adds in quadrature. A size has a normal offset."""

    pieces: int = Field(ge=1, le=10**9)
    """How many it was learned from."""
    median_um: Amount
    """For a size with a lower limit, or two: the offset, with its sign."""
    doubt: Width = 0
    """The standard deviation of the median: of its logarithm for a magnitude, and in µm for a size."""
    spread: Width = 0
    """The same from part to part."""
    chance: float = Field(1, gt=0, le=1)
    """That there is anything to explain, and the pieces were not just stray ones."""
