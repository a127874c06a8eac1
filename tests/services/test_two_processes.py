"""A shop with hobbers and shapers: one ranking for both, and a shaper as the remedy for a shoulder."""

import pytest

from tests.shaping.jobs import shaping_job
from twin.services.checks import checks, follow_ups, inspections, rankings
from twin.services.records import entries

CLUSTER = shaping_job(40, 25, part={"shoulder": {"diameter_mm": 120, "distance_mm": 6}})
HOB = {"kind": "hob", "normal_module_mm": 2, "normal_pressure_angle_deg": 20, "tip_diameter_mm": 70, "gashes": 12}
HOBBED = {"feed_mm_per_rev": 1, "errors": {"blank_eccentricity_um": 5, "hob_eccentricity_um": 2}}


@pytest.fixture
def stocked(shop):
    for role, name, fields in [
        ("machine", "hobber", {"kind": "hobber"}),
        ("machine", "shaper", {"kind": "shaper"}),
        ("tool", "hob", HOB),
        ("tool", "cutter", CLUSTER["tool"]),
        ("part", "cluster", CLUSTER["part"]),
        ("part", "ring", shaping_job(-70, 25)["part"]),
    ]:
        entries.register(shop, role, fields | {"name": name})
    return shop


def verdicts(ranking):
    return [(each.machine, each.tool, each.verdict) for each in ranking.candidates]


def test_hobbers_and_shapers_are_ranked_together(stocked):
    """The hob needs √(22.5 × 47.5) = 33 mm beside this shoulder, and the cutter a groove of a few."""
    ranking = rankings.rank(stocked, {"part": "cluster", "setup": HOBBED, "assume": "perfect"})
    assert verdicts(ranking) == [("shaper", "cutter", "pass"), ("hobber", "hob", "fail")]
    assert ranking.assumptions == ["No feed is given for shaping, so 0.2 mm per stroke is taken."]


def test_hobbers_are_ruled_out_for_a_ring_and_shapers_for_grinding_stock(stocked):
    ring = rankings.rank(stocked, {"part": "ring", "assume": "perfect"})
    assert verdicts(ring) == [("shaper", "cutter", "pass")]
    assert "internal" in ring.ruled_out[0].reason
    ground = rankings.rank(stocked, {"part": "cluster", "setup": {"stock_mm": 0.1}})
    assert [(each.machine, "stock for grinding" in each.reason) for each in ground.ruled_out] == [("shaper", True)]


def test_advice_offers_the_shaper_where_the_hob_hits_a_shoulder(stocked):
    job = {"machine": "hobber", "tool": "hob", "part": "cluster", "setup": HOBBED, "assume": "perfect"}
    hobbed = checks.run(stocked, job)
    assert hobbed.verdict == "fail"
    number, advice = next(pair for pair in enumerate(hobbed.advice, 1) if "shaping" in pair[1].text)
    assert (advice.kind, advice.changes["machine"], advice.changes["tool"]) == ("remedy", "shaper", "cutter")
    shaped = follow_ups.apply_advice(stocked, hobbed.id, number)
    assert (shaped.process, shaped.verdict) == ("shaping", "pass")
    assert list(shaped.job["setup"]["errors"]) == ["blank_eccentricity_um"]


def test_inspected_rings_teach_their_shaper(stocked):
    job = {"machine": "shaper", "tool": "cutter", "part": "ring", "setup": {"rotary_feed_mm_per_stroke": 0.2}}
    before = checks.run(stocked, job | {"advise": False})
    assert before.verdict == "pass"
    for total_um in (150, 142, 158, 147, 155, 151):
        inspections.record(stocked, {"check": before.id, "measured": {"total_pitch_um": total_um}})
    after = checks.run(stocked, job | {"advise": False})
    assert after.probability < 0.2
    assert after.characteristics["total_pitch"].expected == pytest.approx(150, rel=0.2)
