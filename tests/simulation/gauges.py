"""Gauges a cut gear as a shop does: by rolling it with a master rack, and by its span. Every result is in µm.

`python -m tests.simulation.gauges` prints how much higher the model reads: least, 5 %, median, 95 % and most.
"""

import numpy as np

from tests.simulation.checker import PROFILE_EVALUATED, SIDES
from tests.simulation.hobbing import ALL, FEW, applies, draws_of, make_cut
from tests.simulation.jobs import FEEDS_MM, GEARS, SOURCES
from twin.processes.registry import parse_job, predict

STEPS_PER_PITCH = 12
GAUGED = ("adjacent_pitch", "thickness", "span_variation", "radial_composite_total", "radial_composite_tooth")


def gauge(cut):
    return dict(zip(GAUGED, (*pitch_and_thickness_um(cut), span_variation_um(cut), *roll_test_um(cut)), strict=True))


def pitch_and_thickness_um(cut):
    gear = cut.gear
    points = gear.flank_points(np.arange(gear.teeth), SIDES[:, None], gear.radius_mm, 0.0, along_circle=True)
    stock_um = cut.stock_um(points).reshape(2, -1)
    bends_um = np.roll(stock_um, 1, axis=1) - 2 * stock_um + np.roll(stock_um, -1, axis=1)
    return np.abs(bends_um).max(), stock_um.sum(axis=0).mean() * np.cos(gear.helix_rad)


def span_variation_um(cut):
    """Over the handbook's number of teeth, with the anvils on one base tangent."""
    gear, gap = cut.gear, np.arange(cut.gear.teeth)
    involute = np.tan(gear.transverse_angle_rad) - gear.transverse_angle_rad
    half_tooth_rad = (np.pi / 2 + 2 * gear.shift * np.tan(gear.normal_angle_rad)) / gear.teeth + involute
    teeth = round(gear.teeth * gear.transverse_angle_rad / np.pi + 0.5)
    radius_mm = gear.base_radius_mm * np.hypot(1, half_tooth_rad + (teeth - 1) * np.pi / gear.teeth)
    stock_um = cut.stock_um(gear.flank_points(np.array([gap, gap + teeth]), SIDES[:, None], radius_mm, 0.0))
    base_helix_rad = np.arcsin(np.sin(gear.helix_rad) * np.cos(gear.normal_angle_rad))
    return np.ptp(stock_um.reshape(2, -1).sum(axis=0)) * np.cos(base_helix_rad)


def roll_test_um(cut):
    """Total and tooth to tooth, with a thin rack at mid-face that rests on the highest point of each side."""
    gear, sin = cut.gear, np.sin(cut.gear.transverse_angle_rad)
    lowest_mm = gear.radius_mm * sin - (1 - gear.shift) * gear.module_mm / sin
    highest_mm = lowest_mm + PROFILE_EVALUATED * (np.sqrt(gear.tip_radius_mm**2 - gear.base_radius_mm**2) - lowest_mm)
    step = np.arange(gear.teeth * STEPS_PER_PITCH)
    gap = step[:, None] // STEPS_PER_PITCH + np.arange(-3, 5)
    from_centres_rad = 2 * np.pi * (gap - step[:, None] / STEPS_PER_PITCH) / gear.teeth
    half_gap_rad = (np.pi / 2 - 2 * gear.shift * np.tan(gear.normal_angle_rad)) / gear.teeth
    rise_um = np.zeros(len(step))
    for side in SIDES:
        roll_mm = gear.radius_mm * sin - gear.base_radius_mm * (half_gap_rad + side * from_centres_rad)
        touches = (roll_mm >= lowest_mm) & (roll_mm <= highest_mm)
        stock_um = np.full(gap.shape, -np.inf)
        radius_mm = np.hypot(gear.base_radius_mm, roll_mm[touches])
        stock_um[touches] = cut.stock_um(gear.flank_points(gap[touches] % gear.teeth, side, radius_mm, 0.0))
        rise_um += stock_um.max(axis=1) / (2 * sin)
    within_a_pitch_um = np.array([np.roll(rise_um, ahead) for ahead in range(STEPS_PER_PITCH + 1)])
    return np.ptp(rise_um), np.ptp(within_a_pitch_um, axis=0).max()


def compare(gear, feed_mm, row, seed=0):
    """The model's figures and the gauged ones, by name."""
    job, cut = make_cut(gear, feed_mm, row, seed)
    job["part"]["thickness"] = {"allowance_um": {"min": -20, "max": 20}}
    scatter = predict(parse_job(job)).scatter
    found = scatter.flanks(draws_of(cut, scatter)).characteristics_um()
    return {name: float(found[name][0]) for name in GAUGED}, gauge(cut)


if __name__ == "__main__":
    rows = [*((name, 0) for name in SOURCES), *((mix, seed) for mix in (FEW, ALL) for seed in range(3))]
    for feed, feed_mm in FEEDS_MM.items():
        pairs = [compare(gear, feed_mm, row, seed) for gear in GEARS for row, seed in rows if applies(gear, row)]
        for name in GAUGED:
            high_um = [model[name] - cut[name] for model, cut in pairs]
            print(f"{feed} feed, {len(pairs)} gears, {name}:", np.percentile(high_um, [0, 5, 50, 95, 100]).round(1))
