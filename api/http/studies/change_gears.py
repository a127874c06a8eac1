"""The route for change gears."""

from fastapi import APIRouter

from api.http.openapi import request_body
from api.shared.inputs import Fields, OpenShop
from twin.services.checks import change_gears
from twin.studies.change_gears.question import ChangeGearAnswer, ChangeGearQuestion

router = APIRouter(prefix="/change-gears", tags=["change gears"])

EXAMPLES = {
    "The nearest sets": {"ratio": 0.745356, "gears": "24-100", "clearance_teeth": 15, "count": 5},
    "An index ratio": {"ratio": "12/50", "gears": [24, 30, 40, 48, 50, 60, 80], "exact": True},
}


@router.post("", openapi_extra=request_body(ChangeGearQuestion.model_json_schema(), EXAMPLES))
def find_change_gears(shop: OpenShop, question: Fields) -> ChangeGearAnswer:
    """The best sets for a ratio, or for each ratio that a job needs. Nothing is stored."""
    return change_gears.find(shop, question)
