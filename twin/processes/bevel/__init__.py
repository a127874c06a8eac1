"""Generating a spiral bevel gear with a face mill, one tooth gap at a time."""

from twin.parts.bevel_gear import SpiralBevelGear
from twin.processes.bevel.gearing import change_gear_needs
from twin.processes.bevel.specs import BevelGenerator, BevelSetup, FaceMill
from twin.processes.process import Process, deferred

PROCESS = Process(
    name="bevel_generating",
    model_version="2",
    machine=BevelGenerator,
    tool=FaceMill,
    part=SpiralBevelGear,
    setup=BevelSetup,
    predict=deferred(f"{__name__}.predict", "predict"),
    change_gear_needs=change_gear_needs,
)
