"""The flats between successive blades, and how a cutter's runout deepens them.

Each blade sweeps its own true cone, and the deepest one wins. So runout widens every gap alike and leaves no pitch
error. It does take the other blades out of the cut, until one flat is left for each turn of the cutter.
"""

import math
from functools import cache

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import UM_PER_MM
from twin.geometry.cone import Cone

# Half the runout along the flank's normal, in heights of a whole turn's flat. Beyond the last, one blade cuts alone.
SWINGS = np.append(0, np.geomspace(1e-4, 100, 120))


class Marks:
    def __init__(self, cone: Cone, blades: int, cradle_rad_per_turn: float) -> None:
        # At the tip, where the flank is flattest. Against the crown gear, the work rolls by its angle × cos δ.
        curvature_radius_mm = cone.base_path_mm + cone.tip_path_mm
        turn_rad = cradle_rad_per_turn / math.tan(cone.pitch_angle)
        base_spiral_cosine = cone.normal_share / math.cos(cone.transverse_pressure_angle)
        self.one_blade_um = max(curvature_radius_mm * turn_rad**2 / 8 * base_spiral_cosine * UM_PER_MM, 1e-9)
        self.true_cutter_um = self.one_blade_um / blades**2
        self._heights = _ridge_heights(blades)
        self._pressure_angle = cone.normal_pressure_angle

    def added_um(self, radial_runout_um: Floats, axial_runout_um: Floats) -> Floats:
        """To a true cutter's flats. On one of the two flanks, the two runouts are taken to add."""
        angle = self._pressure_angle
        swing_um = (radial_runout_um * math.cos(angle) + axial_runout_um * math.sin(angle)) / 2
        heights = np.interp(swing_um / self.one_blade_um, SWINGS, self._heights)
        return self.one_blade_um * (heights - self._heights[0])


@cache
def _ridge_heights(blades: int) -> Floats:
    """For each of `SWINGS`. The blade at a share t of the turn leaves swing × (1 − cos 2πt) + 4 (x − t)² at x."""
    shares = np.arange(blades + 1) / blades
    one, other = np.triu_indices(blades + 1, 1)
    heights = []
    for swing in SWINGS:
        set_back = swing * (1 - np.cos(math.tau * shares))
        # A ridge stands where two blades' cuts cross.
        shift = (set_back[other] - set_back[one]) / (8 * (shares[other] - shares[one]))
        crossings = np.clip((shares[one] + shares[other]) / 2 + shift, 0, 1)
        heights.append((set_back + 4 * (crossings[:, None] - shares) ** 2).min(axis=1).max())
    return np.array(heights)
