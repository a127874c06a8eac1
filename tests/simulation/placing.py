"""Places the marks and errors of a cut where the product places them, so that the two can be compared part for part.

The product has the slide at mid-face when the table passes zero, and gap 0's first pitch point midway between two
edges, its edges 0 and 1. Both are found here from the simulation's own motions.
"""

import numpy as np

from tests.simulation.chance import Chance
from tests.simulation.cutting import Cut


def first_edge(job):
    """Where the product's edge 0 is round the hob, in gash pitches."""
    perfect = job | {"machine": {}} | {role: job[role] | {"errors": {}} for role in ("tool", "setup")}
    cut = Cut(perfect, Chance())
    point = cut.gear.flank_points(0, 1, cut.gear.radius_mm, 0.0)
    clock_rad, turn_offset = cut.likeliest_pass(point)
    # The feed is rephased so that a pass goes right over the point.
    level = Cut(perfect, Chance(feed_offset=float(turn_offset[0])))
    return float(level.gashes_passed(point.position_mm(), clock_rad)[0] - cut.hob.hand / 2)


def coefficients(cut, name):
    """One unit of a source as the product counts it: from edge 0, and in the order in which the edges cut."""
    chance, hob = cut.hobber.chance, cut.hob
    if name in chance.patterns:
        pattern = chance.patterns[name]
        return pattern if name == "start_spacing_um" else pattern[hob.hand * np.arange(hob.gashes)]
    if name not in chance.phases_rad:
        return np.ones(1)
    phase_rad, edge_rad = chance.phases_rad[name], 2 * np.pi * chance.gash_offset / hob.gashes
    # The hob's angle runs against the spindle's, and a left-hand hob turns the other way.
    phase_rad = {
        "lead_wave_um": np.pi / 2 + hob.hand * (edge_rad + phase_rad - np.pi / 2),
        "hob_spindle_float_um": np.pi / 2 + hob.hand * (edge_rad - phase_rad + np.pi / 2),
        "hob_eccentricity_um": hob.hand * (edge_rad - phase_rad),
        "hob_wobble_um": hob.hand * (edge_rad - phase_rad) + np.pi,
    }.get(name, phase_rad)
    return np.array([np.cos(phase_rad), np.sin(phase_rad)])
