import re
from datetime import UTC, datetime

import pytest

from tests.instruments.samples import klingelnberg_results, klingelnberg_traces, public_sample, read
from twin.base.problems import InputError


def test_traces_and_pitch_tables_give_their_closed_forms():
    contents = read(klingelnberg_traces())
    assert contents.holds == "inspection"
    # The largest step of 8 sin(30° n) is 4. The helix is evaluated over 18 of its 20 mm.
    pitch = {"single_pitch_um": 4, "total_pitch_um": 16, "runout_um": 14}
    profile = {"profile_total_um": 4, "profile_form_um": 4, "profile_slope_um": 0}
    helix = {"helix_total_um": 9, "helix_form_um": 0, "helix_slope_um": 10}
    assert contents.summary == pytest.approx(pitch | profile | helix, abs=0.002)
    assert {record.quantity: record.value for record in contents.records} == contents.summary
    first = contents.records[0]
    assert (first.part, first.piece) == ("D-1", "piece: 4")
    assert first.measured_at == datetime(2025, 5, 9, 10, 15, 53, tzinfo=UTC)
    assert min(contents.details["traces"][0]["deviations_um"]) == 0.5
    assert not contents.warnings


def test_results_give_the_worst_flank_and_pass_over_statistics_and_no_value_marks():
    contents = read(klingelnberg_results())
    assert contents.summary == {
        "single_pitch_um": 4.4,
        "runout_um": 12.5,
        "profile_total_um": 6.1,
        "helix_slope_um": 9.5,
    }
    assert {"flank": "right", "tooth": 7, "helix_slope_um": -9.5} in contents.details["flanks"]
    assert "total_pitch" in contents.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("UNITS mm", "UNITS inch", "line 2: the file is in inches, but its deviations are too large"),
        ("/ 21 ", "/ 22 ", "announces 22 values, but 21"),
        ("/ 21 ", "/ 14 ", "more values"),
        ("Profil:", "Profile:", "neither"),
        ("4.02 4.02", "5 5", "roll length"),
        ("12 Außen", "11 Außen", "roll length"),
        ("   3     0.670", "   3     3.670", "fp is not the step"),
        ("  12     2.500", "  13     2.500", "lacks tooth 12"),
    ],
)
def test_a_file_that_contradicts_itself_is_refused(old, new, says):
    with pytest.raises(InputError, match=says):
        read(klingelnberg_traces().replace(old, new))


def test_results_that_end_within_a_number_are_refused():
    with pytest.raises(InputError, match="cut short"):
        read(klingelnberg_results().removesuffix("2.5\n"))


def test_two_gears_in_one_file_are_refused():
    with pytest.raises(InputError, match="one gear"):
        read(klingelnberg_results() + klingelnberg_results().replace("4.4", "5.5"))


def test_a_real_gears_traces_give_the_instruments_own_figures():
    ours = read(public_sample("klingelnberg/wheel_97340-neu_trimmed.mka").read_bytes())
    printed = read(public_sample("klingelnberg/wheel_97340-neu.mew").read_bytes())
    by_place = {(row["flank"], row["tooth"]): row for row in printed.details["flanks"]}
    differences_um = [ours.summary["runout_um"] - printed.summary["runout_um"]] + [
        value - by_place[row["flank"], row["tooth"]][name]
        for row in ours.details["flanks"]
        for name, value in row.items()
        if name.endswith("_um")
    ]
    assert len(differences_um) == 19
    assert max(map(abs, differences_um)) <= 0.05


def test_a_shift_given_as_a_length_is_divided_by_the_module():
    text = "HEADER KS.MW.FILE\nUNITS mm\n21 :Modul [mm]: 3\n25 :Verschiebung xm [mm]: .900\n31610 : Fr : 10.0\n"
    assert read(text).details["header"]["profile_shift"] == 0.3


def test_a_file_in_inches_is_converted_at_25_4_mm_each():
    text = "HEADER KS.MW.FILE\nUNITS inch\n21 :Diametral pitch: 10\n26 :Face width: .5\n34610 : WK : 1.0\n31610 : Fr : "
    for contents in (read(text + ".0005\n"), read(text + "0.5\n", deviation_unit="thou")):
        [report] = contents.reports
        assert contents.summary == {"runout_um": 12.7}
        assert (report.gear.normal_module_mm, report.gear.face_width_mm, report.thickness.span_mm) == (2.54, 12.7, 25.4)


def test_traces_take_the_stated_unit():
    metric = read(klingelnberg_traces()).summary
    # Each line of the header gives its own unit, so only the deviations change.
    text = re.sub(r"(?m)^(\s*(?:21|26|4\d|6\d)\s*:)", r"\1[mm]", klingelnberg_traces()).replace(
        "UNITS mm", "UNITS inch"
    )
    expected = {name: 25.4 * value for name, value in metric.items()}
    assert read(text, deviation_unit="thou").summary == pytest.approx(expected, abs=0.05)
