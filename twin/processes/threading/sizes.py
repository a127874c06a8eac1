"""The sizes of a turned worm that scatter: the thread's thickness and the root diameter."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws, Term
from twin.geometry.turned_thread import Thread
from twin.inspection.characteristics import ROOT_DIAMETER, THICKNESS, Characteristic
from twin.inspection.flanks import LEFT, RIGHT, Gauge, Points
from twin.inspection.sizes import MeanThickness, Root
from twin.processes.prediction import Scatter, nominal_sizes

SIZE_SOURCES = ("depth_um", "edge_wear_um")


def with_sizes(
    scatter: Scatter, thread: Thread, nominal: Mapping[Characteristic, float], terms: Mapping[str, Term]
) -> Scatter:
    """Adds two rows: each flank's mean extra material along the axis, and that on the root. `terms` go by source name.

    The tool is set to size on the reference cylinder at mid-length, so the other errors leave the mean as it is.
    """
    if not nominal:
        return scatter

    def make(draws: Draws) -> Floats:
        depth_um, wear_um = (draws[terms[name].name] for name in SIZE_SOURCES)
        axial_um = wear_um / math.cos(thread.edge_angle_rad) - depth_um * thread.flank.slope
        return np.vstack([scatter.make(draws), axial_um, wear_um - depth_um], dtype=np.float32)

    right, left = (Points(slice(-2, -1), 1, side) for side in (RIGHT, LEFT))
    gauges: dict[Characteristic, Gauge] = {
        THICKNESS: MeanThickness(right, left, math.cos(thread.lead_angle_rad)),
        ROOT_DIAMETER: Root(-1),
    }
    return replace(
        scatter, make=make, gauges=[*scatter.gauges, *map(gauges.__getitem__, nominal)], nominal=nominal_sizes(nominal)
    )
