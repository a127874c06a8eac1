"""Learning error sources from the figures of inspected pieces, for any process that scatters."""

from twin.learning.figures.pieces import Figured
from twin.learning.figures.sources import learn_from_figures

__all__ = ["Figured", "learn_from_figures"]
