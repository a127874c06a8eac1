"""Places the marks of a cut where the product places them, so that the two can be compared flank for flank.

The product has the slide at mid-face when the table passes zero, and gap 0's first pitch point midway between two
edges. Both are found here from the simulation's own motions.
"""

import numpy as np

from tests.simulation.chance import Chance
from tests.simulation.cutting import Cut


def gash_offset(job):
    perfect = job | {role: job[role] | {"errors": {}} for role in ("machine", "tool", "setup")}
    cut = Cut(perfect, Chance())
    point = cut.gear.flank_points(0, 1, cut.gear.radius_mm, 0.0)
    clock_rad, turn_offset = cut.likeliest_pass(point)
    # The feed is rephased so that a pass goes right over the point.
    level = Cut(perfect, Chance(feed_offset=float(turn_offset[0])))
    return float(np.mod(level.gashes_passed(point.position_mm(), clock_rad)[0] + 0.5, 1))
