"""The page on which reports are dropped, and their diagnosis."""

import base64
from typing import TYPE_CHECKING

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.forms.posted import PostedWithFiles
from api.web.rendering import HEADERS, faults_of, form_status, page
from twin.base.problems import InputError
from twin.present.blocks import Block, Form
from twin.present.diagnosis import diagnosis_blocks
from twin.services.checks import checks
from twin.services.checks.diagnoses import diagnose_files
from twin.services.checks.given_jobs import job_of
from twin.services.records import entries
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop
from twin.services.shared.views import CheckSummary

if TYPE_CHECKING:
    from twin.present.charts.picture import Picture

router = APIRouter()

RECENT_CHECKS = 30
INSIST = "If it is the right report, tick the box and choose it again."
POLICY = "Content-Security-Policy"


class InlinePictures:
    """Nothing is stored, so a chart has no address and travels in the page."""

    def picture(self, picture: "Picture") -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(picture.svg().encode()).decode()


@router.get("/diagnose")
def ask_for_reports(request: Request, shop: OpenShop, check: int | None = None) -> Response:
    return _page(request, shop, f"check:{checks.get(shop, check).id}" if check is not None else "")


@router.post("/diagnose")
def show_diagnosis(request: Request, shop: OpenShop, posted: PostedWithFiles) -> Response:
    chosen = posted.typed.get("job", "")
    kind, _, key = chosen.partition(":")
    try:
        if kind not in ("check", "setup") or not posted.files:
            raise InputError("", "Choose the job, and at least one report.")
        files = [(file.name, file.content) for file in posted.files]
        found = diagnose_files(job_of(shop, {kind: key}), files, insist=None if "insist" in posted.typed else INSIST)
    except InputError as error:
        return _page(request, shop, chosen, error=error)
    response = _page(
        request, shop, chosen, blocks=diagnosis_blocks(found, Form.PAGE), files=[name for name, _ in files]
    )
    response.headers[POLICY] = HEADERS[POLICY] + "; img-src 'self' data:"
    return response


def _page(
    request: Request,
    shop: Shop,
    chosen: str,
    *,
    error: InputError | None = None,
    blocks: list[Block] | None = None,
    files: list[str] | None = None,
) -> Response:
    setups = {f"setup:{each.name}": each.name for each in every(entries.page, shop, "setup")}
    recent = {f"check:{each.id}": _check_name(each) for each in checks.page(shop, limit=RECENT_CHECKS).items}
    if chosen.startswith("check:"):
        recent.setdefault(chosen, chosen.replace("check:", "Check "))
    return page(
        request,
        "diagnose.html",
        status=form_status(error),
        jobs={"Saved setups": setups, "Checks": recent},
        chosen=chosen,
        faults=faults_of(error),
        blocks=blocks,
        files=files,
        links=InlinePictures(),
    )


def _check_name(check: CheckSummary) -> str:
    subject = check.name or " on ".join(
        check.evidence[role].name for role in ("part", "machine") if role in check.evidence
    )
    return f"Check {check.id}" + (f": {subject}" if subject else "")
