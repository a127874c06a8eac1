"""The route for a check's setup sheet."""

from typing import Any

from fastapi import APIRouter, Response

from api.http.checks.checks import CheckId
from api.shared.inputs import OpenShop
from twin.services.checks import printing

router = APIRouter(prefix="/checks", tags=["checks"])

PDF = "application/pdf"
FILE: dict[str, Any] = {"content": {PDF: {"schema": {"type": "string", "format": "binary"}}}}


@router.get("/{id}/report.pdf", response_class=Response, responses={200: FILE})
def get_setup_sheet(shop: OpenShop, id: CheckId) -> Response:
    """The check as a setup sheet to print: verdict, change gears, inputs, assumptions and charts."""
    headers = {"Content-Disposition": f'attachment; filename="setup-sheet-{id}.pdf"'}
    return Response(printing.sheet_pdf(shop, id), media_type=PDF, headers=headers)
