"""Turning a worm on a lathe with a pair of straight edges."""

from twin.processes.process import Process
from twin.processes.threading.model import predict
from twin.processes.threading.specs import Lathe, ThreadingSetup, ThreadingTool, Worm

PROCESS = Process(
    name="threading",
    model_version="1",
    machine=Lathe,
    tool=ThreadingTool,
    part=Worm,
    setup=ThreadingSetup,
    predict=predict,
)
