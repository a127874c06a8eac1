"""The route that diagnoses inspected pieces."""

from typing import Any

from fastapi import APIRouter
from pydantic import Base64Bytes, Field

from api.http.openapi import request_body
from api.shared.inputs import Fields, OpenShop
from twin.base.models import Name, Spec, parse, require_one_of
from twin.examples import example_text
from twin.formats.job_file import parse_job_file
from twin.inspection.report import Report
from twin.learning.diagnosis.answer import Diagnosis
from twin.learning.diagnosis.diagnose import MOST_PIECES
from twin.services.checks.diagnoses import diagnose_files, diagnose_reports
from twin.services.checks.given_jobs import job_of

router = APIRouter(prefix="/diagnoses", tags=["inspections"])

INSIST = "If it is the right report, set insist to true."
LIST_OF_OBJECTS = {"type": "array", "items": {"type": "object"}}
QUESTION = request_body(
    {
        "type": "object",
        "required": ["job"],
        "properties": {
            "job": {"type": "object", "description": 'A job, {"setup": NAME} or {"check": NUMBER}.'},
            "reports": LIST_OF_OBJECTS | {"description": "A report in JSON for each piece."},
            "files": LIST_OF_OBJECTS | {"description": "Or a checker's files, each with name and content_base64."},
            "insist": {"type": "boolean", "description": "Use a report even if it seems to be of another gear."},
        },
    },
    {
        "From figures": {
            "job": parse_job_file(example_text("spur-gear").encode(), label="example"),
            "reports": [{"piece": "P1", "figures": {"Fp": 61.5, "Fr": 12}}],
        }
    },
)


class File(Spec):
    name: Name
    content_base64: Base64Bytes


class Question(Spec):
    job: dict[str, Any]
    reports: list[Report] | None = Field(None, max_length=MOST_PIECES)
    files: list[File] | None = Field(None, max_length=2 * MOST_PIECES)
    insist: bool = False


@router.post("", openapi_extra=QUESTION)
def diagnose_pieces(shop: OpenShop, fields: Fields) -> Diagnosis:
    """The causes of what a checker found on some pieces of one job, largest first. Nothing is stored."""
    question = parse(Question, fields)
    require_one_of(question, "reports", "files")
    job, insist = job_of(shop, question.job), None if question.insist else INSIST
    if question.files:
        return diagnose_files(job, [(file.name, file.content_base64) for file in question.files], insist=insist)
    return diagnose_reports(job, question.reports or [], insist=insist)
