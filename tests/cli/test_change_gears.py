import math

import pytest

STOCK = "24,25,30,32,34,35,37,40,41,43,45,47,48,50,52,53,55,58,59,60,61,62,64,65,67,70,71,73,75,79,80"
BEVEL_JOB = {
    "machine": {"template": "zftkk250x5"},
    "tool": {"kind": "face_mill", "diameter_mm": 152.4},
    "part": {
        "kind": "spiral_bevel_gear",
        "teeth": 15,
        "mate_teeth": 30,
        "mean_normal_module_mm": 3.5,
        "spiral_angle_deg": 35,
        "normal_pressure_angle_deg": 20,
        "face_width_mm": 25,
        "hand": "right",
    },
}


def test_the_best_generating_gears_need_no_database(twin, tmp_path):
    # −1.075 ppm is the best of all sets of four, by exhaustive search.
    solutions = twin("change-gears", "0.7453559924999299", "--gears", STOCK, "--json").data["solutions"]
    a, b, c, d = solutions[0]["gears"]
    assert solutions[0]["error_ppm"] == pytest.approx(-1.075, abs=0.001)
    assert solutions[0]["ratio"] == a * c / (b * d)
    assert len(solutions) == 10
    assert not (tmp_path / "shop.db").exists()


@pytest.mark.parametrize("ratio", ["0.24", "12/50", "6:25", "24/50 x 40/80", "24/50*40/80", "2.4e-1"])
def test_ways_to_write_a_ratio(twin, ratio):
    assert "24/100 0.24 exact" in twin("change-gears", ratio, "--gears", "24 30-100/10", "--exact").prose


def test_no_exact_set_is_said_with_the_ways_round(twin):
    outcome = twin("change-gears", "12/300", "--gears", "24-100", "--exact")
    assert "No exact set of up to 4 gears" in outcome.prose
    assert "differentially" in outcome.prose
    six = twin("change-gears", "12/300", "--gears", "24-100", "--exact", "--most-gears", 6, "--json").data
    gears = six["solutions"][0]["gears"]
    assert 25 * math.prod(gears[::2]) == math.prod(gears[1::2])


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        *(([ratio, "--gears", "24-30"], "ratio") for ratio in ("0", "1/0", "nan", "1e99", "1e999999999", "0,5", "")),
        *((["1", "--gears", gears], "gears") for gears in ("", "24", "30-24", "2.5,30", "0,30", "1-999999", "2-9/0")),
        (["--gears", "24-30"], "ratio"),
        (["1"], "gears"),
        (["1", "--gears", "24-30", "--most-gears", "3"], "most_gears"),
        (["1", "--gears", "24-30", "--slot", "index"], "slot"),
        (["1", "--machine", "absent"], "machine"),
    ],
)
def test_bad_input_names_its_field(twin, arguments, field):
    outcome = twin("change-gears", *arguments, "--json")
    assert outcome.code == 2
    assert outcome.data["errors"][0]["field"].partition(".")[0] == field


def test_a_registered_machine_gives_its_stock_and_limits(twin, save):
    slots = {
        "index": {"driver_shaft": "a", "driven_shaft": "b", "largest_teeth": 50},
        "feed": {"driver_shaft": "c", "driven_shaft": "d"},
    }
    machine = {"kind": "hobber", "change_gears": {"stock": [20, 30, 41, 60], "slots": slots}}
    assert twin("register", "machine", save(machine), "--name", "old").code == 0
    asking = ("change-gears", "1/2", "--machine", "old", "--json")
    assert twin(*asking, "--slot", "feed").data["solutions"][0]["gears"] == [30, 60]
    assert twin(*asking, "--slot", "index").data["solutions"][0]["gears"] == [20, 41]
    assert twin(*asking).data["errors"][0]["field"] == "slot"


def test_a_job_gives_the_ratios_and_the_sets_that_its_check_picks(twin, save):
    answer = twin("change-gears", "--job", save(BEVEL_JOB), "--json").data
    indexing = next(each for each in answer["solutions"] if each["slot"] == "indexing")
    generating = next(each for each in answer["solutions"] if each["slot"] == "generating")
    assert indexing["fraction"] == "16/15"
    assert generating["error_um"] != 0
    named = BEVEL_JOB | {"setup": {"change_gears": answer["together"]}}
    results = [twin("check", save(job), "--json").data for job in (BEVEL_JOB, named)]
    assert results[0]["characteristics"] == results[1]["characteristics"]
    assert twin("register", "setup", save(BEVEL_JOB), "--name", "pinion").code == 0
    assert twin("change-gears", "--setup", "pinion", "--json").data == answer
