"""The setup sheet: a check as a PDF, under a head that says which job and which records it is for."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from twin.base.assets import ROLES
from twin.present.figures import capital, moment, words
from twin.present.result.circumstances import StoredCheck, UsedRecord
from twin.present.result.outlines import sheet_blocks
from twin.present.result.verdict import model_name, verdict
from twin.present.sheet.document import Document
from twin.present.sheet.drawing import draw, in_words
from twin.verdict.result import Result


def setup_sheet(job: Mapping[str, Any], result: Result, stored: StoredCheck | None = None) -> bytes:
    """The PDF's bytes. `job` has its assets inline."""
    records = stored.evidence if stored else {}
    name = _name(job, records)
    checked = moment(stored.created_at if stored else datetime.now(UTC), with_zone=True)

    document = Document()
    document.title("MACHINE TWIN · SETUP SHEET", name)
    if description := job.get("description"):
        document.paragraph(description)
    head = [("Check", f"{f'No. {stored.id}' if stored else 'Not stored'}, made {checked}")]
    if stored and stored.as_of:
        head.append(("Holds for", moment(stored.as_of, with_zone=True)))
    head += _assets(job, records)
    head.append(("Model", f"{model_name(result)}; printed by Machine Twin {version('machine-twin')}"))
    document.table(head, (1, 8), labels=(0,))

    draw(document, sheet_blocks(job, result, stored))
    stamp = " · ".join([*([f"Check {stored.id}"] if stored else []), in_words(verdict(result)), checked])
    return document.pdf(title=f"Setup sheet: {name}", footer=name, stamp=stamp)


def _name(job: Mapping[str, Any], records: Mapping[str, UsedRecord]) -> str:
    own = job.get("name") or (records["part"].name if "part" in records else job["part"].get("name"))
    return own or capital(words(job["part"]["kind"]))


def _assets(job: Mapping[str, Any], records: Mapping[str, UsedRecord]) -> Iterator[tuple[str, str]]:
    for role in (*ROLES, "setup"):
        if used := records.get(role):
            yield role.capitalize(), f"{used.name} (revision {used.revision})"
        elif role != "setup" and (spec := job.get(role)):
            yield role.capitalize(), spec.get("name") or f"{words(spec['kind'])}, as given in the job"
