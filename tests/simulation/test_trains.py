"""Expected values come from turning the train step by step, which shares no code with the model."""

import numpy as np
import pytest

from tests.chains.rigs import gear, rig
from tests.simulation.turning_a_train import Wheel, in_line, sun_to_carrier
from tests.thorough import quick_and_thorough
from twin.base.options import JobOptions
from twin.machines.trains.train import lay_out
from twin.machines.trains.waves import train_waves

GEARS = {
    "pinion": gear(24, "A"),
    "idler": gear(35),
    "wheel": gear(40, "B"),
    "sun": gear(31, "B"),
    "planet": gear(17),
    "ring": gear(65, "held", "internal"),
    "worm": gear(1, "C", "worm", 4),
    "table": gear(60, "D", "worm_wheel", 4),
}
STEPS = [["pinion", "idler", "wheel"], {"through": "stage", "to_shaft": "C"}, ["worm", "table"]]
STAGE = {"stage": {"gears": ["sun", "planet", "ring"], "carrier_shaft": "C"}}
RATIO = 24 / 40 * 31 / 96 / 60
SOURCES = [f"{name}_per_{each}_um" for name in GEARS for each in ("turn", "tooth")]
TABLE_RADIUS_UM = 120_000


def turned_um(errors, table_rad, phases_rad):
    wheels = [
        Wheel(
            spec["teeth"],
            spec["module_mm"],
            *(errors.get(f"{name}_per_{each}_um", 0) for each in ("turn", "tooth")),
            phases,
        )
        for (name, spec), phases in zip(GEARS.items(), phases_rad, strict=True)
    ]
    reached_rad = in_line(wheels[6:], sun_to_carrier(wheels[3:6], in_line(wheels[:3], table_rad / RATIO)))
    return TABLE_RADIUS_UM * (reached_rad - table_rad)


def modelled_um(errors, table_rad, phases_rad):
    machine = rig(GEARS, STEPS, differentials=STAGE, errors=errors)
    waves = train_waves(machine, [lay_out(machine, "main", {})], JobOptions(assume="perfect"))
    return TABLE_RADIUS_UM * sum(
        wave.term.size.value * wave.influence_rad({"main": table_rad}) @ np.array([np.cos(phase), np.sin(phase)])
        for wave, phase in zip(waves, phases_rad, strict=True)
    )


@pytest.mark.parametrize("source", SOURCES)
def test_each_gear_error_alone_has_the_simulated_range_and_order(source):
    table_rad = np.linspace(0, 2 * np.pi, 1 << 15, endpoint=False)
    model_um = modelled_um({source: 20}, table_rad, np.zeros(16))
    cut_um = turned_um({source: 20}, table_rad, np.zeros((8, 2)))
    assert np.ptp(model_um) == pytest.approx(np.ptp(cut_um), rel=0.01)
    model_order, cut_order = (np.abs(np.fft.rfft(trace - trace.mean())).argmax() for trace in (model_um, cut_um))
    assert model_order == cut_order


@pytest.mark.parametrize("seed", quick_and_thorough(range(3), quick=1))
def test_pitch_of_seeded_mixes_at_the_index_positions(seed):
    generator = np.random.default_rng(seed)
    errors = {source: generator.uniform(0, 30) for source in SOURCES}
    index_rad = 2 * np.pi * np.arange(teeth := int(generator.integers(13, 50)))[:, None] / teeth
    cut_um = turned_um(errors, index_rad, generator.uniform(0, 2 * np.pi, (8, 2, 3000)))
    model_um = modelled_um(errors, index_rad[:, 0], generator.uniform(0, 2 * np.pi, (16, 3000)))
    for figure in (lambda um: np.ptp(um, axis=0), lambda um: np.abs(um - np.roll(um, 1, axis=0)).max(axis=0)):
        assert figure(model_um).mean() == pytest.approx(figure(cut_um).mean(), rel=0.05)
