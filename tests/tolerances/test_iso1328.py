import pytest

from twin.base.problems import InputError
from twin.tolerances.iso1328 import standards
from twin.tolerances.tables import round_tolerance_um

NEW, OLD = "ISO 1328-1:2013", "ISO 1328-1:1995"


def editions(**sizes):
    usual = {"teeth": 30, "module_mm": 3, "diameter_mm": 90, "face_width_mm": 30, "helix_angle_deg": 0}
    return standards(**usual | sizes)


def test_the_current_edition_comes_first_and_both_name_the_same_characteristics():
    assert list(editions()) == [NEW, OLD]
    new, old = (make() for make in editions().values())
    assert (new.classes, old.classes) == (range(1, 12), range(13))
    assert list(new.limits_um(5)) == list(old.limits_um(5))


def test_2013_class_7_worked_from_the_formulas():
    assert editions(teeth=52, module_mm=1, diameter_mm=52, face_width_mm=15)[NEW]().limits_um(7) == {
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
    limits = editions(teeth=100, module_mm=0.5, diameter_mm=50, face_width_mm=10)[NEW]().limits_um(5)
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
    assert table.items() <= editions(diameter_mm=diameter)[OLD]().limits_um(grade).items()


def test_1995_form_and_slope_worked_from_the_formulas():
    """With √m = 1.6266, √d = 8.8914 and √b = 5.3183, grade 7 gives 12.16, 9.996 and 12.03."""
    worked = {"profile_form": 12, "profile_slope": 10, "helix_form": 12, "helix_slope": 12}
    assert worked.items() <= editions()[OLD]().limits_um(7).items()


def test_1995_puts_a_size_on_a_limit_in_the_lower_band():
    def limits(diameter):
        return editions(diameter_mm=diameter)[OLD]().limits_um(8)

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
    make = editions(**sizes)[edition]
    with pytest.raises(InputError, match=rf"^part.tolerance.standard: .*{reason}.*part.tolerance.limits"):
        make()


@pytest.mark.parametrize(
    ("value", "rounded"),
    [(4.25, 4.3), (4.349, 4.3), (4.96, 5), (5.24, 5), (5.25 - 1e-14, 5.5), (9.75, 10), (10.4, 10), (12.5, 13)],
)
def test_rounding(value, rounded):
    assert round_tolerance_um(value) == rounded
