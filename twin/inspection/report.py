"""The inspection report of one real piece, whatever checker made it."""

from datetime import datetime
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from twin.base.arrays import Floats
from twin.base.models import Name, Number, Spec
from twin.base.problems import InputError
from twin.geometry.gear import InvoluteGear
from twin.inspection.flanks import LEFT, RIGHT, Flanks, Gauge, Points, tooth_of
from twin.inspection.pitch import Pitch, Runout
from twin.inspection.traces import Trace, trapezoid_weights

SIDES = {"right": RIGHT, "left": LEFT}
MOST_POINTS = 20_000
# Checkers probe a little beyond the ends of a flank.
OVERRUN_MODULES = 1.0

Deviations = Annotated[list[Annotated[float, Field(ge=-1e5, le=1e5)]], Field(max_length=MOST_POINTS)]


class PitchTable(Spec):
    left: Deviations | None = None
    """Each tooth's cumulative position error in the direction of counting, which the left flanks face."""
    right: Deviations | None = None


class MeasuredTrace(Spec):
    kind: Literal["profile", "helix"]
    flank: Literal["left", "right"]
    tooth: int = Field(ge=1, le=100_000)
    positions_mm: list[Number] = Field(min_length=2, max_length=MOST_POINTS)
    """Roll lengths for a profile, and heights from the lower face for a helix."""
    deviations_um: Deviations
    """Extra material is positive."""

    @model_validator(mode="after")
    def _one_deviation_at_each_position(self) -> Self:
        if len(self.deviations_um) != len(self.positions_mm):
            raise InputError("deviations_um", f"needs one value for each of the {len(self.positions_mm)} positions")
        if len({after > before for before, after in pairwise(self.positions_mm) if after != before}) != 1:
            raise InputError("positions_mm", "must rise or fall from one end of the trace to the other")
        return self


class Report(Spec):
    piece: Name | None = None
    """Its serial number or batch."""
    measured_at: datetime | None = None
    pitch_um: PitchTable = PitchTable()
    traces: list[MeasuredTrace] = Field(default_factory=list, max_length=200)

    @property
    def has_points(self) -> bool:
        """Whether it holds a pitch table or a trace, and not only figures."""
        return bool(self.pitch_um.left or self.pitch_um.right or self.traces)

    def flanks(self, gear: InvoluteGear) -> Flanks:
        """The piece as this gear, with pitch and helix on the reference circle, and pitch and profile at mid-face.

        Raises `InputError` where the report cannot be of this gear.
        """
        gauges, columns = list[Gauge](), list[Floats]()
        roll_mm, middle_mm = gear.roll_mm(gear.radius_mm), gear.face_width_mm / 2
        arc_per_normal = gear.radius_mm / gear.base_radius_mm

        def rows_of(deviations_um: Floats) -> slice:
            first = sum(map(len, columns))
            columns.append(deviations_um)
            return slice(first, first + len(deviations_um))

        tables = []
        for flank, side in SIDES.items():
            if positions_um := getattr(self.pitch_um, flank):
                if len(positions_um) != gear.teeth:
                    message = f"has {len(positions_um)} teeth, and the gear has {gear.teeth}"
                    raise InputError(f"pitch_um.{flank}", message)
                teeth = tooth_of(np.arange(gear.teeth), side, gear.teeth)
                rows = rows_of(-side * np.array(positions_um)[teeth - 1] / arc_per_normal)
                tables.append(Points(rows, teeth, side, roll_mm, middle_mm))
        gauges += [Pitch(points, arc_per_normal) for points in tables]
        if len(tables) == len(SIDES):
            half_gap_rad = np.pi / gear.teeth - gear.transverse_thickness_mm / (2 * gear.radius_mm)
            gauges.append(Runout(tables[0], tables[1], gear.transverse_pressure_angle_rad + half_gap_rad))
        for number, trace in enumerate(self.traces):
            _require_on_gear(trace, gear, f"traces.{number}")
            order = np.argsort(trace.positions_mm)
            along_mm, rows = np.array(trace.positions_mm)[order], rows_of(np.array(trace.deviations_um)[order])
            if trace.kind == "profile":
                points = Points(rows, trace.tooth, SIDES[trace.flank], along_mm, middle_mm)
                start_mm, length_mm = float(along_mm[0]), float(np.ptp(along_mm))
            else:
                points = Points(rows, trace.tooth, SIDES[trace.flank], roll_mm, along_mm)
                start_mm, length_mm = 0.0, gear.face_width_mm
            gauges.append(Trace(trace.kind, points, start_mm, length_mm, trapezoid_weights(along_mm)))
        return Flanks(gauges, np.concatenate([np.empty(0), *columns])[:, None])


def _require_on_gear(trace: MeasuredTrace, gear: InvoluteGear, field: str) -> None:
    if trace.tooth > gear.teeth:
        raise InputError(f"{field}.tooth", f"is {trace.tooth}, and the gear has {gear.teeth} teeth")
    if trace.kind == "profile":
        what, lowest_mm = "roll lengths", gear.roll_mm(gear.datum_radius_mm - 2 * gear.module_mm)
        highest_mm = gear.roll_mm(gear.tip_radius_mm)
    else:
        what, lowest_mm, highest_mm = "heights", 0.0, gear.face_width_mm
    first_mm, last_mm, beyond_mm = min(trace.positions_mm), max(trace.positions_mm), OVERRUN_MODULES * gear.module_mm
    if first_mm < lowest_mm - beyond_mm or last_mm > highest_mm + beyond_mm:
        raise InputError(
            f"{field}.positions_mm",
            f"run from {first_mm:g} to {last_mm:g} mm, but this gear's flank has {what} from {lowest_mm:.3f} to "
            f"{highest_mm:.3f} mm",
        )
