"""twin design-hob"""

from typing import TYPE_CHECKING

import typer

from api.cli.shared import output
from api.cli.shared.given_jobs import JobFile, SavedSetup, StoredCheck, given_job
from api.cli.shared.options import AsJson

if TYPE_CHECKING:
    from twin.studies.hob_design.answer import HobDesign, Trial

commands = typer.Typer()

HEADER = ["Hob", "Side clearance, °", "Tip flat, mm", "Form dia., mm", "To mate, µm", "Contact ratio", "Result"]


@commands.command()
def design_hob(
    file: JobFile = None, setup: SavedSetup = None, check: StoredCheck = None, as_json: AsJson = False
) -> None:
    """Design a hob that does not undercut a gear with few teeth.

    Its tip gets an auxiliary flank with a larger pressure angle, and the gap that it cuts is checked against the mate.
    """
    from twin.studies.hob_design import design

    with given_job(file, setup, check) as job:
        answer = design.design_hob(job)
    if as_json:
        output.data(answer)
        return
    output.paragraph(answer.reason)
    if answer.recommended and answer.recommended.auxiliary_flank:
        fields = ", ".join(f"{name} = {value:g}" for name, value in answer.recommended.auxiliary_flank.items())
        output.heading("For the job's [tool]")
        output.line(f"auxiliary_flank = {{ {fields} }}")
    if rows := _rows(answer):
        output.heading(f"With the mate at a centre distance of {answer.centre_distance_mm:.3f} mm")
        output.table(rows, header=HEADER, numbers=range(1, 6))
    output.bullets("Warnings", answer.warnings)
    output.bullets("Assumed", [each.text for each in answer.assumptions])


def _rows(answer: "HobDesign") -> list[list[str]]:
    named = {"plain": answer.plain, "as stated": answer.stated, "advised": answer.recommended}
    rows = [_row(name, trial) for name, trial in named.items() if trial]
    # Every other degree shows the trend, and keeps the table on one screen.
    return rows + [_row("", trial) for trial in answer.trials[1::2] if answer.recommended]


def _row(name: str, trial: "Trial") -> list[str]:
    angle = f"{trial.auxiliary_flank['pressure_angle_deg']:g}°" if trial.auxiliary_flank else ""
    figures = [
        (trial.side_clearance_deg, 1),
        (trial.tip_width_mm, 3),
        (trial.form_diameter_mm, 3),
        (trial.mate_clearance_um, 1),
        (trial.contact_ratio, 3),
    ]
    return [
        f"{angle} {name}".strip(),
        *("-" if value is None else f"{value:z.{decimals}f}" for value, decimals in figures),
        ", ".join(trial.obstacles).replace("_", " ") or "works",
    ]
