"""Measures a cut gear as a gear checker does. Every result is in µm."""

import numpy as np

SIDES = np.array([1, -1])
TRACE_POINTS = 161
PROFILE_EVALUATED = 0.95
CHARACTERISTICS = (
    "single_pitch",
    "total_pitch",
    "runout",
    "profile_total",
    "profile_form",
    "profile_slope",
    "helix_total",
    "helix_form",
    "helix_slope",
)


def measure(cut):
    """The worst flank's magnitude of each characteristic, in the order of CHARACTERISTICS."""
    return np.array([*pitch_and_runout_um(cut), *evaluate_um(*profiles(cut)), *evaluate_um(*helices(cut))])


def pitch_and_runout_um(cut):
    gear = cut.gear
    gap = np.arange(gear.teeth)
    points = gear.flank_points(gap, SIDES[:, None], gear.radius_mm, 0.0, along_circle=True)
    stock_um = cut.stock_um(points).reshape(2, -1)
    single_um = np.abs(stock_um - np.roll(stock_um, 1, axis=1)).max()

    # A ball that touches both pitch points moves with each flank along that flank's normal.
    normals = gear.flank_points(0, SIDES, gear.radius_mm, 0.0).outward()[:2].T
    radial_um, _ = np.linalg.solve(normals, stock_um * np.cos(gear.transverse_angle_rad))
    return single_um, np.ptp(stock_um, axis=1).max(), np.ptp(radial_um)


def profiles(cut):
    """Positions as shares of the full roll length, and a trace for each measured flank."""
    gear = cut.gear
    sin = np.sin(gear.transverse_angle_rad)
    start_mm = gear.radius_mm * sin - (1 - gear.shift) * gear.module_mm / sin
    tip_mm = np.sqrt(gear.tip_radius_mm**2 - gear.base_radius_mm**2)
    share = np.linspace(0, PROFILE_EVALUATED, TRACE_POINTS)
    return share, _traces_um(cut, np.hypot(gear.base_radius_mm, start_mm + share * (tip_mm - start_mm)), 0.0)


def helices(cut):
    """Positions as shares of the face width, and a trace for each measured flank."""
    gear = cut.gear
    margin = min(0.05, gear.module_mm / gear.face_width_mm)
    share = np.linspace(margin, 1 - margin, TRACE_POINTS)
    return share, _traces_um(cut, gear.radius_mm, (share - 0.5) * gear.face_width_mm)


def evaluate_um(share, traces_um):
    """Total, form and slope."""
    slope_um, intercept_um = np.polyfit(share, traces_um.T, 1)
    about_line_um = traces_um - np.outer(slope_um, share) - intercept_um[:, None]
    return np.ptp(traces_um, axis=1).max(), np.ptp(about_line_um, axis=1).max(), np.abs(slope_um).max()


def _traces_um(cut, radius_mm, height_mm):
    tooth = np.rint(np.arange(3) * cut.gear.teeth / 3)[:, None, None]
    side = SIDES[:, None]
    # Tooth k stands between gaps k and k + 1.
    points = cut.gear.flank_points(tooth + (side < 0), side, radius_mm, height_mm)
    return cut.stock_um(points).reshape(-1, TRACE_POINTS)
