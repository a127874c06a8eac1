import tomllib
from math import atan, cos, degrees, radians, sin, tan

import pytest

import twin
from tests.hobbing.test_shape import HOB, RACK, advised, failing, shape
from twin.base.problems import InputError
from twin.examples import example_text

PUMP_HOB = {"flank": "ZN", "addendum_factor": 1.231833, "tip_radius_mm": 0.05}
PROTUBERANCE = {"protuberance": {"amount_mm": 0.05, "pressure_angle_deg": 10}, "addendum_factor": 1.4}
LARGE = {"normal_module_mm": 10}


def checked(**hob):
    part = RACK | LARGE | {"kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 60}
    return twin.check(
        {
            "assume": "perfect",
            "machine": {"kind": "hobber"},
            "tool": HOB | LARGE | {"kind": "hob", "tip_diameter_mm": 160, "gashes": 40} | hob,
            "part": part | {"tolerance": {"limits": {"profile_total": 8}}},
            "setup": {"feed_mm_per_rev": 0.2},
        }
    )


def test_the_pump_gear_of_ravska_and_okhrimenko():
    """They print 14.139 and 1.272 mm."""
    undercut = shape(10, profile_shift=0.3485, hob=PUMP_HOB).details["undercut"]
    assert undercut["radius_mm"] == pytest.approx(14.139, abs=0.0005)
    assert undercut["idle_flank_height_mm"] == pytest.approx(1.272, abs=0.0005)


def test_an_auxiliary_flank_over_the_idle_height_removes_the_cusp():
    auxiliary = {"height_mm": 1.272, "pressure_angle_deg": 30, "blend_radius_mm": 0.5}
    undercut = shape(10, profile_shift=0.3485, hob=PUMP_HOB | {"auxiliary_flank": auxiliary}).details["undercut"]
    assert (undercut["present"], undercut["cusp_radius_mm"]) == (False, None)


def test_the_flank_form_enters_the_verdict():
    """12.25 µm is computed independently. The evaluated profile spans a little less of the hob."""
    involute, archimedean = checked(), checked(flank="ZA")
    assert (involute.details["hob_form_um"], involute.verdict) == (0, "pass")
    assert archimedean.details["hob_form_um"] == pytest.approx(12.252, rel=0.03)
    assert archimedean.verdict == "fail"
    assert 8 < archimedean.characteristics["profile_total"].expected < 12.3


def test_sharpening_shrinks_the_hob_and_keeps_its_lead():
    """The slope that it leaves is the change of a straight axial flank's angle with cos γ, to first order."""
    new, worn = (shape(hob={"starts": 2, "ground_back_mm": back}).details for back in (0, 6))
    radius = 36.25 - 6 * tan(radians(10))
    new_lead = radians(new["hob"]["lead_angle_deg"])
    lead = atan(36.25 * tan(new_lead) / radius)
    assert worn["hob"]["reference_diameter_mm"] == pytest.approx(2 * radius)
    assert worn["hob"]["swivel_deg"] == pytest.approx(degrees(lead))
    assert worn["root_diameter_mm"] == pytest.approx(new["root_diameter_mm"])
    angle = radians(20)
    cut_angle = atan(tan(angle) * cos(lead) / cos(new_lead))
    pitch_error = cos(lead) * cos(cut_angle) / (cos(new_lead) * cos(angle)) - 1
    assert worn["hob_form_um"] == pytest.approx(abs(pitch_error) * 6000 / sin(angle), rel=0.15)


def test_a_protuberance_is_judged_against_the_required_involute():
    free = shape(hob=PROTUBERANCE)
    diameter = free.details["undercut"]["diameter_mm"]
    assert free.fixed["undercut"].limit is None
    assert "undercut" in failing(shape(10, hob=PROTUBERANCE))
    assert "meant to undercut" in free.assumptions[-1].text
    assert failing(shape(hob=PROTUBERANCE, form_diameter_mm=diameter + 0.01)) == set()
    tight = shape(hob=PROTUBERANCE, form_diameter_mm=diameter - 0.01)
    assert failing(tight) == {"undercut", "form_diameter"}
    assert [advice.field for advice in tight.fixed["undercut"].advice] == ["tool.protuberance"]


@pytest.mark.parametrize("flank", ["ZI", "ZA", "ZN", "ZK"])
def test_the_advice_holds_for_a_steep_hob(flank):
    hob = {"flank": flank, "starts": 4}
    addendum = advised(shape(19, hob=hob), "undercut", "tool.addendum_factor")
    assert not shape(19, hob=hob | {"addendum_factor": addendum}).details["undercut"]["present"]


@pytest.mark.parametrize(
    ("hob", "field"),
    [
        ({"ground_back_mm": 25}, "tool.ground_back_mm"),
        ({"protuberance": {"amount_mm": 2, "pressure_angle_deg": 10}}, "tool.protuberance"),
        ({"protuberance": {"amount_mm": 0.1, "pressure_angle_deg": 25}}, "protuberance.pressure_angle_deg"),
        ({"auxiliary_flank": {"height_mm": 3, "pressure_angle_deg": 60}}, "tool.auxiliary_flank"),
        ({"auxiliary_flank": {"height_mm": 1, "pressure_angle_deg": 15}}, "auxiliary_flank.pressure_angle_deg"),
        ({"flank": "arc", "arc_radius_mm": 20, "arc_centre_mm": 90}, "tool.arc_centre_mm"),
        ({"flank": "points", "axial_profile_mm": [[30, 4], [33, 3], [36, 2], [39, 1]]}, "tool.axial_profile_mm"),
    ],
)
def test_refusals(hob, field):
    with pytest.raises(InputError) as refusal:
        shape(hob=hob)
    assert [fault.field for fault in refusal.value.faults] == [field]


@pytest.mark.parametrize(("angle_deg", "verdict"), [(27, "pass"), (40, "fail")])
def test_an_auxiliary_flank_is_judged_against_the_mates_tip(angle_deg, verdict):
    # Ravska and Okhrimenko find that 27° works on their pump gear, and that 40° interferes.
    pump = tomllib.loads(example_text("pump-gear"))
    pump["tool"]["auxiliary_flank"] = {"height_mm": 1.272, "pressure_angle_deg": angle_deg}
    assert twin.check(pump).characteristics["mate_interference"].verdict == verdict
