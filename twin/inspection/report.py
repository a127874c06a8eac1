"""The inspection report of one real piece, whatever checker made it."""

import math
from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from twin.base.arrays import Floats
from twin.base.models import Length, Name, Number, Spec, Text
from twin.base.problems import InputError
from twin.geometry.gear import InvoluteGear
from twin.inspection.figures import Figure, Flank, place_named, worst_of
from twin.inspection.flanks import BOTH, LEFT, RIGHT, Flanks, Gauge, Points, tooth_of
from twin.inspection.pitch import Balls, Pitch, Runout
from twin.inspection.traces import Trace, trapezoid_weights

SIDES: dict[Flank, int] = {"right": RIGHT, "left": LEFT}
MOST_POINTS = 20_000
MOST_FIGURES = 5000
# Two accounts of one figure, such as a printed one and ours from the trace, differ by less than either of these.
AGREEING_UM, AGREEING_SHARE = 0.5, 0.05
# Checkers probe a little beyond the ends of a flank.
OVERRUN_MODULES = 1.0

Deviations = Annotated[list[Annotated[float, Field(ge=-1e5, le=1e5)]], Field(max_length=MOST_POINTS)]


class GearHeader(Spec):
    """The gear that the checker was set up for."""

    drawing: Text | None = None
    designation: Text | None = None
    teeth: int | None = Field(None, ge=-100_000, le=100_000)
    normal_module_mm: Number | None = None
    normal_pressure_angle_deg: Number | None = None
    helix_angle_deg: Number | None = None
    profile_shift: Number | None = None
    face_width_mm: Number | None = None

    def differences(self, gear: InvoluteGear) -> list[str]:
        """A phrase for each size that is not this gear's. Checkers differ in the signs of hands and of rings."""
        sizes = [
            ("number of teeth", self.teeth, gear.teeth, 0, ""),
            ("module", self.normal_module_mm, gear.module_mm, 0.002 * gear.module_mm, " mm"),
            ("pressure angle", self.normal_pressure_angle_deg, math.degrees(gear.normal_pressure_angle_rad), 0.05, "°"),
            ("helix angle", self.helix_angle_deg, math.degrees(gear.helix_angle_rad), 0.05, "°"),
            # A checker is often given the width between the chamfers.
            ("face width", self.face_width_mm, gear.face_width_mm, 0.05 * gear.face_width_mm, " mm"),
        ]
        return [
            f"its {what} is {abs(theirs):g}{unit}, and the part's is {abs(ours):g}{unit}"
            for what, theirs, ours, slack, unit in sizes
            if theirs is not None and abs(abs(theirs) - abs(ours)) > slack
        ]


class MeasuredThickness(Spec):
    span_mm: Length | None = None
    """The mean round the gear, as is the size over balls."""
    span_min_mm: Length | None = None
    span_max_mm: Length | None = None
    span_teeth: int | None = Field(None, ge=1, le=100_000)
    over_balls_mm: Length | None = None
    over_balls_min_mm: Length | None = None
    over_balls_max_mm: Length | None = None
    ball_mm: Length | None = None


class PitchTable(Spec):
    left: Deviations | None = None
    """Each tooth's cumulative position error in the direction of counting, which the left flanks face."""
    right: Deviations | None = None
    runout: Deviations | None = None
    """The radial position of a ball in each gap, from the one between the teeth 1 and 2 on. Outwards is positive."""

    @property
    def columns(self) -> dict[str, list[float]]:
        return {name: column for name, column in self if column}


class MeasuredTrace(Spec):
    kind: Literal["profile", "helix"]
    flank: Flank
    tooth: int = Field(ge=1, le=100_000)
    positions_mm: list[Number] = Field(min_length=2, max_length=MOST_POINTS)
    """Roll lengths for a profile, and heights from the lower face for a helix."""
    deviations_um: Deviations
    """Extra material is positive."""
    evaluated_mm: tuple[Number, Number] | None = None
    """The positions between which it is evaluated. By default all of it is."""
    across_mm: Number | None = None
    """The height of a profile or the roll length of a helix. By default mid-face, or the reference circle."""
    twist_mark: Name | None = None
    """The checker's mark on an extra trace for twist, which does not count towards the worst flank."""

    @model_validator(mode="after")
    def _one_deviation_at_each_position(self) -> Self:
        if len(self.deviations_um) != len(self.positions_mm):
            raise InputError("deviations_um", f"needs one value for each of the {len(self.positions_mm)} positions")
        if len({after > before for before, after in pairwise(self.positions_mm) if after != before}) != 1:
            raise InputError("positions_mm", "must rise or fall from one end of the trace to the other")
        if self.evaluated_mm and len(set(self.evaluated()[0])) < 2:
            raise InputError("evaluated_mm", "must rise, and hold at least two of the positions")
        return self

    def evaluated(self) -> tuple[Floats, Floats]:
        """The positions within the evaluated range, rising, and the deviations there."""
        along_mm = np.array(self.positions_mm)
        start_mm, end_mm = self.evaluated_mm or (-math.inf, math.inf)
        order = np.argsort(along_mm)
        used = order[(along_mm[order] >= start_mm - 1e-9) & (along_mm[order] <= end_mm + 1e-9)]
        return along_mm[used], np.array(self.deviations_um)[used]


class Report(Spec):
    piece: Name | None = None
    """Its serial number or batch."""
    measured_at: datetime | None = None
    gear: GearHeader | None = None
    figures: list[Figure] = Field(default_factory=list, max_length=MOST_FIGURES)
    """As printed or typed. Also a table such as {"Fp": 31.6, "fHa_left": [5.3, -1.2]}."""
    pitch_um: PitchTable = PitchTable()
    traces: list[MeasuredTrace] = Field(default_factory=list, max_length=200)
    thickness: MeasuredThickness | None = None
    of_another_gear: bool = False
    """Set where it was stored although it does not fit the part. Its tables and traces then teach nothing."""

    @field_validator("figures", mode="before")
    @classmethod
    def _figures_by_name(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        figures = []
        for name, values in given.items():
            if (place := place_named(str(name))) is None:
                raise InputError(str(name), "is no characteristic's name or symbol; the case of a symbol matters")
            figures += [place.typed(value) for value in (values if isinstance(values, list) else [values])]
        return figures

    @property
    def has_points(self) -> bool:
        """Whether it holds a pitch table or a trace of its part, and not only figures."""
        return bool(self.pitch_um.left or self.pitch_um.right or self.traces) and not self.of_another_gear

    def all_figures(self, gear: InvoluteGear | None = None) -> list[Figure]:
        """The printed figures, and ours from the tables and traces wherever none is printed.

        Without the gear, runout needs its own column, and a helix slope is over the header's face or else the trace.
        A ring is read like that too. Checkers differ in its flanks and in the way they roll, so its signs are unknown.
        """
        flanks, ours = self._flanks(None if self.of_another_gear else gear, with_twist=False), []
        printed, is_signed = {figure.place for figure in self.figures}, not (gear and gear.internal)
        for gauge in flanks.gauges:
            flank = gauge.points.flank if isinstance(gauge, Pitch | Trace) else None
            tooth = gauge.points.tooth if isinstance(gauge, Trace) else None
            for each, value_um in flanks.figures_of_part_um(gauge).items():
                if printed.isdisjoint({(each.name, flank, tooth), (each.name, flank, None)}):
                    fields = {"characteristic": each.name, "value_um": round(value_um, 3), "sign_known": is_signed}
                    ours.append(Figure.model_validate(fields | {"flank": flank, "tooth": tooth}))
        return [*self.figures, *ours]

    def worst_um(self, gear: InvoluteGear | None = None) -> dict[str, float]:
        """By characteristic's name: the magnitude on the worst flank."""
        return {name: abs(value_um) for name, value_um in worst_of(self.all_figures(gear)).items()}

    def misfits(self, gear: InvoluteGear) -> list[str]:
        """A phrase for each sign that the report is of another gear."""
        if self.gear and (found := self.gear.differences(gear)):
            return found
        try:
            self._flanks(gear, with_twist=True)
        except InputError as error:
            return [fault.message for fault in error.faults]
        return []

    def completes(self, other: "Report") -> bool:
        """Whether the two are parts of one report, such as a piece's printed figures and its traces.

        A batch's pieces may share a name and a time, so the two must hold different things, and must not disagree.
        """
        if (self.piece, self.measured_at) != (other.piece, other.measured_at):
            return False
        ours, theirs = self._kinds_of_points(), other._kinds_of_points()
        if ours & theirs or not ours | theirs or (self.figures and other.figures):
            return False
        if self.gear and other.gear and self.measured_at:
            return self.gear == other.gear
        ours_um, theirs_um = self.worst_um(), other.worst_um()
        return self.piece is not None and all(
            math.isclose(ours_um[name], theirs_um[name], rel_tol=AGREEING_SHARE, abs_tol=AGREEING_UM)
            for name in ours_um.keys() & theirs_um
        )

    def merged(self, other: "Report") -> "Report":
        """Both in one. Where both give the same thing, the other's holds."""
        places = {figure.place for figure in other.figures}
        traced = {(trace.kind, trace.flank, trace.tooth) for trace in other.traces}
        kept = [trace for trace in self.traces if (trace.kind, trace.flank, trace.tooth) not in traced]
        update = {
            "gear": other.gear or self.gear,
            "figures": [*(figure for figure in self.figures if figure.place not in places), *other.figures],
            "pitch_um": PitchTable(**self.pitch_um.columns | other.pitch_um.columns),
            "traces": [*kept, *other.traces],
            "thickness": other.thickness or self.thickness,
            "of_another_gear": self.of_another_gear or other.of_another_gear,
        }
        return self.model_copy(update=update)

    def flanks(self, gear: InvoluteGear) -> Flanks:
        """The piece as this gear: pitch on the reference circle at mid-face, and each trace's evaluated range.

        Raises `InputError` where the tables or traces cannot be of this gear.
        """
        return self._flanks(gear, with_twist=True)

    def _kinds_of_points(self) -> set[str]:
        return {trace.kind for trace in self.traces} | ({"pitch"} if self.pitch_um.columns else set())

    def _flanks(self, gear: InvoluteGear | None, *, with_twist: bool) -> Flanks:
        for name, column in self.pitch_um.columns.items():
            if gear and len(column) != gear.teeth:
                message = f"the pitch table has {len(column)} teeth, and the gear has {gear.teeth}"
                raise InputError(f"pitch_um.{name}", message)
        gear = None if gear and gear.internal else gear
        gauges, columns = list[Gauge](), list[Floats]()
        roll_mm, middle_mm = (gear.roll_mm(gear.radius_mm), gear.face_width_mm / 2) if gear else (None, None)
        arc_per_normal = gear.radius_mm / gear.base_radius_mm if gear else 1
        face_mm = gear.face_width_mm if gear else self.gear and self.gear.face_width_mm

        def rows_of(deviations_um: Floats) -> slice:
            first = sum(map(len, columns))
            columns.append(deviations_um)
            return slice(first, first + len(deviations_um))

        tables = []
        for flank, side in SIDES.items():
            if positions_um := getattr(self.pitch_um, flank):
                teeth = tooth_of(np.arange(len(positions_um)), side, len(positions_um))
                rows = rows_of(-side * np.array(positions_um)[teeth - 1] / arc_per_normal)
                tables.append(Points(rows, teeth, side, roll_mm, middle_mm))
        gauges += [Pitch(points, arc_per_normal) for points in tables]
        for number, trace in enumerate(self.traces):
            if trace.twist_mark and not (with_twist and trace.across_mm is not None):
                continue
            if gear:
                _require_on_gear(trace, gear, f"traces.{number}")
            along_mm, deviations_um = trace.evaluated()
            rows, side, across_mm = rows_of(deviations_um), SIDES[trace.flank], trace.across_mm
            start_mm, end_mm = trace.evaluated_mm or (float(along_mm[0]), float(along_mm[-1]))
            if trace.kind == "profile":
                points = Points(rows, trace.tooth, side, along_mm, middle_mm if across_mm is None else across_mm)
            else:
                points = Points(rows, trace.tooth, side, roll_mm if across_mm is None else across_mm, along_mm)
                start_mm, end_mm = (0.0, face_mm) if face_mm else (start_mm, end_mm)
            gauges.append(Trace(trace.kind, points, start_mm, end_mm - start_mm, _weights(along_mm)))
        if balls_um := self.pitch_um.runout:
            gauges.append(Balls(Points(rows_of(np.array(balls_um)), np.arange(1, len(balls_um) + 1), BOTH)))
        elif gear and len(tables) == len(SIDES):
            half_gap_rad = np.pi / gear.teeth - gear.transverse_thickness_mm / (2 * gear.radius_mm)
            gauges.append(Runout(tables[0], tables[1], gear.transverse_pressure_angle_rad + half_gap_rad))
        return Flanks(gauges, np.concatenate([np.empty(0), *columns])[:, None])


def _weights(along_mm: Floats) -> Floats:
    """A checker weighs evenly spaced points alike, its two ends included."""
    steps_mm = np.diff(along_mm)
    return (
        np.full(len(along_mm), steps_mm.mean())
        if np.ptp(steps_mm) < 0.05 * steps_mm.mean()
        else trapezoid_weights(along_mm)
    )


def _require_on_gear(trace: MeasuredTrace, gear: InvoluteGear, field: str) -> None:
    if trace.tooth > gear.teeth:
        raise InputError(f"{field}.tooth", f"tooth {trace.tooth} is traced, and the gear has {gear.teeth} teeth")
    if trace.kind == "profile":
        what, lowest_mm = "roll lengths", gear.roll_mm(gear.datum_radius_mm - 2 * gear.module_mm)
        highest_mm = gear.roll_mm(gear.tip_radius_mm)
    else:
        what, lowest_mm, highest_mm = "heights", 0.0, gear.face_width_mm
    first_mm, last_mm, beyond_mm = *trace.evaluated()[0][[0, -1]], OVERRUN_MODULES * gear.module_mm
    if first_mm < lowest_mm - beyond_mm or last_mm > highest_mm + beyond_mm:
        raise InputError(
            f"{field}.positions_mm",
            f"a trace runs from {first_mm:g} to {last_mm:g} mm, but this gear's flank has {what} from "
            f"{lowest_mm:.3f} to {highest_mm:.3f} mm",
        )
