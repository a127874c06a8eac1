"""Other cutters and drawings, each tried on the real geometry: what cures a fault, and what an assumed size hides."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from math import ceil, floor, tan
from typing import Any

from twin.base.problems import InputError
from twin.base.remarks import Advice
from twin.geometry.pinion_cut import largest_corner_radius_mm
from twin.geometry.solving import ConvergenceError, last_true
from twin.inspection.characteristics import (
    FORM_DIAMETER,
    INVOLUTE_INTERFERENCE,
    MATE_INTERFERENCE,
    ROOT_CLEARANCE,
    ROOT_DIAMETER,
    TOPPING,
    TRIMMING,
    TROCHOID_INTERFERENCE,
    UNDERCUT,
)
from twin.parts.thickness import GAUGED
from twin.processes.shaping.tooth.faults import Judged, judge_tooth
from twin.processes.shaping.tooth.setting import new_cutter, set_cutter, tip_clearance_rad
from twin.tolerances.limits import Fixed

AT_THE_TIP = {each.name for each in (INVOLUTE_INTERFERENCE, TROCHOID_INTERFERENCE, TRIMMING, TOPPING)}
AT_THE_ROOT = {each.name for each in (UNDERCUT, FORM_DIAMETER, MATE_INTERFERENCE, ROOT_CLEARANCE, ROOT_DIAMETER)}
FEWEST_TEETH, MOST_TEETH = 10, 150
# In modules. Estimates, like the cutter's life.
LIKELY_CORNER, LIKELY_DEEPER_ROOT, LIKELY_SHIFT, LIKELY_SHORTER_TIP = 0.25, 0.25, 0.1, 0.1
MOST_SHORTER_TIP, MOST_MORE_SHIFT, USABLE_SHIFT = 0.5, 1.0, 0.6
SCAN_STEPS = 6

Changes = Mapping[str, Any]


class Trials:
    """The job's tooth with fields of its tool or part changed."""

    def __init__(self, judged: Judged) -> None:
        self._judged, self._job = judged, judged.setting.job
        self._gear, self._limits = judged.setting.cut.gear, self._job.part.limits()
        self.missed = self._missed(judged)

    def fixed(self) -> dict[str, Fixed]:
        """With advice on each fault, and the basis "assumed" where a likely other size turns its verdict."""
        in_doubt = {
            name
            for changes in self._likely()
            if (other := self._try(changes)) is not None
            for name in other ^ self.missed
        }
        advice = list(self._advice()) if self.missed & (AT_THE_TIP | AT_THE_ROOT) else []
        return {
            name: replace(
                each,
                advice=[*advice, *each.advice] if name in AT_THE_TIP | AT_THE_ROOT else each.advice,
                basis="assumed" if name in in_doubt else each.basis,
            )
            for name, each in self._judged.fixed.items()
        }

    def sharpening(self) -> dict[str, Any] | None:
        """How far the cutter may be ground back in all, before this part gains a fault. None if it has one now."""
        tool = self._job.tool
        if self.missed & (AT_THE_TIP | AT_THE_ROOT):
            return None
        usable_mm = tool.max_ground_back_mm or USABLE_SHIFT * tool.module_mm / tan(tip_clearance_rad(tool))
        now, last = ceil(10 * tool.ground_back_mm), floor(10 * usable_mm)

        def gained(tenths: int) -> set[str]:
            missed = self._try({"tool.ground_back_mm": tenths / 10})
            return {"the cutter's involute"} if missed is None else missed - self.missed

        limited_by = "the cutter's usable width" + ("" if tool.max_ground_back_mm else " (an estimate)")
        if last > now and (first := _first(lambda tenths: bool(gained(tenths)), now, last)) is not None:
            last, limited_by = first - 1, min(gained(first)).replace("_", " ")
        most_mm = max(last / 10, tool.ground_back_mm)
        return {"ground_back_mm": tool.ground_back_mm, "may_be_ground_back_to_mm": most_mm, "limited_by": limited_by}

    def _advice(self) -> Iterator[Advice]:
        yield from self._other_cutter()
        tool, part, gear = self._job.tool, self._job.part, self._gear
        if tool.tip_radius_mm and self._cures({"tool.tip_radius_mm": 0}):
            most = last_true(lambda n: self._cures({"tool.tip_radius_mm": n / 100}), 0, ceil(100 * tool.tip_radius_mm))
            text = f"Use a cutter with a corner radius of at most {most / 100:g} mm."
            yield Advice(field="tool.tip_radius_mm", text=text, changes={"tool.tip_radius_mm": most / 100})
        if self.missed & AT_THE_TIP:
            now, last = (
                round(200 * (gear.tip_radius_mm - gear.sense * each * gear.module_mm)) for each in (0, MOST_SHORTER_TIP)
            )
            if found := _first(lambda n: self._cures({"part.tip_diameter_mm": n / 100}), now, last):
                text = f"{'Bore' if gear.internal else 'Turn'} the tips to a diameter of {found / 100:g} mm."
                yield Advice(field="part.tip_diameter_mm", text=text, changes={"part.tip_diameter_mm": found / 100})
        if UNDERCUT.name in self.missed and not (part.thickness and part.thickness.way in GAUGED):
            now, last = (floor(100 * (part.profile_shift + each)) for each in (0, MOST_MORE_SHIFT))
            if (found := _first(lambda n: self._cures({"part.profile_shift": n / 100}), now, last)) is not None:
                text = f"Raise the profile shift from {part.profile_shift:g} to at least {found / 100:g}."
                yield Advice(field="part.profile_shift", text=text, changes={"part.profile_shift": found / 100})

    def _other_cutter(self) -> Iterator[Advice]:
        """One with fewer or more teeth, and the same profile shift and tooth height."""
        tool = self._job.tool
        pitch_mm = 2 * self._gear.radius_mm / self._gear.teeth

        def with_teeth(teeth: int) -> dict[str, Any]:
            sizes_mm = {"tool.tip_diameter_mm": tool.tip_diameter_mm, "tool.root_diameter_mm": tool.root_diameter_mm}
            grown_mm = (teeth - tool.teeth) * pitch_mm
            return {"tool.teeth": teeth} | {field: round(mm + grown_mm, 3) for field, mm in sizes_mm.items() if mm}

        most = min(MOST_TEETH, self._gear.teeth - 1) if self._gear.internal else MOST_TEETH
        for last, which in ((FEWEST_TEETH, "largest"), (most, "smallest")):
            # In a small ring only a few counts work, so none may be skipped.
            steps = abs(last - tool.teeth) if self._gear.internal and self._gear.teeth < 60 else SCAN_STEPS * 2
            if (last < tool.teeth) != (which == "largest"):
                continue
            if teeth := _first(lambda teeth: self._cures(with_teeth(teeth)), tool.teeth, last, steps):
                text = f"Use a cutter of {teeth} teeth, the {which} of this profile shift and tooth height that works."
                yield Advice(field="tool.teeth", text=text, changes=with_teeth(teeth))
                return

    def _likely(self) -> Iterator[Changes]:
        tool, part, gear, cutter = self._job.tool, self._job.part, self._gear, self._judged.setting.cut.cutter
        new, module_mm = new_cutter(tool, gear), gear.module_mm
        if tool.tip_radius_mm is None:
            yield {"tool.tip_radius_mm": min(LIKELY_CORNER * module_mm, largest_corner_radius_mm(cutter))}
        if tool.profile_shift is None:
            yield from ({"tool.profile_shift": new.profile_shift + each} for each in (-LIKELY_SHIFT, LIKELY_SHIFT))
        if tool.root_diameter_mm is None and TOPPING.name in self.missed:
            lowered_mm = new.tip_radius_mm - cutter.tip_radius_mm - LIKELY_DEEPER_ROOT * module_mm
            yield {"tool.root_diameter_mm": 2 * (self._judged.setting.cutter_root_mm + lowered_mm)}
        if part.tip_diameter_mm is None and (self.missed or part.mate):
            yield {"part.tip_diameter_mm": 2 * (gear.tip_radius_mm - gear.sense * LIKELY_SHORTER_TIP * module_mm)}

    def _cures(self, changes: Changes) -> bool:
        missed = self._try(changes)
        return missed is not None and missed <= self.missed - AT_THE_TIP - AT_THE_ROOT

    def _try(self, changes: Changes) -> set[str] | None:
        """The names of the faults, or None if the job would be refused."""
        job = self._job
        for field, value in changes.items():
            role, name = field.split(".")
            job = replace(job, **{role: getattr(job, role).model_copy(update={name: value})})
        try:
            gear = self._gear if job.part is self._job.part else job.part.finished_gear()
            return self._missed(judge_tooth(set_cutter(job, gear)))
        except (InputError, ConvergenceError):
            return None

    def _missed(self, judged: Judged) -> set[str]:
        figures = [*judged.fixed.values(), Fixed(ROOT_DIAMETER, 2 * judged.setting.cut.root_radius_mm)]
        return {each.characteristic.name for each in figures if not each.holds(self._limits)}


def _first(holds: Callable[[int], bool], start: int, last: int, steps: int = SCAN_STEPS) -> int | None:
    """The first whole number after `start` for which `holds` is true, by a coarse scan and then by bisection."""
    before = start
    for step in range(1, steps + 1):
        number = start + round((last - start) * step / steps)
        if number != before and holds(number):
            return last_true(holds, number, before)
        before = number
    return None
