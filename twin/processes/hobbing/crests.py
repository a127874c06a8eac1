"""The height of the crest between two probed points. Two cuts meet in a sharp crest, which seldom falls on a point."""

import numpy as np

from twin.base.arrays import Floats

ROWS_IN_CACHE = 128
LEAST_KINK_UM = 1e-6


def highest_in_steps(stock_um: Floats, bend_um: Floats, out_um: Floats) -> None:
    """For each step between evenly spaced points, but the first and the last.

    A step rises at least as high as its ends, and at most to where the cuts of the steps on either side would meet.
    It reaches that if no third cut takes the top off, which the points cannot tell. So it is taken midway.
    """
    least_um = np.full((ROWS_IN_CACHE + 1, stock_um.shape[1]), LEAST_KINK_UM, dtype=stock_um.dtype)
    for first in range(0, len(out_um), ROWS_IN_CACHE):
        there_um, highest_um = stock_um[first : first + ROWS_IN_CACHE + 3], out_um[first : first + ROWS_IN_CACHE]
        rise_um = there_um[1:] - there_um[:-1]
        # All cuts curve alike, so the slope that is lost at a point, beyond that curving, is a share of a crest nearby.
        kink_um = rise_um[:-1] - rise_um[1:]
        kink_um += 2 * bend_um[first + 1 : first + len(there_um) - 1]
        np.maximum(kink_um, least_um[: len(kink_um)], out=kink_um)
        place = kink_um[:-1] + kink_um[1:]
        np.divide(kink_um[1:], place, out=place)
        meeting_um = rise_um[1:-1]
        meeting_um += kink_um[:-1]
        meeting_um *= place
        meeting_um += there_um[1:-2]
        np.maximum(there_um[1:-2], there_um[2:-1], out=highest_um)
        highest_um += np.maximum(meeting_um, highest_um, out=meeting_um)
        highest_um *= 0.5
