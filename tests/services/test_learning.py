"""Printouts are closed forms: a table error of a arcsec, peak to peak, is a pitch wave of a × r on both flanks."""

import math
import sqlite3
from contextlib import closing
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import func, select

from tests.simulation.demo_reports import WORN_WORM_UM
from twin.examples.demo import learn_from_reports, read_demo
from twin.services.checks import alternatives, checks, inspections, rankings
from twin.services.checks.supposing import Supposing
from twin.services.learning import lessons, pieces
from twin.services.records import entries, events, forecasts, knowledge, measurements
from twin.services.records.resolving import resolve
from twin.services.shared.shop import open_shop
from twin.services.shared.times import now
from twin.services.watch import alerts, statuses
from twin.store import derived
from twin.store.tables.derived import derived as derived_table

RACK = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
HOB = {"kind": "hob", **RACK, "tip_diameter_mm": 70, "gashes": 14, "accuracy_class": "AA"}
GEAR = {"kind": "cylindrical_gear", **RACK, "teeth": 60, "face_width_mm": 20}
GEAR |= {"tolerance": {"standard": "ISO 1328-1:2013", "class": 9}}
JOB = {"machine": "hobber", "tool": "hob", "part": GEAR, "setup": {"feed_mm_per_rev": 0.6}, "advise": False}
UM_PER_ARCSEC = 60_000 * math.pi / 648_000
TABLE = "table_error_arcsec"


def ago(days):
    return now() - timedelta(days=days)


def stock(shop):
    entries.register(shop, "machine", {"name": "hobber", "kind": "hobber"})
    entries.register(shop, "tool", HOB | {"name": "hob"})
    return checks.run(shop, JOB).id


@pytest.fixture
def shop(tmp_path, migrated):
    with open_shop(migrated(f"sqlite:///{tmp_path}/shop.db")) as opened:
        stock(opened)
        yield opened


def inspect(shop, arcsec, days_ago=1, check=1):
    rng = np.random.default_rng([arcsec, days_ago])
    angles_rad = np.arange(60) * math.tau / 60 + rng.uniform(0, 6)
    # A tooth's two flanks lie half a pitch apart.
    waves = {"left": np.sin(angles_rad + math.pi / 60), "right": np.sin(angles_rad)}
    tables = {
        flank: (arcsec * UM_PER_ARCSEC / 2 * wave + rng.normal(0, 0.2, 60)).tolist() for flank, wave in waves.items()
    }
    report = {"piece": f"P{arcsec}", "measured_at": ago(days_ago), "pitch_um": tables}
    return inspections.record(shop, report | {"check": check})


def table_error(shop, **when):
    return resolve(shop, JOB, **when).job.machine.errors.get(TABLE)


def measure(shop, arcsec, days_ago):
    measurements.record(
        shop, {"machine": "hobber", "quantity": TABLE, "value": arcsec, "sd": 2, "measured_at": ago(days_ago)}
    )


def test_a_report_teaches_the_next_check_of_another_part_and_the_first_replays_as_it_was(shop):
    piece = inspect(shop, 200)
    check = checks.run(shop, JOB | {"part": GEAR | {"teeth": 90}})
    assert check.characteristics["total_pitch"].expected == pytest.approx(200 * 1.5 * UM_PER_ARCSEC, rel=0.12)
    assert [each.id for each in check.evidence["machine"].pieces] == [piece.id]
    assert any("P200" in note.text and "table error" in note.text for note in check.assumptions)
    # A pitch table says nothing of the slide.
    assert "slide_radial_um_per_m" not in check.job["machine"]["errors"]
    inspections.retract(shop, piece.id)
    assert table_error(shop) is None
    assert checks.replay(shop, 1).same
    assert checks.replay(shop, check.id).same


def test_an_earlier_date_sees_only_earlier_pieces_and_age_widens_them(shop):
    inspect(shop, 200, days_ago=400)
    fresh, old = table_error(shop, as_of=ago(399)), table_error(shop)
    assert table_error(shop, as_of=ago(401)) is None
    assert old.value == fresh.value == pytest.approx(200, rel=0.05)
    assert old.sd > 2 * fresh.sd


def test_what_a_stored_check_had_learned_is_no_prior(shop):
    first = inspect(shop, 200)
    inspect(shop, 100, check=checks.run(shop, JOB).id)
    inspections.retract(shop, first.id)
    with open_shop("sqlite://") as other:
        inspect(other, 100, check=stock(other))
        alone = table_error(other)
    assert (table_error(shop).value, table_error(shop).sd) == (alone.value, alone.sd)


def test_a_repair_ends_what_earlier_pieces_said(shop):
    inspect(shop, 200, days_ago=9)
    repair = {"machine": "hobber", "kind": "repair", "happened_at": ago(5)}
    events.record(shop, repair | {"quantities": ["slide_radial_um_per_m"]})
    assert table_error(shop).value == pytest.approx(200, rel=0.05)
    events.record(shop, repair | {"quantities": [TABLE]})
    assert table_error(shop) is None
    assert checks.preview(shop, JOB).verdict == checks.get(shop, 1).verdict
    inspect(shop, 40, days_ago=2)
    assert table_error(shop).value == pytest.approx(40, abs=4)
    assert table_error(shop).learned.pieces == 1


def test_the_newer_of_measurement_and_piece_counts_and_a_contradiction_is_said(shop):
    inspect(shop, 200, days_ago=9)
    measure(shop, 30, days_ago=5)
    assert (table_error(shop).value, table_error(shop).learned) == (30, None)
    assert any("before that" in each for each in checks.run(shop, JOB).warnings)
    inspect(shop, 150, days_ago=2)
    (source,) = (each for each in knowledge.sources(shop, "machine", "hobber") if each.name == TABLE)
    assert source.learned.value == pytest.approx(150, rel=0.05)
    assert (source.measurement.value, source.assumed["max"]) == (30, 60)
    assert "inspected since" in source.contradiction


def test_a_piece_that_bears_a_measurement_out_raises_no_warning(shop):
    measure(shop, 100, days_ago=5)
    inspect(shop, 100)
    assert not resolve(shop, JOB).evidence["machine"].warnings


def test_one_bad_batch_is_not_averaged_away_by_earlier_good_ones(shop):
    for days_ago in (9, 8, 7):
        inspect(shop, 30, days_ago)
    inspect(shop, 200, days_ago=0)
    assert table_error(shop).value == pytest.approx(200, rel=0.05)


def test_successive_batches_make_a_trend(shop):
    for months in range(5):
        inspect(shop, 140 - 20 * months, days_ago=30 * months)
    found = forecasts.forecast(shop, "machine", "hobber", TABLE)
    assert [each.value for each in found.readings] == pytest.approx([60, 80, 100, 120, 140], abs=5)
    later = table_error(shop, as_of=ago(-90))
    assert later.learned
    assert later.value == pytest.approx(200, abs=20)


def test_scrapped_pieces_with_only_figures_end_a_pass_and_raise_the_alert(shop):
    entries.register(shop, "setup", JOB | {"name": "gear"})
    statuses.reevaluate(shop, statuses.all_setup_ids(shop))
    assert not alerts.page(shop, kind="verdict").items
    for total_um in (171, 176, 168, 181, 174, 179):
        inspections.record(shop, {"check": 1, "measured": {"total_pitch_um": total_um}})
    statuses.reevaluate(shop, [each.setup_id for each in statuses.due(shop)])
    assert [(each.setup, each.verdict) for each in alerts.page(shop, kind="verdict").items] == [("gear", "fail")]


def test_the_ranking_and_the_other_machines_of_advice_use_what_is_learned(shop):
    entries.register(shop, "machine", {"name": "other", "kind": "hobber"})
    inspect(shop, 400)
    ranked = rankings.rank(shop, {"part": GEAR, "setup": JOB["setup"]}).candidates
    assert [(each.machine, each.verdict) for each in ranked] == [("other", "pass"), ("hobber", "fail")]
    offered = alternatives.others(Supposing(shop, resolve(shop, JOB | {"machine": "other"})))["machine"]["hobber"]
    assert offered["errors"][TABLE]["value"] == pytest.approx(400, rel=0.05)


def test_a_lesson_is_kept_and_is_the_same_when_dropped_or_damaged(shop, monkeypatch):
    inspect(shop, 200)
    first = resolve(shop, JOB).job
    with monkeypatch.context() as patch:
        patch.setattr(lessons, "read_pieces", None)
        assert resolve(shop, JOB).job == first
    for statement in (derived_table.update().values(content=b"?"), derived_table.delete()):
        with shop.writing() as connection:
            connection.execute(statement)
        assert resolve(shop, JOB).job == first


def test_a_busy_database_still_answers(shop, tmp_path):
    inspect(shop, 200)
    with closing(sqlite3.connect(tmp_path / "shop.db", isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert table_error(shop).value == pytest.approx(200, rel=0.05)
        assert writer.execute("SELECT count(*) FROM derived").fetchone() == (0,)


def test_only_the_newest_pieces_are_fitted_and_old_rows_are_pruned(shop, monkeypatch):
    monkeypatch.setattr(pieces, "MOST_PIECES", 2)
    monkeypatch.setattr(derived, "MOST_ROWS", 3)
    stored = [inspect(shop, arcsec).id for arcsec in (99, 100, 101)]
    assert [each.id for each in resolve(shop, JOB).evidence["machine"].pieces] == stored[:0:-1]
    with shop.reading() as connection:
        assert connection.scalar(select(func.count()).select_from(derived_table)) == 3


def test_a_worn_worm_is_not_lost_to_the_change_gear_on_its_shaft_however_many_pieces_show_it(shop):
    story = read_demo()["unmeasured"]
    first = learn_from_reports(shop, story | {"reports": story["reports"] * 4})
    assert first.source.name == "index_worm_per_turn_um"
    assert first.source.learned.value == pytest.approx(WORN_WORM_UM, rel=0.05)
    assert "single_pitch" not in first.after.job["machine"].get("unexplained", {})


def type_in(shop, total_um, days_ago, **more):
    inspections.record(shop, {"check": 1, "figures": {"Fp": total_um}, "measured_at": ago(days_ago), **more})


def profile_of(points):
    rolls_mm = np.linspace(15, 25, points)
    trace = {"positions_mm": rolls_mm.tolist(), "deviations_um": (0.3 * np.sin(30 * rolls_mm)).tolist()}
    return [{"kind": "profile", "flank": "left", "tooth": 1, **trace}]


def another_part(shop):
    return checks.preview(shop, JOB | {"part": GEAR | {"teeth": 70}})


def test_a_trace_too_short_to_fit_leaves_the_figures_to_teach(shop):
    type_in(shop, 170, 1, traces=profile_of(4))
    assert checks.preview(shop, JOB).verdict != "pass"


def test_a_total_pitch_that_is_printed_beside_a_profile_trace_teaches_the_machine(shop):
    for total_um in (170, 175, 168):
        type_in(shop, total_um, 1, traces=profile_of(40))
    assert another_part(shop).verdict != "pass"


def test_earlier_good_figures_do_not_outvote_a_bad_pitch_table(shop):
    for day in range(8):
        type_in(shop, 20 + day % 5, 30 - day)
    inspect(shop, 550)
    assert table_error(shop).value == pytest.approx(550, rel=0.05)


def test_earlier_good_figures_do_not_outvote_a_run_of_bad_ones_but_do_a_lone_one(shop):
    for day in range(8):
        type_in(shop, 20 + day % 5, 30 - day)
    type_in(shop, 170, 3)
    assert another_part(shop).verdict == "pass"
    type_in(shop, 175, 2)
    type_in(shop, 168, 1)
    assert another_part(shop).verdict != "pass"


def test_typed_figures_do_not_push_a_pitch_table_out(shop, monkeypatch):
    monkeypatch.setattr(pieces, "MOST_PIECES", 2)
    inspect(shop, 200, days_ago=9)
    for _ in range(3):
        inspections.record(shop, {"check": 1, "figures": {"ffb": 2}})
    assert table_error(shop).value == pytest.approx(200, rel=0.05)
