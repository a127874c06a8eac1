"""Against Son, Mui and Son. Figures that they do not print come from a separate calculation by their method."""

import math
import tomllib

import pytest

import twin
from twin.examples import example_text

# Rows 24 to 28 of their table 7: the printed Δφ in degrees, and the diameter in mm that it acts on.
SLIPPED = {
    "indexing_a": (0.66, 96),
    "indexing_b": (0.79, 90),
    "indexing_c": (0.59, 120),
    "indexing_d": (0.59, 120),
    "work_worm": (0.17, None),
}


def published(name, modules=None):
    job = tomllib.loads(example_text(f"published-bevel-{name}"))
    if modules is not None:
        job["machine"]["gears"] = {gear: {"module_mm": module} for gear, module in modules.items()}
    return job


def with_slip(job, wheel_diameter_mm):
    typed = job["machine"]["chains"]["generating"]["interval_errors_um"]
    for place, (angle_deg, diameter_mm) in SLIPPED.items():
        typed[place] = math.radians(angle_deg) * (diameter_mm or wheel_diameter_mm) * 500
    return job


def chain(job, name):
    return twin.check(job).details["chains"][name]


@pytest.mark.parametrize(
    ("name", "width", "percent", "degrees", "printed_um", "table_1_um"),
    [("pinion", 5.126e-5, 0.154, 0.0369052, 20.640953, 17.891), ("gear", 3.781e-5, 0.227, 0.027226, 30.45528, 27.278)],
)
def test_indexing_bound(name, width, percent, degrees, printed_um, table_1_um):
    found = chain(published(name), "indexing")
    assert found["highest_ratio"] - found["lowest_ratio"] == pytest.approx(width, abs=5e-9)
    assert found["bound_percent"] == pytest.approx(percent, abs=5e-4)
    assert found["bound_deg"] == pytest.approx(degrees, abs=5e-7)
    assert found["bound_um"] == pytest.approx(printed_um, abs=5e-6)
    assert chain(published(name, {}), "indexing")["bound_um"] == pytest.approx(table_1_um, abs=5e-4)


def test_generating_ratio():
    found = chain(published("pinion"), "generating")
    assert found["ratio"] == pytest.approx(2.23655914, abs=5e-9)
    assert found["ratio_error_ppm"] == pytest.approx(219.65, abs=0.005)
    assert chain(published("gear"), "generating")["ratio"] == pytest.approx(1.11827957, abs=5e-9)


def test_generating_bound_with_and_without_the_slip():
    assert chain(published("pinion", {}), "generating")["bound_percent"] == pytest.approx(0.137, abs=5e-4)
    slipped = with_slip(published("pinion", {}), 3.15 * 96)
    assert chain(slipped, "generating")["bound_percent"] == pytest.approx(0.206, abs=5e-4)


def test_whole_modules_for_both_wheels_give_the_printed_generating_bound():
    # Their table 8 bounds the cradle's worm drive at 120.0288, which a module of 6 gives and 5.6 does not.
    job = published("pinion", {"cradle_wheel": 6, "cradle_worm": 6, "work_wheel": 3, "work_worm": 3})
    assert chain(with_slip(job, 3 * 96), "generating")["bound_percent"] == pytest.approx(0.205, abs=5e-4)
