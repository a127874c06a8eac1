"""Error sources from figures alone. True sizes are those of the cutting simulation, or follow from a closed form."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

import twin.processes
from tests.learning.figure_shops import is_held, is_machine_blamed, learned_in, signed_figures, worst_figures
from tests.learning.figured import checked, hobbing_job, model_of, pieces_of, taught, with_sizes
from tests.simulation.shops import Shop
from tests.thorough import quick_and_thorough
from twin.inspection.report import Report
from twin.learning.figures import learn_from_figures
from twin.learning.figures.pieces import MOST_PIECES

JOB = hobbing_job()
SCRAP = [{"Fp": um} for um in (171, 176, 168, 181, 174, 179)]
TABLE = "machine.errors.table_error_arcsec"
TANGENTIAL, RADIAL = (f"machine.errors.slide_{way}_um_per_m" for way in ("tangential", "radial"))


def learned_from(figures, job=JOB, **placed):
    return learn_from_figures(pieces_of(job, figures, **placed), model_of(job))


def arcsec_of(total_pitch_um, radius_mm):
    return math.degrees(total_pitch_um / 1000 / radius_mm) * 3600


def test_six_scrapped_pieces_point_to_the_table_and_reach_another_part():
    learned = learned_from(SCRAP)
    assert list(learned) == [TABLE]
    assert is_held(learned[TABLE], arcsec_of(175, 70.5))
    assert learned[TABLE].learned.pieces == 6
    other = checked(with_sizes(hobbing_job(teeth=80), learned))
    assert other.verdict == "fail"
    assert other.characteristics["total_pitch"].expected == pytest.approx(175 * 80 / 47, rel=0.15)


def test_the_same_pieces_teach_the_same():
    assert learned_from(SCRAP) == learned_from(SCRAP)


def test_pieces_from_before_a_repair_say_nothing_of_today():
    pieces = pieces_of(JOB, SCRAP, spans={TABLE: "before the repair"})
    assert checked(taught(JOB, pieces)).verdict == "pass"


def test_pieces_of_two_parts_share_the_machine():
    large = hobbing_job(teeth=94)
    pieces = pieces_of(JOB, [{"Fp": 100, "Fr": 15}] * 2) + pieces_of(large, [{"Fp": 200, "Fr": 15}] * 2)
    size = learn_from_figures(pieces, model_of(JOB))[TABLE]
    assert is_held(size, arcsec_of(100, 70.5))
    assert size.learned.pieces == 4


def test_many_parts_leave_alone_what_their_figures_do_not_show():
    jobs = [hobbing_job(teeth=teeth) for teeth in (47, 60, 75, 94)]
    pieces = [each for job in jobs for each in pieces_of(job, [{"Fp": 3 * job["part"]["teeth"], "Fr": 17}] * 3)]
    assert list(learn_from_figures(pieces, model_of(JOB))) == [TABLE]


def test_only_the_newest_pieces_count():
    newest = [{"Fp": 20}] * MOST_PIECES
    assert learned_from(newest + SCRAP * 10) == learned_from(newest)


@pytest.mark.parametrize("figures", [[], [{}], [{"fpx": 9}], [{"ffb": 60}] * 4])
def test_figures_that_no_source_can_give_teach_nothing(figures):
    assert learned_from(figures) == {}


def test_signs_by_flank_tell_a_leaning_helix_from_a_taper():
    def slopes(left_um, right_um):
        sides = (("left", left_um), ("right", right_um))
        rows = [{"characteristic": "helix_slope", "flank": flank, "value_um": um} for flank, um in sides]
        return [Report(figures=rows * 3)] * 4

    lean, taper = learned_from(slopes(6, -6)), learned_from(slopes(3, 3))
    assert is_held(lean[TANGENTIAL], math.copysign(6 / 0.030 / math.cos(math.radians(20)), lean[TANGENTIAL].value))
    assert is_held(taper[RADIAL], math.copysign(3 / 0.030 / math.sin(math.radians(20)), taper[RADIAL].value))
    assert lean[TANGENTIAL].sd < 40
    assert is_held(taper[TANGENTIAL], 0)


def test_sources_that_give_the_same_slope_stay_uncertain_together():
    learned = learned_from([{"fHa_left": [20, 21, 19], "fHa_right": [19, 22, 20]}] * 3)
    tied = [size for size in learned.values() if size.learned.loadings]
    assert len(tied) >= 2
    assert len({size.learned.fit for size in tied}) == 1
    for size in tied:
        assert np.linalg.norm(size.learned.loadings) == pytest.approx(size.sd, rel=0.01)


@pytest.mark.parametrize("seed", quick_and_thorough(range(6), quick=1))
def test_a_sound_machine_is_not_blamed_for_badly_centred_blanks(seed):
    shop = Shop.random(seed, fault="blank_eccentricity_um")
    assert not is_machine_blamed(shop, learned_in(shop, signed_figures))


@pytest.mark.thorough
@pytest.mark.parametrize("figures", [worst_figures, signed_figures])
def test_the_intervals_hold_the_simulated_sizes(figures):
    held = [is_held(*found) for seed in range(15) for found in learned_in(Shop.random(seed), figures).values()]
    assert len(held) >= 20
    assert np.mean(held) >= 0.85


@pytest.mark.parametrize(
    ("example", "name"),
    [
        ("threading/examples/turned-worm", "lead"),
        ("bevel/examples/spiral-bevel", "total_pitch"),
        ("wheel_hobbing/examples/published-worm-wheel", "total_pitch"),
    ],
)
def test_every_process_comes_to_predict_what_its_pieces_show(example, name):
    job = tomllib.loads(Path(twin.processes.__file__).parent.joinpath(f"{example}.toml").read_text())
    job = job | {"machine": {key: value for key, value in job["machine"].items() if key != "errors"}}
    shown_um = 4 * checked(job).characteristics[name].p95 + 40
    pieces = pieces_of(job, [{name: share * shown_um} for share in (0.95, 1, 1.05, 0.98, 1.02, 1)])
    found = checked(taught(job, pieces)).characteristics[name]
    assert found.p95 > shown_um
    assert found.expected == pytest.approx(shown_um, rel=0.35)
