"""Predicted against measured, in words and tables."""

from api.cli.shared import output
from twin.present.figures import NOTHING, amount, limit, moment, share
from twin.services.shared.views import Inspection, TrackRecord

RANGE = {True: "inside", False: "outside", None: NOTHING}
LIMIT = {True: "holds", False: "exceeded", None: NOTHING}


def print_inspection(inspection: Inspection) -> None:
    about = [
        inspection.part,
        inspection.piece and f"piece {inspection.piece}",
        moment(inspection.measured_at),
        f"against check {inspection.check_id}" if inspection.check_id else "with no check",
        "retracted" if inspection.retracted_at else None,
    ]
    output.heading(f"Inspection {inspection.id}: {', '.join(filter(None, about))}")
    rows = [
        (
            f"{name.replace('_', ' ')} ({each.unit})",
            *(amount(figure, each.unit) for figure in (each.measured, each.expected, each.p95)),
            RANGE[each.inside],
            limit(each.limit),
            LIMIT[each.within_limit],
        )
        for name, each in inspection.characteristics.items()
    ]
    header = ("Characteristic", "Measured", "Expected", "95 %", "Range", "Limit", "")
    output.table(rows, header=header, numbers=(1, 2, 3, 5), indent=2)


def print_track_record(track: TrackRecord) -> None:
    if not track.compared:
        output.paragraph(f"No inspection is attached to a check on {track.machine}.")
        return
    output.paragraph(
        f"{track.machine}: {track.inside:,} of {track.compared:,} measured values "
        f"({share(track.inside / track.compared)}) are inside the predicted range, where 95 % are expected."
    )
    rows = [
        (
            name.replace("_", " "),
            f"{each.inside} of {each.compared}",
            f"{each.recent_inside} of {each.recent_compared}",
            "too often outside" if each.too_often_outside else "",
        )
        for name, each in track.characteristics.items()
    ]
    output.table(rows, header=("Characteristic", "Inside", "Recently", ""), numbers=(1, 2), indent=2)
    output.bullets("Warnings", [track.warning] if track.warning else [])
