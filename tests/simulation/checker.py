"""Measures a cut gear as a gear checker does. Every result is in µm."""

import numpy as np

SIDES = np.array([1, -1])
TRACE_POINTS, POINTS_PER_FEED = 241, 9
CRESTS_FOLLOWED = 4
HALVINGS = 4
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
    return np.array([*pitch_and_runout_um(cut), *profile_um(cut), *helix_um(cut)])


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


def profile_um(cut):
    gear = cut.gear
    sin = np.sin(gear.transverse_angle_rad)
    start_mm = gear.radius_mm * sin - (1 - gear.shift) * gear.module_mm / sin
    tip_mm = np.sqrt(gear.tip_radius_mm**2 - gear.base_radius_mm**2)

    def probe_um(share):
        return _traces_um(cut, np.hypot(gear.base_radius_mm, start_mm + share * (tip_mm - start_mm)), 0.0)

    return evaluate_um(probe_um, 0, PROFILE_EVALUATED, TRACE_POINTS)


def helix_um(cut):
    gear = cut.gear
    margin = min(0.05, gear.module_mm / gear.face_width_mm)
    points = max(TRACE_POINTS, round(POINTS_PER_FEED * gear.face_width_mm / cut.hobber.feed_mm))
    return evaluate_um(
        lambda share: _traces_um(cut, gear.radius_mm, (share - 0.5) * gear.face_width_mm), margin, 1 - margin, points
    )


def evaluate_um(probe_um, first, last, points):
    """Total, form and slope. `probe_um` gives a row for each measured flank, at shares of the full length."""
    share, step = np.linspace(first, last, points, retstep=True)
    traces_um = probe_um(share)
    # The two end points each stand for half a step.
    weights = np.sqrt(np.r_[0.5, np.ones(points - 2), 0.5])
    slope_um = np.polyfit(share, traces_um.T, 1, w=weights)[0][:, None]
    spreads_um = []
    for rise_um in (0, slope_um):
        levelled_um = traces_um - rise_um * share
        # A crest is a sharp corner, which falls between the points. The highest are closed in on.
        padded_um = np.pad(levelled_um, ((0, 0), (1, 1)), constant_values=-np.inf)
        is_crest = (levelled_um >= padded_um[:, :-2]) & (levelled_um >= padded_um[:, 2:])
        highest = np.argsort(np.where(is_crest, levelled_um, -np.inf))[:, -CRESTS_FOLLOWED:]
        at, crests_um = share[highest], np.take_along_axis(levelled_um, highest, axis=1)
        for halving in range(1, HALVINGS + 1):
            for tried in np.clip([at - step / 2**halving, at + step / 2**halving], first, last):
                tried_um = probe_um(tried) - rise_um * tried
                at, crests_um = np.where(tried_um > crests_um, tried, at), np.maximum(tried_um, crests_um)
        spreads_um.append((crests_um.max(axis=1) - levelled_um.min(axis=1)).max())
    return *spreads_um, np.abs(slope_um).max()


def _traces_um(cut, radius_mm, height_mm):
    tooth = np.repeat(np.rint(np.arange(3) * cut.gear.teeth / 3), 2)[:, None]
    side = np.tile(SIDES, 3)[:, None]
    # Tooth k stands between gaps k and k + 1.
    points = cut.gear.flank_points(tooth + (side < 0), side, radius_mm, height_mm)
    return cut.stock_um(points).reshape(len(side), -1)
