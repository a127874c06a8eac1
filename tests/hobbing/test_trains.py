"""Expected values are the shop formulas for a hobber's change gears, or closed forms named in each test."""

import math
import random
from fractions import Fraction

import pytest

import twin
from tests.hobbing.test_errors import ARCSEC, RADIUS_UM
from tests.hobbing.test_errors import job as plain_job
from twin.base.problems import InputError
from twin.processes.registry import parse_asset
from twin.services.checks import checks
from twin.services.records import entries, measurements

HELICAL = {"helix_angle_deg": 20, "hand": "right"}


def job(template="change-gear-hobber", *, errors=None, machine=None, setup=None, feed_mm=0.5, **changes):
    made = plain_job(feed_mm=feed_mm, **changes)
    made["machine"] = {"template": template, "errors": errors or {}} | (machine or {})
    made["setup"] |= setup or {}
    return made


def ratio(result, slot):
    gears = result.details["chains"][slot]["change_gears"]["gears"]
    return Fraction(math.prod(gears[::2]), math.prod(gears[1::2]))


def slope_um(result):
    return result.characteristics["helix_slope"].expected


def test_index_constant_12_cuts_50_teeth_with_24_50_and_40_80():
    machine = {"gears": {"index_wheel": {"teeth": 48}}}
    setup = {"change_gears": {"index": [24, 50, 40, 80]}}
    result = twin.check(job(machine=machine, setup=setup, part={"teeth": 50}, feed_mm=0.25))
    assert result.details["chains"]["index"]["exact_ratio"] == "1/50"
    assert any("generic" in found.text for found in result.assumptions)


def test_index_constant_12_cannot_cut_300_teeth_with_four_gears_of_24_to_100():
    machine = {"gears": {"index_wheel": {"teeth": 48}}, "change_gears": {"stock": list(range(24, 101))}}
    machine["change_gears"]["slots"] = {"index": {"six_if_needed": False}}
    with pytest.raises(InputError, match=r"exactly the ratio 1/25.*differential indexing"):
        twin.check(job("plain-hobber", machine=machine, part={"teeth": 300}))


@pytest.mark.parametrize("template", ["change-gear-hobber", "plain-hobber"])
@pytest.mark.parametrize("part", [{}, HELICAL])
def test_gears_for_another_tooth_count_are_refused(template, part):
    with pytest.raises(InputError, match=r"change_gears\.index.*61"):
        twin.check(job(template, part=part, setup={"change_gears": {"index": [24, 61]}}))


def test_the_feed_that_the_gears_give_makes_the_marks():
    result = twin.check(job(feed_mm=1.98, setup={"change_gears": {"feed": [20, 20]}}))
    assert result.details["feed_mark_um"] == pytest.approx(1000 * 2**2 * math.sin(math.radians(20)) / (4 * 80))


@pytest.mark.parametrize("hand", ["right", "left"])
@pytest.mark.parametrize("direction", ["conventional", "climb"])
def test_differential_error_is_a_helix_slope_that_a_leaning_slide_can_cancel(hand, direction):
    beta = math.radians(20)
    error = 48 / 35 / (25 / math.pi * math.sin(beta) / 2) - 1
    # Too large a ratio steepens the helix, as a slide does that leans the way of the teeth.
    lean_um_per_m = 1e6 * error * math.tan(beta) * (1 if hand == "right" else -1)
    wanted_um = abs(lean_um_per_m) * 0.040 * math.cos(math.atan(math.tan(math.radians(20)) / math.cos(beta)))
    setup = {"change_gears": {"differential": [48, 35]}, "feed_direction": direction}
    alone, cancelled = (
        twin.check(job(part=HELICAL | {"hand": hand}, setup=setup, errors={"slide_tangential_um_per_m": lean}))
        for lean in (0, -lean_um_per_m)
    )
    assert alone.details["chains"]["differential"]["ratio_error_ppm"] == pytest.approx(1e6 * error)
    assert slope_um(alone) == pytest.approx(wanted_um, rel=0.01)
    assert slope_um(cancelled) < 0.01 * wanted_um


def test_a_prime_count_is_indexed_through_the_differential():
    result = twin.check(job(part={"teeth": 101}, feed_mm=1.5))
    assert any("differential indexing" in text for text in result.warnings)
    # In one turn of the table the hob makes 101, and the carrier adds 2/25 of what its change gears deliver.
    index, feed, differential = (ratio(result, slot) for slot in ("index", "feed", "differential"))
    sign = 1 if result.details["chains"]["differential"]["table_runs"] == "faster" else -1
    table_turns = (101 * 4 + sign * 4 * feed * differential * Fraction(2, 25)) * index / 96
    drift_um = abs(table_turns - 1) * math.tau * 101_000 * math.cos(math.radians(20)) * 40 / (2 * feed)
    assert result.details["chains"]["differential"]["predicted_um"] == pytest.approx(drift_um, abs=0.002)
    assert drift_um < 1
    with pytest.raises(InputError, match="differential_indexing = true"):
        twin.check(job(part={"teeth": 101}, setup={"differential_indexing": False}))


def test_published_helical_gear_without_a_differential():
    # Index constant 24, 34 teeth, 12 DP, 16°, C = 35 and a feed constant of 0.075 in: 840/1189 and 0.361827.
    pitch = {"normal_module_mm": 25.4 / 12}
    made = job(
        "plain-hobber",
        machine={"gears": {"feed_screw": {"lead_mm": 5 * 0.075 * 25.4}}},
        part=pitch | {"teeth": 34, "helix_angle_deg": 16, "hand": "right"},
        hob=pitch,
        setup={"change_gears": {"index": [48, 58, 35, 41]}},
        feed_mm=0.7,
    )
    result = twin.check(made)
    assert ratio(result, "index") == Fraction(840, 1189)
    assert result.details["chains"]["feed"]["change_gears"]["wanted_ratio"] == pytest.approx(0.361827, abs=1e-6)
    assert slope_um(result) < 1


def test_picked_gears_cut_the_right_lead_without_a_differential():
    draw = random.Random(3)
    for _ in range(6):
        teeth, beta, hand = draw.randint(20, 70), draw.uniform(15, 35), draw.choice(["right", "left"])
        part = {"teeth": teeth, "helix_angle_deg": beta, "hand": hand}
        result = twin.check(job("plain-hobber", part=part, feed_mm=1.5))
        c = 1 / (teeth - 24 / ratio(result, "index"))
        assert (c > 0) == (hand == "right")
        sine = math.pi * 2 / (abs(c) * 2 * ratio(result, "feed"))
        assert sine == pytest.approx(math.sin(math.radians(beta)), rel=3e-4)


def slight_helix(template, helix_deg, **changes):
    part = {"teeth": 40, "normal_module_mm": 6, "helix_angle_deg": helix_deg, "hand": "right"}
    return job(template, part=part, hob={"normal_module_mm": 6, "tip_diameter_mm": 100}, **{"feed_mm": 1} | changes)


def test_a_helix_of_one_degree_gets_six_differential_gears():
    result = twin.check(slight_helix("change-gear-hobber", 1))
    assert len(result.details["chains"]["differential"]["change_gears"]["gears"]) == 6
    assert ratio(result, "differential") == pytest.approx(25 / math.pi * math.sin(math.radians(1)) / 6, rel=1e-3)


@pytest.mark.parametrize(("helix_deg", "spare_stud"), [(1, False), (0.1, True)])
def test_a_helix_beyond_the_differential_gears_is_shared_with_the_index(helix_deg, spare_stud):
    machine = {"change_gears": {"slots": {"differential": {"six_if_needed": spare_stud}}}}
    result = twin.check(slight_helix("change-gear-hobber", helix_deg, machine=machine))
    assert any("Keep the feed engaged" in text for text in result.warnings)
    # In one turn of the table, the hob makes 40 less what the helix takes in one feed; the carrier adds the rest.
    index, feed, differential = (ratio(result, slot) for slot in ("index", "feed", "differential"))
    sign = 1 if result.details["chains"]["differential"]["table_runs"] == "faster" else -1
    hob_turns = 24 / index - sign * feed * differential * Fraction(2, 25)
    sine = (40 - hob_turns) * math.pi * 6 / (2 * feed)
    assert 40_000 * abs(sine - math.sin(math.radians(helix_deg))) < 2
    forbidden = slight_helix("change-gear-hobber", helix_deg, machine=machine, setup={"differential_indexing": False})
    with pytest.raises(InputError, match="can be geared with differential indexing allowed"):
        twin.check(forbidden)


def test_a_helix_of_one_degree_without_a_differential_gets_six_index_gears():
    result = twin.check(slight_helix("plain-hobber", 1))
    sine = (40 - 24 / ratio(result, "index")) * math.pi * 6 / (2 * ratio(result, "feed"))
    assert sine == pytest.approx(math.sin(math.radians(1)), rel=1e-3)


def test_the_feed_that_a_refusal_offers_works():
    with pytest.raises(InputError, match=r"can be geared at a feed of 0\.25 mm"):
        twin.check(job(feed_mm=0.01))
    assert twin.check(job(feed_mm=0.25)).details["chains"]["feed"]["feed_mm_per_rev"] == 0.25


LOOSE = {"tolerance": {"standard": "ISO 1328-1:2013", "class": 11}}


@pytest.mark.parametrize(("part", "verdict"), [({}, "pass"), (HELICAL, "unknown")])
def test_a_helix_is_unknown_on_a_machine_with_an_index_chain_alone(part, verdict):
    machine = parse_asset("machine", {"template": "plain-hobber"}).as_data()
    del machine["chains"]["feed"]
    result = twin.check(job(part=part | LOOSE) | {"machine": machine})
    assert result.verdict == verdict
    assert ("cannot make a helix" in result.reason) == (verdict == "unknown")


@pytest.mark.parametrize(
    ("gears", "slot", "verdict", "says"),
    [
        ([24, 60], {}, "pass", "holds"),
        ([22, 55], {}, "unknown", "none of 22 teeth"),
        ([40, 100], {"largest_teeth": 90}, "fail", "the largest gear that fits has 90 teeth"),
        ([20, 25, 20, 40], {"clearance_teeth": 40}, "fail", "cannot be mounted in any order"),
    ],
)
def test_named_gears_pass_only_if_they_are_at_hand_and_fit(gears, slot, verdict, says):
    machine = {"change_gears": {"slots": {"index": slot}}}
    result = twin.check(job(part=LOOSE, machine=machine, setup={"change_gears": {"index": gears}}))
    assert result.verdict == verdict
    assert says in result.reason


def test_a_measured_index_chain_holds_its_gears_while_the_differential_turns_them():
    machine = {"chains": {"index": {"transmission_error": {"harmonics": [{"order": 1, "peak_to_peak_arcsec": 5}]}}}}
    sources = {error.source for error in twin.check(job(part=HELICAL, machine=machine, assume="typical")).errors}
    assert "machine.errors.carrier_wheel_per_turn_um" in sources
    assert "machine.errors.index_wheel_per_turn_um" not in sources


def test_the_index_wheel_passes_to_total_pitch_by_the_ratio_of_the_radii():
    result = twin.check(job(errors={"index_wheel_per_turn_um": 80}))
    assert result.characteristics["total_pitch"].expected == pytest.approx(80 * 60 / 240, rel=0.02)
    assert result.details["chains"]["index"]["gears"][0]["gear"] == "index_wheel"


def test_a_stated_table_error_takes_the_place_of_the_wheels():
    result = twin.check(job(errors={"index_wheel_per_turn_um": 800, "table_error_arcsec": 40}))
    assert result.characteristics["total_pitch"].expected == pytest.approx(RADIUS_UM * 40 * ARCSEC, rel=0.02)
    assert any("The index wheel's error per turn is not used" in text for text in result.warnings)


def test_a_stated_table_error_does_not_hide_a_measured_wheel():
    worn = {"value": 800, "measured_at": "2026-03-01T08:00:00Z"}
    result = twin.check(job(errors={"index_wheel_per_turn_um": worn, "table_error_arcsec": 40}))
    assert result.characteristics["total_pitch"].expected > 5 * RADIUS_UM * 40 * ARCSEC
    assert any("both are counted" in text for text in result.warnings)


@pytest.mark.parametrize(("order", "share"), [(7, 0), (7.25, 1)])
def test_only_a_wave_of_broken_order_changes_along_a_spur_tooth(order, share):
    harmonics = [{"order": order, "peak_to_peak_arcsec": 40}]
    machine = {"chains": {"index": {"transmission_error": {"harmonics": harmonics}}}}
    # At so coarse a feed every turn keeps its own valley, so the turns' whole range comes on top of the marks.
    found, marks = (twin.check(job(machine=each, feed_mm=4)).characteristics for each in (machine, {}))
    added_um = found["helix_total"].expected - marks["helix_total"].expected
    range_um = share * RADIUS_UM * math.cos(math.radians(20)) * 40 * ARCSEC
    assert 0.7 * range_um - 0.3 < added_um < range_um + 0.3


@pytest.mark.parametrize("database_url", ["sqlite://"])
def test_a_worn_index_worm_on_record_changes_the_verdict(shop):
    entries.register(shop, "machine", {"name": "old-hobber", "template": "change-gear-hobber"})
    # With few teeth the worm's wave would be too short for the hob to follow, and its crests would be cut away.
    part = {"teeth": 240, "tolerance": {"limits": {"single_pitch": 20}}}
    made = job(assume="typical", hob={"accuracy_class": "AA"}, part=part)
    made["machine"] = "old-hobber"
    assert checks.run(shop, made).verdict == "pass"
    measurements.record(shop, {"machine": "old-hobber", "quantity": "index_worm_per_turn_um", "value": 150})
    worn = checks.run(shop, made)
    assert worn.verdict == "fail"
    assert worn.details["chains"]["index"]["gears"][0]["gear"] == "index_worm"
