import pytest

from twin.base.problems import InputError
from twin.tolerances import iso17485
from twin.tolerances.standard import GearSize

STANDARD = iso17485.EDITION_2006


def limits_um(grade, teeth=30, module_mm=4, diameter_mm=100):
    return {
        each.name: um for each, um in STANDARD.limits_um(GearSize(teeth, module_mm, diameter_mm, 20), grade).items()
    }


# By hand, at grade 4: 0.3 + 1.2 + 5 = 6.5; 2.5 + 1.2 + 19 = 22.7; 0.8 × 22.7 = 18.16.
@pytest.mark.parametrize(("grade", "limits"), [(2, (3.3, 11, 9)), (4, (6.5, 23, 18)), (8, (26, 91, 73))])
def test_limits_worked_by_hand(grade, limits):
    assert limits_um(grade) == dict(zip(("single_pitch", "total_pitch", "runout"), limits, strict=True))


def test_grades_and_provenance():
    assert list(STANDARD.classes) == list(range(2, 12))
    assert "one source" in STANDARD.provenance


@pytest.mark.parametrize("size", [{"teeth": 4}, {"teeth": 401}, {"module_mm": 0.9}, {"diameter_mm": 2501}])
def test_nothing_is_extrapolated(size):
    with pytest.raises(InputError, match=r"part\.tolerance\.standard: ISO 17485:2006 covers"):
        limits_um(8, **size)
