"""Shaping jobs for tests."""

from math import cos, radians


def shaping_job(teeth, cutter_teeth, *, module=2, shift=0.0, cutter_shift=0.0, helix_deg=0, feed=0.1, **more):
    """A faultless shaper and a sharp cutter with an addendum of 1.25 modules. Negative `teeth` make a ring."""
    rack = {"normal_module_mm": module, "normal_pressure_angle_deg": 20}
    tip_mm = module * (cutter_teeth / cos(radians(helix_deg)) + 2 * (1.25 + cutter_shift))
    tool = {"teeth": cutter_teeth, "profile_shift": cutter_shift, "tip_diameter_mm": tip_mm, "tip_radius_mm": 0}
    part = {"teeth": abs(teeth), "internal": teeth < 0, "face_width_mm": 20, "profile_shift": shift}
    if helix_deg:
        part |= {"helix_angle_deg": abs(helix_deg), "hand": "right" if helix_deg > 0 else "left"}
    job = {
        "machine": {"kind": "shaper"},
        "tool": {"kind": "shaper_cutter", **rack, **tool},
        "part": {"kind": "cylindrical_gear", **rack, **part, "tolerance": {"standard": "ISO 1328-1:2013", "class": 9}},
        "setup": {"rotary_feed_mm_per_stroke": feed},
    }
    pieces = {role: fields | more.pop(role, {}) for role, fields in job.items()}
    given = {
        role: {name: value for name, value in fields.items() if value is not None} for role, fields in pieces.items()
    }
    return {"assume": "perfect", **given, **more}
