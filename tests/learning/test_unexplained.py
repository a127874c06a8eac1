"""The unexplained term: when pieces give rise to it, and what it does to a check."""

import math

import numpy as np
import pytest

import twin
from tests.learning.figured import checked, hobbing_job, model_of, pieces_of, taught, with_unexplained
from tests.learning.real_series import JOBS, foretold, real_series
from twin.errors.draws import draw_together
from twin.errors.sizes import ErrorSize
from twin.inspection.report import Report
from twin.learning.unexplained import unexplained_of
from twin.machines.tool_condition import WEAR_FIELD
from twin.processes.registry import parse_job, predict
from twin.processes.tool_wear import resized

JOB = hobbing_job()
THICK = JOB | {"part": JOB["part"] | {"thickness": {"allowance_um": {"min": -140, "max": -60}}}}


def with_term(job, **terms):
    unexplained = {name: {"pieces": 6} | each for name, each in terms.items()}
    return job | {"machine": job["machine"] | {"unexplained": unexplained}}


def found_in(figures, job=JOB):
    return unexplained_of(pieces_of(job, figures), model_of(job))


def test_pieces_that_agree_with_the_prediction_add_nothing():
    expected = {name: checked(JOB).characteristics[name].expected for name in ("total_pitch", "profile_form")}
    assert found_in([{name: share * um for name, um in expected.items()} for share in (0.9, 1, 1.1) * 4]) == {}


def test_one_wild_piece_does_not_condemn_a_setup():
    assert found_in([{"Fp": um} for um in (20, 17, 170, 23, 19, 21)]) == {}
    assert checked(taught(JOB, pieces_of(JOB, [{"Fp": 170}]))).verdict == "marginal"


def test_six_scrapped_pieces_do():
    result = checked(taught(JOB, pieces_of(JOB, [{"ffb": um} for um in (57, 59, 56, 60, 58, 60)])))
    found = result.characteristics["helix_form"]
    assert (result.verdict, result.provisional) == ("fail", False)
    assert found.expected == pytest.approx(58.3, rel=0.05)
    assert (found.contributions[0].source, found.contributions[0].basis) == ("unexplained", "learned")
    assert result.reason.endswith("no known error explains.")
    assert "unexplained" not in [each.source for each in result.errors]


def test_advice_does_not_claim_to_cure_it():
    advice = twin.check(with_term(JOB, total_pitch={"median_um": 170, "spread": 0.1})).advice
    assert [each.kind for each in advice] == ["no_remedy"]


def test_the_term_is_lognormal():
    # With no errors and no feed marks to speak of, the term is all of the runout.
    flawless = hobbing_job(feed_mm=0.1) | {"assume": "perfect"}
    job = with_term(flawless, runout={"median_um": 50, "doubt": 0.3, "spread": 0.4})
    found = checked(job).characteristics["runout"]
    assert found.expected == pytest.approx(50 * math.exp(0.5**2 / 2), rel=0.02)
    assert found.p95 == pytest.approx(50 * math.exp(1.645 * 0.5), rel=0.05)


def test_it_never_improves_a_part():
    terms = {"runout": {"median_um": 9, "spread": 1, "chance": 0.6}, "thickness": {"median_um": 4, "spread": 5}}
    plain, worse = (predict(parse_job(job)).scatter for job in (THICK, with_term(THICK, **terms)))
    draws = draw_together(worse.terms, 251)
    before, after = (each.inspect(each.make(draws)) for each in (plain, worse))
    for name in before:
        assert (np.abs(after[name]) >= np.abs(before[name])).all()
        assert (after[name] == before[name]).all() == (name not in terms)
    assert np.array_equal(plain.flanks(draws).deviations_um, worse.flanks(draws).deviations_um)


def test_it_survives_a_hob_that_wears_past_its_limit():
    job = parse_job(with_term(JOB, runout={"median_um": 500}))
    scatter = resized(predict(job), job.tool, {WEAR_FIELD: ErrorSize(value=900)}).scatter
    found = scatter.inspect(scatter.make(draw_together(scatter.terms, 31)))
    assert found["tool_wear"] == pytest.approx(900)
    assert found["runout"] == pytest.approx(500, rel=0.02)


@pytest.mark.parametrize("allowance_um", [-180, -20])
def test_a_measured_span_gives_thickness_an_offset(allowance_um):
    # The span over k teeth of a spur gear is m cos α (π (k - 1/2) + z inv α), plus the allowance times cos α.
    angle = math.radians(20)
    span_mm = math.cos(angle) * (3 * (math.pi * 5.5 + 47 * (math.tan(angle) - angle)) + allowance_um / 1000)
    reports = [Report(thickness={"span_mm": span_mm + mm, "span_teeth": 6}) for mm in (-0.002, 0, 0.002) * 2]
    found = checked(with_unexplained(THICK, pieces_of(THICK, reports))).characteristics["thickness"]
    assert found.expected == pytest.approx(allowance_um, abs=6)
    assert found.verdict == "fail"


@pytest.mark.skipif(not real_series(), reason="TWIN_SAMPLE_FILES names no folder with the two real series")
def test_eight_real_pieces_foretell_the_later_ones():
    # The steel series has only two later pieces, too few for a share.
    series = real_series()
    held, ratios = np.array(list(foretold(JOBS["plastic"], series["plastic"]).values())).T
    assert held.mean() >= 0.85
    assert ratios.max() <= 4
    assert max(ratio for _, ratio in foretold(JOBS["steel"], series["steel"]).values()) <= 4
