"""A diagnosis from a checker's files. Nothing is stored, and no database is involved."""

from collections.abc import Iterable, Sequence

from twin.base.problems import InputError
from twin.formats.reports import read_reports
from twin.inspection.report import Report
from twin.learning.diagnosis.answer import Diagnosis
from twin.learning.diagnosis.diagnose import diagnose
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.job import AnyJob


def diagnose_files(job: AnyJob, files: Iterable[tuple[str, bytes]], *, insist: str | None = None) -> Diagnosis:
    """Each file is its name and its bytes. For `insist`, see `diagnose_reports`."""
    warnings: list[str] = []
    diagnosis = diagnose_reports(job, read_reports(files, warnings=warnings), insist=insist)
    return diagnosis.model_copy(update={"notes": [*warnings, *diagnosis.notes]})


def diagnose_reports(job: AnyJob, reports: Sequence[Report], *, insist: str | None = None) -> Diagnosis:
    """A report of another gear is refused, with the sentence `insist` on how to insist. With None, it is taken."""
    taken, notes = [], []
    for number, report in enumerate(reports, 1):
        misfits = report.misfits(job.part.gear()) if isinstance(job.part, CylindricalGear) else []
        if misfits and isinstance(job.part, CylindricalGear):
            fault = f"The report of {report.piece or f'piece {number}'} is of another gear: {'; '.join(misfits)}."
            if insist is not None:
                raise InputError("", f"{fault} {insist}")
            # A wrong header does no harm, but points that do not lie on this gear cannot be fitted.
            is_off_gear = bool(report.model_copy(update={"gear": None}).misfits(job.part.gear()))
            notes.append(fault + (" Only its figures are used." if is_off_gear else " It is used all the same."))
            taken.append(report.model_copy(update={"of_another_gear": is_off_gear}))
        else:
            taken.append(report)
    diagnosis = diagnose(job, taken)
    return diagnosis.model_copy(update={"notes": [*notes, *diagnosis.notes]})
