"""Hobbing a worm wheel."""

from twin.machines.hobber.specs import Hobber
from twin.parts.worm_wheel import Wheel
from twin.processes.process import Process, deferred
from twin.processes.wheel_hobbing.outlines import OUTLINES
from twin.processes.wheel_hobbing.specs import WheelHob, WheelSetup

PROCESS = Process(
    "wheel_hobbing",
    "2",
    Hobber,
    WheelHob,
    Wheel,
    WheelSetup,
    deferred(f"{__name__}.predict", "predict"),
    deferred(f"{__name__}.predict", "change_gear_needs"),
    OUTLINES,
)
