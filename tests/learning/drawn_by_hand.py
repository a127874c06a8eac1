"""Printouts of a spur gear from closed forms, which share nothing with the model or the cutting simulation."""

import numpy as np

from twin.inspection.report import Report

TEETH, MODULE_MM, FACE_MM = 60, 2, 40
PRESSURE_RAD, RADIUS_MM = np.radians(20), TEETH * MODULE_MM / 2
BASE_MM = RADIUS_MM * np.cos(PRESSURE_RAD)
UM_PER_ARCSEC = 1000 * BASE_MM * np.radians(1 / 3600)


def spur_job(machine=None, feed_mm=0.6, **part):
    rack = {"normal_module_mm": MODULE_MM, "normal_pressure_angle_deg": 20}
    drawn = {"teeth": TEETH, "face_width_mm": FACE_MM, "tolerance": {"standard": "ISO 1328-1:2013", "class": 8}}
    return {
        "machine": machine or {"kind": "hobber", "index_wheel_teeth": 96},
        "tool": {"kind": "hob", **rack, "gashes": 14, "tip_diameter_mm": 70, "accuracy_class": "A"},
        "part": {"kind": "cylindrical_gear", **rack, **drawn, **part},
        "setup": {"feed_mm_per_rev": feed_mm},
    }


def drawn(seed, *, waves=(), eccentricity_um=0, lean_um=0, taper_um=0, bow_um=0, slope_um=0, **probed):
    """`waves` are the table's, each an order and arcseconds peak to peak. The rest is over a whole trace.

    A positive lean is that of a right-hand helix, and a positive taper is thicker at the upper face.
    """
    rng = np.random.default_rng(seed)
    blank_rad, *phases_rad = rng.uniform(0, 2 * np.pi, 1 + len(waves))
    pitch_roll_mm = RADIUS_MM * np.sin(PRESSURE_RAD)

    def stock_um(ahead, tooth, roll_mm, height):
        """`ahead` is 1 on the left flanks, which face the direction of counting."""
        angle_rad = 2 * np.pi * (tooth - 1 + ahead / 4) / TEETH - ahead * (roll_mm - pitch_roll_mm) / BASE_MM
        turned_um = sum(
            UM_PER_ARCSEC * arcsec / 2 * np.sin(order * angle_rad + phase_rad)
            for (order, arcsec), phase_rad in zip(waves, phases_rad, strict=True)
        )
        blank_um = eccentricity_um * ahead * np.sin(angle_rad - ahead * PRESSURE_RAD + blank_rad)
        along_um = (ahead * lean_um + taper_um) * height + bow_um * 4 * height**2
        exact_um = ahead * turned_um + blank_um + along_um + slope_um * (roll_mm - pitch_roll_mm) / 10
        return exact_um + rng.normal(0, 0.3, np.shape(exact_um))

    rolls_mm, heights = np.linspace(15, 25, 48), np.linspace(-0.45, 0.45, 60)
    tables, traces = {}, []
    for flank in probed.get("flanks", ("left", "right")):
        ahead = 1 if flank == "left" else -1
        normal_um = stock_um(ahead, np.arange(1, TEETH + 1), pitch_roll_mm, 0)
        tables[flank] = list(ahead * normal_um / np.cos(PRESSURE_RAD))
        for tooth in probed.get("traced", (1, 16, 31, 46)):
            for kind, along_mm, trace_um in (
                ("profile", rolls_mm, stock_um(ahead, tooth, rolls_mm, 0)),
                ("helix", FACE_MM * (heights + 0.5), stock_um(ahead, tooth, pitch_roll_mm, heights)),
            ):
                line = {"positions_mm": list(along_mm), "deviations_um": list(trace_um)}
                traces.append({"kind": kind, "flank": flank, "tooth": tooth, **line})
    return Report(piece=f"P{seed}", pitch_um=tables, traces=traces)
