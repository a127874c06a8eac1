import json

import numpy as np
import pytest

from tests.instruments.samples import klingelnberg_results, klingelnberg_traces, public_sample
from twin.base.problems import InputError
from twin.formats.reports import read_reports


def read(*contents):
    texts = [each if isinstance(each, str) else json.dumps(each) for each in contents]
    return read_reports((f"file {number}", text.encode()) for number, text in enumerate(texts))


def test_the_two_files_of_a_piece_merge_and_printed_figures_hold():
    [report] = read(klingelnberg_traces(), klingelnberg_results())
    assert (report.gear.teeth, len(report.pitch_um.runout), len(report.traces[1].positions_mm)) == (12, 12, 21)
    assert (report.worst_um()["runout"], report.worst_um()["total_pitch"]) == (12.5, 16)
    # The file's values rise by 10 µm along a left flank, which is that much less material.
    assert report.traces[0].deviations_um[-1] == -10
    assert len(read(klingelnberg_traces(), klingelnberg_results().replace("10:15:53", "10:25:53"))) == 2


def test_a_twist_trace_is_kept_and_is_no_worst_flank():
    [report] = read(klingelnberg_traces().replace("3 links", "3f links", 1))
    assert (report.traces[0].twist_mark, report.traces[0].across_mm) == ("f", 1)
    assert "helix_slope" not in report.worst_um()


def test_figures_alone_as_json_and_as_a_table():
    as_json, as_table = read({"figures": {"Fp": 30, "fHa_left": [-4, 2]}}, "piece,Fp (mm),fHa_left (µm)\nA,0.03,-4\n")
    assert as_json.worst_um() == as_table.worst_um() == {"total_pitch": 30, "profile_slope": 4}


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ({"figures": {"FP": 3}}, "case of a symbol"),
        ({"traces": []}, "holds no figure"),
        ("piece,Fp\nA,0.0012\n", "too small"),
        ("measured_at,edge_form_um\n2024-01-01,4\n", "no inspection report"),
    ],
)
def test_what_is_no_report_is_refused(content, says):
    with pytest.raises(InputError, match=says):
        read(content)


def test_a_real_gears_traces_are_extra_material():
    files = [public_sample(f"klingelnberg/wheel_97340-neu{end}") for end in (".mew", "_trimmed.mka")]
    [report] = read_reports((file.name, file.read_bytes()) for file in files)
    traces = {(trace.kind, trace.flank): trace for trace in report.traces}
    for flank in ("left", "right"):
        profile, helix = traces["profile", flank], traces["helix", flank]
        # The probe falls off the tip, and the two traces agree where they cross.
        assert profile.deviations_um[-1] < min(profile.evaluated()[1]) - 10
        crossing_um = np.interp(helix.across_mm, profile.positions_mm, profile.deviations_um)
        assert np.interp(profile.across_mm, helix.positions_mm, helix.deviations_um) == pytest.approx(
            crossing_um, abs=1.5
        )
    printed = {figure.place: figure.value_um for figure in report.figures}
    ours = report.model_copy(update={"figures": []}).all_figures()
    assert [each.value_um for each in ours] == pytest.approx([printed[each.place] for each in ours], abs=0.1)
