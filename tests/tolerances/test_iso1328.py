import pytest

from twin.base.problems import InputError
from twin.parts.gear.drawing import CylindricalGear
from twin.tolerances import iso1328
from twin.tolerances.standard import GearSize
from twin.tolerances.tables import round_tolerance_um

NEW, OLD = iso1328.EDITION_2013, iso1328.EDITION_1995


def limits_um(edition, grade, **sizes):
    usual = {"teeth": 30, "module_mm": 3, "diameter_mm": 90, "face_width_mm": 30, "helix_angle_deg": 0}
    return {each.name: um for each, um in edition.limits_um(GearSize(**usual | sizes), grade).items()}


def test_the_current_edition_comes_first_and_both_name_the_same_characteristics():
    assert CylindricalGear.STANDARDS[:2] == (NEW, OLD)
    assert (NEW.classes, OLD.classes) == (range(1, 12), range(13))
    assert list(limits_um(NEW, 5)) == list(limits_um(OLD, 5))


def test_2013_class_7_worked_from_the_formulas():
    assert limits_um(NEW, 7, teeth=52, module_mm=1, diameter_mm=52, face_width_mm=15) == {
        "single_pitch": 11,
        "total_pitch": 34,
        "runout": 30,
        "profile_total": 14,
        "profile_form": 11,
        "profile_slope": 9,
        "helix_total": 17,
        "helix_form": 12,
        "helix_slope": 11,
    }


def test_a_tie_of_5_25_rounds_up():
    limits = limits_um(NEW, 5, teeth=100, module_mm=0.5, diameter_mm=50, face_width_mm=10)
    assert (limits["single_pitch"], limits["total_pitch"]) == (5.5, 16)


@pytest.mark.parametrize(
    ("diameter", "grade", "table"),
    [
        (90, 8, {"single_pitch": 17, "total_pitch": 53, "profile_total": 22, "runout": 43, "helix_total": 24}),
        (200, 7, {"single_pitch": 13, "total_pitch": 50}),
        (90, 5, {"helix_total": 8.5}),
        (90, 7, {"helix_total": 17}),
    ],
)
def test_1995_gives_the_published_table_values(diameter, grade, table):
    assert table.items() <= limits_um(OLD, grade, diameter_mm=diameter).items()


def test_1995_form_and_slope_worked_from_the_formulas():
    """With √m = 1.6266, √d = 8.8914 and √b = 5.3183, grade 7 gives 12.16, 9.996 and 12.03."""
    worked = {"profile_form": 12, "profile_slope": 10, "helix_form": 12, "helix_slope": 12}
    assert worked.items() <= limits_um(OLD, 7).items()


def test_1995_puts_a_size_on_a_limit_in_the_lower_band():
    def limits(diameter):
        return limits_um(OLD, 8, diameter_mm=diameter)

    assert limits(125) == limits(125 + 1e-13) == limits(51) != limits(125.01)
    assert limits(5) == limits(20)


@pytest.mark.parametrize(
    ("edition", "sizes", "reason"),
    [
        (NEW, {"teeth": 4}, "tooth counts from 5"),
        (NEW, {"module_mm": 0.4}, "modules from 0.5"),
        (NEW, {"diameter_mm": 15001}, "diameters"),
        (NEW, {"face_width_mm": 3}, "face widths"),
        (NEW, {"helix_angle_deg": -46}, "helix angles"),
        (OLD, {"module_mm": 71}, "modules"),
        (OLD, {"diameter_mm": 10001}, "diameters"),
        (OLD, {"face_width_mm": 1100}, "face widths"),
    ],
)
def test_a_size_outside_the_range_is_refused_when_the_edition_is_used(edition, sizes, reason):
    with pytest.raises(InputError, match=rf"^part.tolerance.standard: .*{reason}.*part.tolerance.limits"):
        limits_um(edition, 5, **sizes)


@pytest.mark.parametrize(
    ("value", "rounded"),
    [(4.25, 4.3), (4.349, 4.3), (4.96, 5), (5.24, 5), (5.25 - 1e-14, 5.5), (9.75, 10), (10.4, 10), (12.5, 13)],
)
def test_rounding(value, rounded):
    assert round_tolerance_um(value) == rounded
