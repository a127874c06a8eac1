"""Jobs for the worm of Kelemen and Máté, faultless but for the errors that a test gives."""

from twin.processes.threading.specs import Lathe, ThreadingSetup, ThreadingTool

PAPERS_WORM = {
    "kind": "worm",
    "normal_module_mm": 5,
    "starts": 1,
    "lead_angle_deg": 4,
    "normal_pressure_angle_deg": 20,
    "threaded_length_mm": 100,
    "addendum_factor": 1,
    "dedendum_factor": 1.25,
}


def job(errors=None, machine=None, **part):
    def owned_by(owner):
        return {source.name: errors[source.name] for source in owner.SOURCES if source.name in (errors or {})}

    return {
        "assume": "perfect",
        "machine": {"kind": "lathe", "errors": owned_by(Lathe)} | (machine or {}),
        "tool": {"kind": "threading_tool", "errors": owned_by(ThreadingTool)},
        "part": PAPERS_WORM | part,
        "setup": {"errors": owned_by(ThreadingSetup)},
    }
