"""The sizes of a cut tooth and of its mesh, for a result's details."""

from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.parts.gear.mate import Mesh
from twin.parts.gear.tooth import CutTooth

OUTLINE_DECIMALS = 5


def diameters(tooth: CutTooth) -> dict[str, Any]:
    gear = tooth.gear
    return {
        "reference_diameter_mm": 2 * gear.radius_mm,
        "base_diameter_mm": 2 * gear.base_radius_mm,
        "base_radius_mm": gear.base_radius_mm,
        "tip_diameter_mm": 2 * gear.tip_radius_mm,
        "root_diameter_mm": 2 * tooth.root_radius_mm,
        "form_diameter_mm": 2 * tooth.form_radius_mm,
    }


def mesh_sizes(mesh: Mesh) -> dict[str, float]:
    return {
        "centre_distance_mm": mesh.centre_distance_mm,
        "lowest_contact_diameter_mm": 2 * mesh.tooth.gear.radius_at_roll_mm(mesh.lowest_roll_mm),
        "contact_ratio": mesh.contact_ratio(),
    }


def compact(points_mm: Floats) -> Any:
    return (np.round(points_mm, OUTLINE_DECIMALS) + 0.0).tolist()  # the sum clears -0.0
