"""The static load that a roller screw can carry."""

from twin.parts.roller_screw import RollerScrewPart
from twin.processes.process import Process
from twin.processes.roller_screw.predict import RollerScrewSetup, predict

PROCESS = Process("roller_screw", "1", None, None, RollerScrewPart, RollerScrewSetup, predict)
