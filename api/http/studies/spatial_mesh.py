"""The route for singular points at any shaft angle."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter

from api.http.openapi import request_body
from api.shared.inputs import Fields
from twin.base.models import parse
from twin.services.shared.computing.calls import computed
from twin.studies.spatial_mesh.answer import answer
from twin.studies.spatial_mesh.question import SpatialMeshAnswer, SpatialMeshQuestion

router = APIRouter(prefix="/singular-points", tags=["worm wheels"])

EXAMPLES = {
    "Shafts at 80°": {
        "hob": {
            "flank": "ZA",
            "axial_module_mm": 4,
            "starts": 2,
            "reference_diameter_mm": 40,
            "axial_pressure_angle_deg": 20,
            "addendum_factor": 1.2,
            "dedendum_factor": 1.2,
            "length_mm": 70,
        },
        "wheel": {"teeth": 20, "face_width_mm": 28, "outside_diameter_mm": 90, "throat_diameter_mm": 86},
        "axes": {"centre_distance_mm": 59, "shaft_angle_deg": 80},
    }
}


@router.post("", openapi_extra=request_body(SpatialMeshQuestion.model_json_schema(), EXAMPLES))
def find_singular_points(question: Fields) -> SpatialMeshAnswer:
    """Contact lines, knots and singular points of a hob and its wheel, at any shaft angle. Nothing is stored."""
    return _answered(question)


@computed
def _answered(question: Mapping[str, Any]) -> SpatialMeshAnswer:
    return answer(parse(SpatialMeshQuestion, question))
