"""The setup sheet, section by section."""

from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from twin.base.problems import InputError
from twin.present.charts.pictures import is_todays_model, pictures_of
from twin.present.figures import capital
from twin.present.sheet import findings, inputs
from twin.present.sheet.document import Document, room_mm
from twin.present.sheet.wording import moment
from twin.services.shared.views import ENTRY_ROLES, Check
from twin.verdict.phrases import label
from twin.verdict.result import Result

OLDER_MODEL = (
    "This check was made by another version of the model. Profile, helix and pitch traces are computed afresh and "
    "might contradict its figures, so none are shown. Check the job again to see them."
)


def setup_sheet(job: Mapping[str, Any], result: Result) -> bytes:
    """A PDF. `job` has its assets inline. If `result` is a stored check, the sheet names it and its records."""
    stored = result if isinstance(result, Check) else None
    name = _name(job, stored)
    checked = moment(stored.created_at if stored else datetime.now(UTC))
    model = f"{label(result.process)}, version {result.model_version}"

    document = Document()
    document.title("MACHINE TWIN · SETUP SHEET", name)
    if description := job.get("description"):
        document.paragraph(description)
    facts = [("Check", f"{f'No. {stored.id}' if stored else 'Not stored'}, made {checked}")]
    if stored and stored.as_of:
        facts.append(("Holds for", moment(stored.as_of)))
    facts += [*_assets(job, stored), ("Model", f"{model}; printed by Machine Twin {version('machine-twin')}")]
    document.table(facts, (1, 8), labels=(0,))

    findings.add_verdict(document, job, result)
    findings.add_change_gears(document, result)
    findings.add_characteristics(document, result)
    findings.add_advice(document, result)
    findings.add_contributions(document, result)
    inputs.add_job(document, job, result)
    inputs.add_figures(document, result)
    inputs.add_errors(document, result)
    inputs.add_assumptions(document, result)
    _add_charts(document, job, result)
    stamp = " · ".join([*([f"Check {stored.id}"] if stored else []), findings.verdict_in_words(job, result), checked])
    return document.pdf(title=f"Setup sheet: {name}", footer=name, stamp=stamp)


def _name(job: Mapping[str, Any], stored: Check | None) -> str:
    part = stored.evidence.get("part") if stored else None
    own = job.get("name") or (part.name if part else job["part"].get("name"))
    return own or capital(label(job["part"]["kind"]))


def _assets(job: Mapping[str, Any], stored: Check | None) -> list[tuple[str, str]]:
    rows = []
    for role in ENTRY_ROLES:
        if used := stored.evidence.get(role) if stored else None:
            rows.append((role.capitalize(), f"{used.name} (revision {used.revision})"))
        elif role != "setup" and (spec := job.get(role)):
            rows.append((role.capitalize(), spec.get("name") or f"{label(spec['kind'])}, as given in the job"))
    return rows


def _add_charts(document: Document, job: Mapping[str, Any], result: Result) -> None:
    pictures = pictures_of(job, result)
    lacks_traces = "total_pitch" in result.characteristics and not is_todays_model(result)
    if pictures or lacks_traces:
        document.heading("Charts", room_mm=room_mm(pictures[0]) if pictures else 28)
    if lacks_traces:
        document.note(OLDER_MODEL)
    for picture in pictures:
        try:
            document.picture(picture)
        except InputError as error:
            document.note(f"{picture.title} is not drawn, since today's model refuses the stored job: {error}")
