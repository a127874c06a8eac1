"""Shaping an external or internal gear, spur or helical, with a pinion cutter."""

from twin.parts.gear.drawing import CylindricalGear
from twin.processes.process import Feed, Process, deferred
from twin.processes.shaping.cutting import feed_range
from twin.processes.shaping.outlines import OUTLINES
from twin.processes.shaping.specs import Shaper, ShaperCutter, ShapingSetup

PROCESS = Process(
    "shaping",
    "1",
    Shaper,
    ShaperCutter,
    CylindricalGear,
    ShapingSetup,
    deferred(f"{__name__}.predict", "predict"),
    outlines=OUTLINES,
    feed_range=feed_range,
    usual_feed=Feed("rotary_feed_mm_per_stroke", 0.2, "mm per stroke"),
)
