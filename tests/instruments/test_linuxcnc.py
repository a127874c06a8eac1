import numpy as np
import pytest

from twin.base.problems import InputError
from twin.formats.instruments.linuxcnc import compensation_table
from twin.machines.axes import AxisCurve

CURVE = AxisCurve(targets_mm=[0, 254], forward_um=[0, 25.4], reverse_um=[-5.08, 12.7])


@pytest.mark.parametrize(
    ("file_type", "unit", "text"),
    [
        (0, "mm", "0.000000 0.000000 -0.005080\n254.000000 254.025400 254.012700\n"),
        (1, "mm", "0.000000 0.000000 0.005080\n254.000000 -0.025400 -0.012700\n"),
        (1, "inch", "0.00000000 0.00000000 0.00020000\n10.00000000 -0.00100000 -0.00050000\n"),
    ],
)
def test_type_0_holds_positions_and_type_1_corrections(file_type, unit, text):
    assert compensation_table(CURVE, file_type=file_type, unit=unit).text == text


def test_a_long_curve_is_thinned_and_keeps_its_ends_and_a_spike():
    targets = np.arange(1000.0)
    forward = 10 * np.sin(targets / 30) + 20 * (targets == 501)
    curve = AxisCurve(targets_mm=list(targets), forward_um=list(forward), reverse_um=list(forward - 3))
    table = compensation_table(curve, file_type=1, unit="mm")
    nominal, correction, _ = np.loadtxt(table.text.splitlines()).T
    assert (len(nominal), nominal[0], nominal[-1]) == (256, 0, 999)
    left_um = np.abs(forward + 1000 * np.interp(targets, nominal, correction)).max()
    assert left_um == pytest.approx(table.thinning_um, abs=0.001)
    assert left_um < 0.1


@pytest.mark.parametrize(("file_type", "unit"), [(2, "mm"), (0, "cm")])
def test_other_types_and_units_are_refused(file_type, unit):
    with pytest.raises(InputError):
        compensation_table(CURVE, file_type=file_type, unit=unit)
