"""The static load that a roller screw can carry."""

from twin.processes.process import Process
from twin.processes.roller_screw.model import RollerScrewPart, RollerScrewSetup, predict

PROCESS = Process("roller_screw", "1", None, None, RollerScrewPart, RollerScrewSetup, predict)
