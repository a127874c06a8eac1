"""The stroke, the guide and the feed of a shaping job, and the room that the cutter needs beside a shoulder."""

from dataclasses import dataclass
from math import ceil, inf, pi, sin, tan, tau
from typing import Any

from twin.base.problems import InputError
from twin.base.remarks import Advice
from twin.geometry.pinion_cut import PinionCut
from twin.inspection.characteristics import SHOULDER_CLEARANCE, STROKE
from twin.parts.gear.drawing import Shoulder
from twin.processes.prediction import Prediction
from twin.processes.process import FeedRange
from twin.processes.shaping.specs import ShapingJob
from twin.tolerances.limits import Fixed, Limit

# Estimates from shop practice. The chips need so many mm and so many modules.
OVERRUN_SHARE, LEAST_OVERRUN_MM = 1 / 14, 1.0
CHIP_ROOM = 1.0, 0.5
FINISHING_FEEDS_MM = (0.05, 0.5)


@dataclass(frozen=True)
class Stroke:
    job: ShapingJob
    cut: PinionCut

    @property
    def overrun_mm(self) -> float:
        return self.job.setup.overrun_mm or max(OVERRUN_SHARE * self.cut.gear.face_width_mm, LEAST_OVERRUN_MM)

    @property
    def edge_height_mm(self) -> float:
        """A helical cutter's face is ground square to the teeth, so one edge leaves the gear this much later."""
        gear = self.cut.gear
        return gear.module_mm * (pi / 2 + 2 * tan(gear.normal_pressure_angle_rad)) * abs(sin(gear.helix_angle_rad))

    @property
    def length_mm(self) -> float:
        return self.cut.gear.face_width_mm + 2 * self.overrun_mm + self.edge_height_mm

    @property
    def needed_lead_mm(self) -> float:
        """Of the guide: π mn z0 / sin β, positive for a right hand."""
        cutter = self.cut.cutter
        return pi * cutter.module_mm * cutter.teeth / sin(cutter.helix_angle_rad) if cutter.helix_angle_rad else inf

    @property
    def lead_mm(self) -> float:
        """Of the guide that is mounted."""
        needed_mm, guides = self.needed_lead_mm, self.job.machine.guides
        if guides is None or needed_mm == inf:
            return needed_mm
        hand, sign = ("right", 1) if needed_mm > 0 else ("left", -1)
        if not (leads_mm := [sign * guide.lead_mm for guide in guides if guide.hand == hand]):
            message = f"this gear and cutter need a {hand}-hand guide with a lead of {abs(needed_mm):.2f} mm"
            raise InputError("machine.guides", f"{message}, and the machine has no {hand}-hand guide")
        return min(leads_mm, key=lambda lead_mm: abs(1 / lead_mm - 1 / needed_mm))

    @property
    def lead_mismatch_rad_per_mm(self) -> float:
        return tau / self.lead_mm - tau / self.needed_lead_mm

    def details(self) -> dict[str, Any]:
        setup, gear = self.job.setup, self.cut.gear
        strokes = ceil(tau * gear.radius_mm / setup.rotary_feed_mm_per_stroke)
        found: dict[str, Any] = {
            "centre_distance_mm": self.cut.centre_distance_mm,
            "depth_of_cut_mm": abs(gear.tip_radius_mm - self.cut.root_radius_mm),
            "stroke_mm": self.length_mm,
            "overrun_mm": self.overrun_mm,
            "rotary_feed_mm_per_stroke": setup.rotary_feed_mm_per_stroke,
            "strokes_in_one_turn": strokes,
        }
        if gear.helix_angle_rad:
            found |= {"guide_lead_mm": abs(self.lead_mm), "guide_hand": "right" if self.lead_mm > 0 else "left"}
        if rate := setup.strokes_per_min:
            # A crank's speed peaks at mid-stroke.
            found |= {"cutting_speed_m_per_min": pi * self.length_mm * rate / 1000, "one_turn_min": strokes / rate}
        return found

    def characteristics(self) -> list[Fixed]:
        fixed = [self._beside(self.job.part.shoulder)] if self.job.part.shoulder else []
        if most_mm := self.job.machine.max_stroke_mm:
            may_do = self.length_mm - 2 * self._spare_overrun_mm <= most_mm < self.length_mm
            fixed.append(
                Fixed(
                    STROKE,
                    self.length_mm,
                    Limit(most_mm, "the machine's longest stroke"),
                    advice=[Advice(field="machine", text=f"Use a shaper with a stroke of {ceil(self.length_mm)} mm.")],
                    basis="assumed" if may_do else "computed",
                    fault="The machine's stroke is too short for this face.",
                )
            )
        return fixed

    @property
    def _spare_overrun_mm(self) -> float:
        return 0 if self.job.setup.overrun_mm else self.overrun_mm - LEAST_OVERRUN_MM

    def _beside(self, shoulder: Shoulder) -> Fixed:
        gear, limit = self.cut.gear, self.job.part.fitting_limits()[SHOULDER_CLEARANCE]
        if (below_root_mm := gear.sense * (self.cut.root_radius_mm - shoulder.diameter_mm / 2)) >= 0:
            return Fixed(SHOULDER_CLEARANCE, below_root_mm, limit)
        chips_mm = CHIP_ROOM[0] + CHIP_ROOM[1] * gear.module_mm
        needed_mm = self.overrun_mm + self.edge_height_mm + chips_mm
        width_mm = ceil(10 * needed_mm) / 10
        text = f"Widen the relief groove beside the teeth to {width_mm:g} mm."
        is_near = needed_mm - chips_mm - self._spare_overrun_mm <= shoulder.distance_mm < needed_mm
        return Fixed(
            SHOULDER_CLEARANCE,
            shoulder.distance_mm - needed_mm,
            limit,
            advice=[Advice(field="part.shoulder", text=text, changes={"part.shoulder.distance_mm": width_mm})],
            basis="assumed" if is_near else "computed",
            fault=f"The relief groove is too narrow: the cutter and its chips need {needed_mm:.1f} mm (an estimate).",
        )


def feed_range(job: ShapingJob, prediction: Prediction) -> FeedRange:
    least_mm, most_mm = FINISHING_FEEDS_MM
    return FeedRange(
        field="rotary_feed_mm_per_stroke",
        unit="mm per stroke",
        least=least_mm,
        most=most_mm,
        bound=f"{most_mm:g} mm as the most for a finishing cut (an estimate)",
        can_be_cut=lambda details: True,
        marks="generating_flats",
    )
