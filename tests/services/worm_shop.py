"""A worm whose profile depends on its tool's edge alone.

The edge's form passes to the flank one to one (Kelemen and Máté), and every other error is zero.
So against a limit of 20 µm, an edge of 5 ± 1 µm passes and one of 30 ± 1 µm fails.
"""

LATHE = {"name": "lathe-1", "kind": "lathe", "leadscrew_pitch_mm": 6}
INSERT = {"name": "insert-1", "kind": "threading_tool"}
WORM = {
    "name": "worm-5",
    "kind": "worm",
    "flank": "ZI",
    "normal_module_mm": 5,
    "starts": 1,
    "lead_angle_deg": 4,
    "normal_pressure_angle_deg": 20,
    "threaded_length_mm": 100,
    "tolerance": {"limits": {"profile_total": 20}},
}
ASSETS = {"machine": LATHE, "tool": INSERT, "part": WORM}
JOB = {"assume": "perfect", "machine": "lathe-1", "tool": "insert-1", "part": "worm-5"}


def edge(value, measured_at="2024-03-01T08:00:00Z", **more):
    return {"tool": "insert-1", "quantity": "edge_form_um", "value": value, "sd": 1, "measured_at": measured_at} | more
