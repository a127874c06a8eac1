"""The pair's dimensions and each chain's figures, for a result's details."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.errors.draws import draw_together
from twin.geometry.cone import Cone
from twin.inspection.flanks import Flanks
from twin.inspection.traces import spread
from twin.machines.change_gears.choice import Mounted
from twin.machines.trains.interval import interval_bounds
from twin.machines.trains.report import gear_ranking, ratio_details
from twin.machines.trains.train import Train
from twin.processes.bevel.effects import RATIO_ERROR, Effects
from twin.processes.bevel.gearing import index_turns, roll_um_per_ppm, wanted_ratios
from twin.processes.bevel.probing import PROFILE_POINTS
from twin.processes.bevel.specs import GENERATING, INDEXING, BevelJob

# A prime, as the lattice needs.
CHAIN_PARTS = 251
PHASES_RAD = np.arange(4) * math.pi / 4


def dimensions(job: BevelJob, cone: Cone) -> dict[str, Any]:
    return {
        "mean_normal_module_mm": cone.normal_module_mm,
        "crown_gear_teeth": cone.crown_teeth,
        "pitch_angle_deg": math.degrees(cone.pitch_angle),
        "mate_pitch_angle_deg": math.degrees(cone.mate_pitch_angle),
        "mean_cone_distance_mm": cone.distance_mm,
        "mean_pitch_diameter_mm": 2 * cone.radius_mm,
        "outer_pitch_diameter_mm": cone.outer_diameter_mm,
        "roll_ratio": cone.roll_ratio,
        "cradle_roll_deg": math.degrees(cone.cradle_roll_rad(job.tool.diameter_mm / 2)),
    }


def chain_details(job: BevelJob, trains: Mapping[str, Train], mounted: Mounted, effects: Effects) -> dict[str, Any]:
    machine, cone = job.machine, effects.probing.cone
    cutter_radius_mm = job.tool.diameter_mm / 2
    wanted = wanted_ratios(machine, cone)
    swing_deg = machine.cradle_swing_deg or math.degrees(cone.cradle_roll_rad(cutter_radius_mm))
    effects_um = _wave_effects_um(effects)
    predicted_um = _from_the_chains_um(effects)
    chains: dict[str, dict[str, Any]] = {}
    for name, stroke_turns, ranked_by, predicted in (
        (INDEXING, index_turns(machine), "total_pitch", "single_pitch"),
        (GENERATING, swing_deg / 360, "profile_total", "profile_total"),
    ):
        train = trains[name]
        slot = next((slot for slot in train.slots if name == INDEXING or slot not in trains[INDEXING].slots), "")
        chains[name] = (
            ratio_details(train, wanted[name])
            | interval_bounds(machine, train, stroke_turns, cone.radius_mm)
            | {
                "change_gears": mounted.details.get(slot),
                "predicted_um": predicted_um[predicted],
                "predicted_characteristic": predicted,
                "ranked_by": ranked_by,
                "gears": gear_ranking(train, effects.waves, effects_um[name].tolist()),
            }
        )
    error_ppm = chains[GENERATING]["ratio_error_ppm"]
    chains[GENERATING] |= {
        "ratio_error_profile_um": error_ppm * roll_um_per_ppm(cone, cone.profile_roll_rad),
        "ratio_error_lengthwise_um": error_ppm * roll_um_per_ppm(cone, cone.face_roll_rad(cutter_radius_mm)),
    }
    return chains


def _wave_effects_um(effects: Effects) -> dict[str, Floats]:
    """The range that a unit of each wave leaves in pitch and in profile: the root mean square over its phases."""
    if not effects.waves:
        return dict.fromkeys((INDEXING, GENERATING), np.empty(0))
    cone = effects.probing.cone
    phases = np.array([np.cos(PHASES_RAD), np.sin(PHASES_RAD)])
    deviations_um = np.stack([effects.influences[wave.term.name] @ phases for wave in effects.waves], axis=1)
    shape = deviations_um.shape[1:]
    ranges_um = {
        INDEXING: spread(deviations_um[: 2 * cone.teeth].reshape(cone.teeth, 2, *shape)) / cone.normal_share,
        GENERATING: spread(deviations_um[2 * cone.teeth :].reshape(PROFILE_POINTS, -1, *shape)),
    }
    return {name: np.sqrt((found.max(axis=0) ** 2).mean(axis=1)) for name, found in ranges_um.items()}


def _from_the_chains_um(effects: Effects) -> dict[str, float]:
    """The mean of each characteristic where the chains are the only source of error."""
    names = {RATIO_ERROR, *(wave.term.name for wave in effects.waves)}
    draws = {term.name: np.zeros((term.rows, CHAIN_PARTS), dtype=np.float32) for term in effects.terms} | draw_together(
        [term for term in effects.terms if term.name in names], CHAIN_PARTS
    )
    figures_um = Flanks(effects.probing.gauges, effects.make(draws)).characteristics_um()
    return {name: round(float(values_um.mean()), 3) for name, values_um in figures_um.items()}
