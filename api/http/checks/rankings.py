"""The route for choosing a machine and a tool."""

from fastapi import APIRouter

from api.http.openapi import NAME, entry_schema, request_body
from api.shared.inputs import Fields, OpenShop
from twin.examples import example_text
from twin.formats.job_file import parse_job_file
from twin.services.checks import rankings

router = APIRouter(prefix="/rankings", tags=["checks"])

QUESTION = {
    "type": "object",
    "title": "A job without machine and tool",
    "properties": {"part": {"anyOf": [*entry_schema("part")["anyOf"], NAME]}, "setup": {"type": "object"}},
    "required": ["part"],
}
EXAMPLES = {"A spur gear": {"part": parse_job_file(example_text("spur-gear").encode(), label="example")["part"]}}


@router.post("", openapi_extra=request_body(QUESTION, EXAMPLES))
def rank_machines(shop: OpenShop, question: Fields) -> rankings.Ranking:
    """Every registered machine and tool for a part, best first, and why the others are ruled out. Nothing is stored."""
    return rankings.rank(shop, question)
