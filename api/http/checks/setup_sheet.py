"""The route for a check's setup sheet."""

from typing import Any

from fastapi import APIRouter, Response

from api.http.checks.checks import CheckId
from api.shared.inputs import OpenShop
from twin.services.checks import checks

router = APIRouter(prefix="/checks", tags=["checks"])

PDF = "application/pdf"
FILE: dict[str, Any] = {"content": {PDF: {"schema": {"type": "string", "format": "binary"}}}}


@router.get("/{id}/report.pdf", response_class=Response, responses={200: FILE})
def get_setup_sheet(shop: OpenShop, id: CheckId) -> Response:
    """The check as a setup sheet to print: verdict, change gears, inputs, assumptions and charts."""
    from twin.present.sheet.sheet import setup_sheet

    check = checks.get(shop, id)
    headers = {"Content-Disposition": f'attachment; filename="setup-sheet-{check.id}.pdf"'}
    return Response(setup_sheet(check.job, check, stored=check), media_type=PDF, headers=headers)
