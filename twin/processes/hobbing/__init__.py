"""Hobbing a spur or helical gear."""

from twin.processes.hobbing.predict import predict
from twin.processes.hobbing.specs import CylindricalGear, Hob, Hobber, HobbingSetup
from twin.processes.hobbing.trains import change_gear_needs
from twin.processes.process import Process

PROCESS = Process("hobbing", "1", Hobber, Hob, CylindricalGear, HobbingSetup, predict, change_gear_needs)
