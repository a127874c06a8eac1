"""The worm's dimensions, and the jobs that are refused."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twin
from tests.threading.worms import job
from twin import check
from twin.base.problems import InputError
from twin.geometry.helicoid import StraightEdge


def dimensions(**part):
    return check(job(**part)).details["worm"]


def test_the_worm_of_kelemen_and_mate():
    # Recomputed from the paper's data: tan γ = z1 mx / d1, cos γb = cos γ cos αn, db = z1 mx / tan γb.
    worm = dimensions()
    assert worm["reference_diameter_mm"] / 2 == pytest.approx(35.8390, abs=1e-4)
    assert worm["lead_mm"] / math.tau == pytest.approx(2.50610, abs=1e-5)
    assert worm["base_diameter_mm"] / 2 == pytest.approx(6.74592, abs=1e-5)
    assert worm["base_lead_angle_deg"] == pytest.approx(20.3800, abs=1e-4)
    assert worm["tip_diameter_mm"] - worm["root_diameter_mm"] == pytest.approx(22.5)


def test_an_axial_module_with_a_diameter():
    worm = dimensions(normal_module_mm=None, axial_module_mm=4, lead_angle_deg=None, reference_diameter_mm=40, starts=2)
    assert worm["lead_angle_deg"] == pytest.approx(math.degrees(math.atan(0.2)))
    assert (worm["tip_diameter_mm"], worm["root_diameter_mm"]) == pytest.approx((48, 30))


def test_a_diametral_pitch_and_a_diameter_name_the_same_worm():
    diameter_mm = 5 / math.sin(math.radians(4))
    other = dimensions(
        normal_module_mm=None, normal_diametral_pitch=5.08, lead_angle_deg=None, reference_diameter_mm=diameter_mm
    )
    assert other == pytest.approx(dimensions())


def test_an_edge_on_centre_sweeps_a_straight_axial_section():
    assert StraightEdge(0, 0.4, 3).axial_mm(25) == pytest.approx(-10)


def test_a_base_circle_above_the_root_shortens_the_evaluated_flank():
    result = check(job(starts=4, lead_angle_deg=25))
    worm = result.details["worm"]
    assert worm["root_diameter_mm"] < worm["base_diameter_mm"]
    assert worm["evaluated_from_diameter_mm"] == pytest.approx(worm["base_diameter_mm"] + 1)
    assert any("above the root diameter" in warning for warning in result.warnings)


def test_what_is_left_out_is_listed():
    bare = job(addendum_factor=None) | {"assume": "typical"}
    result = check(bare)
    assumed = {assumption.field for assumption in result.assumptions}
    assert {"machine.leadscrew_pitch_mm", "part.addendum_factor", "tool.errors.edge_form_um"} <= assumed
    assert "part.dedendum_factor" not in assumed
    assert all(characteristic.expected > 0 for characteristic in result.characteristics.values())


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"axial_module_mm": 5}, "part.axial_module_mm"),
        ({"lead_angle_deg": None}, "part.lead_angle_deg"),
        ({"reference_diameter_mm": 70}, "part.reference_diameter_mm"),
        ({"lead_angle_deg": 30}, "part.lead_angle_deg"),
        ({"lead_angle_deg": None, "reference_diameter_mm": 12}, "part.reference_diameter_mm"),
        ({"lead_angle_deg": None, "reference_diameter_mm": 4}, "part.reference_diameter_mm"),
        ({"addendum_factor": 2.4}, "part.addendum_factor"),
        ({"dedendum_factor": 2.4}, "part.dedendum_factor"),
        ({"threaded_length_mm": 15}, "part.threaded_length_mm"),
        ({"machine": {"max_diameter_mm": 80}}, "machine.max_diameter_mm"),
        ({"machine": {"max_length_mm": 99}}, "machine.max_length_mm"),
        ({"errors": {"centre_height_um": 23_000}}, "setup.errors.centre_height_um"),
        ({"errors": {"spindle_runout_um": -1}}, "machine.errors.spindle_runout_um"),
        ({"tolerance": {"standard": "ISO 1328-1:2013", "class": 8}}, "part.tolerance.standard"),
    ],
)
def test_a_job_that_cannot_work_is_refused(changes, field):
    with pytest.raises(InputError) as refusal:
        check(job(**changes))
    assert [fault.field for fault in refusal.value.faults] == [field]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    normal_module_mm=st.floats(0.05, 100),
    starts=st.integers(1, 12),
    lead_angle_deg=st.floats(0.1, 60),
    normal_pressure_angle_deg=st.floats(10, 30),
    threaded_length_mm=st.floats(1, 50_000),
)
def test_any_worm_is_refused_or_gets_finite_figures(**part):
    try:
        result = check(job(**part) | {"assume": "typical"})
    except InputError as refusal:
        fields = [fault.field for fault in refusal.faults]
    else:
        fields = []
        assert all(0 < figure.expected < math.inf for figure in result.characteristics.values())
        assert result.details["flank"]["min_um"] < result.details["flank"]["max_um"]
    assert all(field.startswith("part.") for field in fields)


def test_a_high_tool_tilts_a_za_profile_by_the_change_in_lead_angle():
    # First order: a height h moves the flank axially by p h / r, which is set to zero at the pitch point.
    part = {"flank": "ZA", "axial_module_mm": 4, "reference_diameter_mm": 40, "axial_pressure_angle_deg": 20}
    worm = {"kind": "worm", "threaded_length_mm": 50, **part}
    made = {"machine": {"kind": "lathe"}, "tool": {"kind": "threading_tool"}, "part": worm, "assume": "perfect"}
    found = twin.check(made | {"setup": {"errors": {"centre_height_um": 100}}}).characteristics
    axial_um = 2 * 100 * (1 / 15 - 1 / 24)
    assert found["profile_total"].expected == pytest.approx(axial_um * math.cos(math.radians(20)), rel=0.04)
