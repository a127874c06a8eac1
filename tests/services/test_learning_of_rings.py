"""A shaped ring learns from figures. Its printout is a closed form: a table error is one wave on both flanks."""

import math
import tomllib

import numpy as np
import pytest

from twin.examples import example_text
from twin.inspection.report import Report
from twin.processes.registry import parse_job
from twin.services.checks import checks, inspections
from twin.services.checks.diagnoses import diagnose_reports
from twin.services.records import entries
from twin.services.shared.shop import open_shop

RING = tomllib.loads(example_text("ring-gear"))
TOTAL_UM = 150


def printout():
    wave_um = (TOTAL_UM / 2 * np.sin(np.arange(78) * math.tau / 78)).tolist()
    rolls_mm = np.linspace(23, 32, 30)
    trace = {"positions_mm": rolls_mm.tolist(), "deviations_um": (0.3 * rolls_mm).tolist()}
    traces = [{"kind": "profile", "flank": "left", "tooth": 1, **trace}]
    return {"pitch_um": {"left": wave_um, "right": wave_um}, "traces": traces}


def test_a_rings_tables_and_traces_teach_by_their_figures():
    with open_shop("sqlite://") as shop:
        entries.register(shop, "machine", RING["machine"] | {"name": "shaper"})
        job = RING | {"machine": "shaper", "advise": False}
        first = checks.run(shop, job)
        for _ in range(4):
            inspections.record(shop, printout() | {"check": first.id})
        after = checks.preview(shop, job)
    assert (first.verdict, after.verdict) == ("pass", "fail")
    assert after.characteristics["total_pitch"].expected == pytest.approx(TOTAL_UM, rel=0.2)


def test_a_ring_is_diagnosed_by_its_figures_and_a_table_of_other_teeth_is_noticed():
    job, report = parse_job(RING), Report(**printout())
    found = diagnose_reports(job, [report], insist="Insist.")
    assert (found.causes[0].effect.characteristic, found.pieces[0].curves) == ("total_pitch", [])
    assert not any(each.sign_known for each in report.all_figures(job.part.gear()))
    assert Report(pitch_um={"left": [0.0] * 77}).misfits(job.part.gear())
