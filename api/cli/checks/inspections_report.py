"""Predicted against measured, in words and tables."""

from api.cli.shared import output
from twin.present.figures import NOTHING, amount, limits, moment, predicted_range, share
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
            *(amount(figure, each.unit) for figure in (each.measured, each.expected)),
            predicted_range(each.p05, each.p95, each.unit),
            RANGE[each.inside],
            limits(each.lower_limit, each.limit),
            "too small" if each.is_under_limit else LIMIT[each.within_limit],
        )
        for name, each in inspection.characteristics.items()
    ]
    header = ("Characteristic", "Measured", "Expected", "95 %", "Range", "Limit", "")
    output.table(rows, header=header, numbers=(1, 2, 3, 5), indent=2)
    _print_flanks(inspection)
    notes = [
        _thickness(inspection),
        inspection.report.of_another_gear and "It is of another gear, so its pitch tables and traces teach nothing.",
        inspection.retraction_reason if inspection.superseded_by else None,
    ]
    output.bullets("Notes", [note for note in notes if note])


def _print_flanks(inspection: Inspection) -> None:
    cells: dict[str, dict[str, list[str]]] = {}
    for each in inspection.figures:
        if each.flank:
            text = f"{each.value_um:+.1f}" if each.characteristic.endswith("slope") else f"{each.value_um:.1f}"
            sides = cells.setdefault(each.characteristic, {"left": [], "right": []})
            sides[each.flank].append(f"{text} ({each.tooth})" if each.tooth else text)
    if cells:
        rows = [(name.replace("_", " "), *map(", ".join, sides.values())) for name, sides in cells.items()]
        output.line("")
        output.table(rows, header=("In µm (tooth)", "Left flank", "Right flank"), indent=2)
    slopes = [each for each in inspection.figures if each.flank and each.characteristic.endswith("slope")]
    if slopes and all(each.sign_known for each in slopes):
        output.paragraph("A slope is positive where there is more material towards the tip or the upper face.")


def _thickness(inspection: Inspection) -> str | None:
    if (sizes := inspection.report.thickness) is None:
        return None
    found = [
        sizes.span_mm
        and f"span {sizes.span_mm:.3f} mm" + (f" over {sizes.span_teeth} teeth" if sizes.span_teeth else ""),
        sizes.over_balls_mm
        and f"{sizes.over_balls_mm:.3f} mm over balls" + (f" of {sizes.ball_mm:g} mm" if sizes.ball_mm else ""),
    ]
    return f"Thickness: {'; '.join(each for each in found if each)}." if any(found) else None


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
