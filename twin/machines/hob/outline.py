"""A hob's tooth in its normal and axial sections, for CAD."""

import numpy as np

from twin.geometry.curves import DENSE_POINTS, Curve, mirrored
from twin.geometry.hob.thread import HobThread


def hob_sections(thread: HobThread) -> list[Curve]:
    count = DENSE_POINTS // len(thread.pieces)
    axial_mm = thread.axial_profile_mm(count)
    normal_mm = thread.normal_profile_mm(count)
    # In the normal section the tip land is a flat arc of an ellipse, on the tip cylinder.
    across_mm = np.linspace(normal_mm[-1, 0], 0, count)
    sideways_mm = across_mm * np.sin(thread.screw.lead_angle_rad)
    land_mm = np.column_stack([across_mm, np.sqrt(thread.tip_radius_mm**2 - sideways_mm**2)])
    return [
        Curve("normal_section", mirrored(np.vstack([normal_mm, land_mm]))),
        Curve("axial_section", mirrored(np.vstack([axial_mm, [0, thread.tip_radius_mm]]))),
    ]
