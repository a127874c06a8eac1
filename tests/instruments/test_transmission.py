import numpy as np
import pytest

from tests.instruments.samples import TRACE, read, table, trace
from twin.base.problems import InputError
from twin.machines.trains.specs import TransmissionError


def orders(contents):
    return {each["order"]: each["peak_to_peak_arcsec"] for each in contents.details["orders"]}


@pytest.mark.parametrize(
    ("angles_deg", "turns"),
    [
        (range(0, 360, 10), 1),
        (range(0, 361, 10), 1),
        (range(0, 900, 10), 2),
        (range(350, -1, -10), 1),
        (np.arange(0, 720, 10) % 360, 2),
        (np.arange(70) * 360 / 70 - 180, 1),
    ],
)
def test_the_cosines_that_made_a_trace_are_found(angles_deg, turns):
    contents = read(trace(angles_deg))
    assert contents.holds == "transmission_error"
    assert orders(contents) == pytest.approx({1: 20, 6: 4}, abs=0.001)
    assert TransmissionError(**contents.machine_fields).trace_turns == turns
    assert contents.summary["largest_order"] == 1


def test_uneven_steps_are_resampled():
    contents = read(trace(np.arange(0, 360, 2) + np.random.default_rng(1).uniform(-0.8, 0.8, 180)))
    assert orders(contents) == pytest.approx({1: 20, 6: 4}, rel=0.01)
    assert "resampled" in contents.warnings[0]


def test_turns_and_other_units():
    rows = [(step / 16, np.cos(np.pi * step / 4)) for step in range(16)]
    assert orders(read(table("Turns,Transmission error (arcmin)", rows))) == pytest.approx({2: 120})


def test_drift_is_pointed_out():
    assert "Drift" in read(table("angle_deg,error_arcsec", [(angle, angle) for angle in range(0, 360, 10)])).warnings[0]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (trace(range(0, 300, 10)), "whole turn"),
        (trace([*range(0, 360, 10), 340]), "38: .*turns back"),
        (TRACE.replace("angle_deg", "turns"), "unit"),
        (TRACE.replace("error_arcsec", "error_um"), "angle"),
        (TRACE.replace("error_arcsec", "error"), "unit"),
    ],
)
def test_refusals(content, says):
    with pytest.raises(InputError, match=says):
        read(content)
