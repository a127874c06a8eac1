import pytest

from tests.instruments.samples import AXIS, AXIS_RUNS, read, table
from twin.base.problems import InputError
from twin.machines.axes import AxisCurve

# By hand from the sample's means and deviations: A = (10 + 4) − (−3 − 2), and R = 2·2 + 2·0.5 + 5 at the last target.
FIGURES = {
    "accuracy_um": 19,
    "repeatability_um": 10,
    "systematic_um": 13,
    "mean_deviation_range_um": 9,
    "reversal_um": 5,
    "mean_reversal_um": 3,
    "forward_accuracy_um": 16,
    "reverse_repeatability_um": 6,
}
AT = {(target, direction, run): deviation for target, direction, run, deviation in AXIS_RUNS}
WORDS = {"+": "Forward", "-": "reverse"}
LAYOUTS = {
    "long": AXIS,
    "any order, with words": table(
        "Target (mm),Direction,Run,Deviation [µm]", [(t, WORDS[d], r, x) for t, d, r, x in AXIS_RUNS[::-1]]
    ),
    "actual positions": table(
        "target_mm,direction,actual_mm", [(t, d, f"{t + x / 1000:.4f}") for t, d, _, x in AXIS_RUNS]
    ),
    "inches": table("target_in,direction,deviation_in", [(t / 25.4, d, x / 25400) for t, d, _, x in AXIS_RUNS]),
    "a column for each run": table(
        "target_mm,direction,run_1_um,run_2_um,run_3_um",
        [(t, d, *(AT[t, d, r] for r in (1, 2, 3))) for t in (0, 100, 200) for d in "+-"],
    ),
    "a column for each run and direction": table(
        "target_mm," + ",".join(f"{WORDS[d]} {r} (µm)" for r in (1, 2, 3) for d in "+-"),
        [(t, *(AT[t, d, r] for r in (1, 2, 3) for d in "+-")) for t in (0, 100, 200)],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_figures_and_the_curve(layout):
    contents = read(LAYOUTS[layout])
    assert contents.holds == "axis_runs"
    assert {name: contents.summary[name] for name in FIGURES} == pytest.approx(FIGURES)
    curve = AxisCurve(**contents.machine_fields)
    assert (curve.targets_mm, curve.forward_um, curve.reverse_um) == ([0, 100, 200], [0, 4, 10], [-3, 3, 5])
    assert (curve.sd_um, curve.runs) == (2, 3)


def test_five_noisy_runs_against_an_independent_evaluation():
    forward = "0.3 0.8 0.3 -1.3 0.9|2.4 1.5 2.6 2.4 2.3|4.0 4.5 3.3 3.8 3.5|6.6 6.0 5.7 5.2 5.7|8.0 7.7 9.3 9.0 5.3"
    back = "-5.9 -4.2 -4.4 -3.8 -3.8|0.1 -3.1 -2.4 0 -1.4|0.7 -0.5 -1.6 0.2 0.1|0.8 1.3 1.9 1.1 1.9|4.1 4 3.5 4.6 4.9"
    rows = [
        (100 * at, direction, deviation)
        for direction, text in (("+", forward), ("-", back))
        for at, runs in enumerate(text.split("|"))
        for deviation in runs.split()
    ]
    summary = read(table("target_mm,direction,deviation_um", rows)).summary
    expected = {"accuracy_um": 17.172, "reversal_um": 4.62, "systematic_um": 12.28, "repeatability_um": 8.121}
    assert {name: summary[name] for name in expected} == pytest.approx(expected, abs=0.001)


def test_one_run_gives_no_repeatability():
    contents = read(table("target_mm,direction,run,deviation_um", [row for row in AXIS_RUNS if row[2] == 2]))
    assert contents.summary["reversal_um"] == 5
    assert not {"accuracy_um", "repeatability_um"} & set(contents.summary)
    assert "one run" in contents.warnings[0]


def test_one_direction_gives_no_reversal():
    contents = read(table("target_mm,direction,run,deviation_um", AXIS_RUNS[:9]))
    assert "reversal_um" not in contents.summary
    assert contents.machine_fields["reverse_um"] == [0, 4, 10]
    assert "backlash" in contents.warnings[0]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (AXIS + "0,+,1,5\n", "20: .*run 1"),
        (AXIS + "300,+,1,5\n", "20: .*300 mm"),
        (AXIS + "0,sideways,4,5\n", "20.*sideways"),
        (AXIS + "0,+,4,much\n", "20.*much"),
        (AXIS.replace("deviation_um", "deviation"), "unit"),
        (LAYOUTS["actual positions"].replace("actual_mm", "deviation_mm"), "actual"),
        (AXIS.replace("deviation_um", "actual_um"), "deviation"),
    ],
)
def test_refusals(content, says):
    with pytest.raises(InputError, match=says):
        read(content)
