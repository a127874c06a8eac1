"""With an edge of 5 ± 1 µm, the worm's profile stays within 5 + 1.645 µm in 95 % of parts."""

import pytest

from tests.services.worm_shop import JOB, edge
from twin.base.problems import InputError
from twin.services.checks import checks, inspections
from twin.services.checks.track_record import chance_of_at_least
from twin.services.imports import imports
from twin.services.records import measurements
from twin.services.shared.times import now


@pytest.fixture
def check(stocked):
    measurements.record(stocked, edge(5, now()))
    return checks.run(stocked, JOB)


def report(shop, *profiles_um, **options):
    rows = [f"2024-04-01,P{number},{value}" for number, value in enumerate(profiles_um)]
    content = "\n".join(["measured_at,piece,profile_total_um", *rows]).encode()
    return imports.store(shop, content, file_name="report.csv", options=options)


def test_the_tail_is_the_binomial_one():
    assert chance_of_at_least(1, 10) == pytest.approx(1 - 0.95**10)
    assert chance_of_at_least(3, 3) == pytest.approx(0.05**3)


def test_typed_values_stand_beside_the_prediction(stocked, check):
    piece = inspections.record(stocked, {"check": check.id, "measured": {"profile_total": 9}})
    profile = piece.characteristics["profile_total"]
    assert (piece.machine, piece.part, profile.inside, profile.within_limit) == ("lathe-1", "worm-5", False, True)
    assert profile.p95 == pytest.approx(6.645, abs=0.1)
    with pytest.raises(InputError, match="did you mean 'runout_um'"):
        inspections.record(stocked, {"check": check.id, "measured": {"runot_um": 9}})


def test_a_few_parts_raise_no_alarm_and_many_do(stocked, check):
    report(stocked, 9, 9, 9, check=check.id)
    assert checks.run(stocked, JOB).warnings == check.warnings
    longer = report(stocked, 9, 9, 9, 9, 5, 5, check=check.id)
    track = inspections.track_record(stocked, "lathe-1")
    assert (longer.added, track.compared, track.inside) == (3, 6, 2)
    later = checks.run(stocked, JOB)
    assert "profile total in 4 of the last 6" in later.warnings[0]
    assert checks.get(stocked, later.id) == later
    assert checks.replay(stocked, later.id).same
    imports.retract(stocked, longer.id)
    assert checks.run(stocked, JOB).warnings == check.warnings


def test_a_report_on_a_part_alone_is_stored_and_not_compared(stocked):
    report(stocked, 9, part="worm-5")
    (piece,) = inspections.page(stocked, part="worm-5").items
    assert (piece.measured, piece.characteristics["profile_total"].inside) == ({"profile_total_um": 9}, None)
