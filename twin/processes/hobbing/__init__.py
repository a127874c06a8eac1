"""Hobbing a spur or helical gear."""

from twin.machines.hob.specs import Hob
from twin.machines.hobber.specs import Hobber
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.hobbing.cutting import feed_range
from twin.processes.hobbing.outlines import OUTLINES
from twin.processes.hobbing.predict import predict
from twin.processes.hobbing.specs import HobbingSetup
from twin.processes.hobbing.trains import change_gear_needs
from twin.processes.process import Feed, Process

PROCESS = Process(
    "hobbing",
    "2",
    Hobber,
    Hob,
    CylindricalGear,
    HobbingSetup,
    predict,
    change_gear_needs,
    OUTLINES,
    feed_range,
    Feed("feed_mm_per_rev", 1.5, "mm/rev"),
)
