"""Turning a worm on a lathe with a pair of straight edges."""

from twin.parts.worm import Worm
from twin.processes.process import Process, deferred
from twin.processes.threading.specs import Lathe, ThreadingSetup, ThreadingTool
from twin.processes.threading.train import change_gear_needs

PROCESS = Process(
    name="threading",
    model_version="2",
    machine=Lathe,
    tool=ThreadingTool,
    part=Worm,
    setup=ThreadingSetup,
    predict=deferred(f"{__name__}.predict", "predict"),
    change_gear_needs=change_gear_needs,
)
