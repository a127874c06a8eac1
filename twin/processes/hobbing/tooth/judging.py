"""The fixed characteristics of a hobbed tooth, and which of their verdicts rest on an assumed size."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf, isclose, radians

from twin.base.problems import InputError
from twin.geometry.hob.tooth import ToothError
from twin.geometry.rack_cut import largest_corner_radius_mm
from twin.geometry.solving import ConvergenceError
from twin.parts.gear.involute import Requirement, required_involute
from twin.parts.gear.mate import Mesh, mesh_with
from twin.parts.gear.running import running_characteristics
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.hobbing.tooth import root, tip
from twin.processes.hobbing.tooth.finish import Finish, finish_of
from twin.processes.hobbing.tooth.setting import Setting, set_hob
from twin.processes.hobbing.tooth.shoulder import shoulder_clearance
from twin.tolerances.limits import Fixed, by_name

# In modules: the addendum and corner radius of the deepest and the shallowest hob in common use.
LIKELY_HOBS = (1.4, 0.0), (1.16, 0.38)
LIKELY_TIP_SHORTENING = 0.1
USUAL_CLEARANCE = 0.25


@dataclass(frozen=True)
class Judged:
    setting: Setting
    finish: Finish
    mesh: Mesh | None
    required: Requirement | None
    fixed: dict[str, Fixed]


def judge_tooth(job: HobbingJob) -> Judged:
    """A figure's basis is "assumed" where a likely other hob or tip diameter turns its verdict."""
    judged, drawn = _judge(job), job.part.limits()
    fixed = dict(judged.fixed)
    for likely in _likely_jobs(judged):
        with suppress(InputError, ToothError, ConvergenceError):
            for name, other in _judge(likely).fixed.items():
                if name in fixed and other.holds(drawn) != fixed[name].holds(drawn):
                    fixed[name] = replace(fixed[name], basis="assumed")
    return replace(judged, fixed=fixed)


def _judge(job: HobbingJob) -> Judged:
    part, setting = job.part, set_hob(job)
    finish, drawn = finish_of(setting), part.gear()
    mesh = mesh_with(finish.tooth, drawn, part.mate) if part.mate else None
    required = required_involute(drawn, part, mesh)
    fixed = root.fixed_characteristics(setting, finish, required) | tip.fixed_characteristics(setting, finish.profile)
    if mesh:
        advice = root.reach_advice(setting, 2 * drawn.radius_at_roll_mm(mesh.lowest_roll_mm))
        fixed |= by_name(*running_characteristics(part, mesh, advice))
    if part.shoulder:
        fixed |= by_name(shoulder_clearance(setting, part.shoulder))
    return Judged(setting, finish, mesh, required, fixed)


def _likely_jobs(judged: Judged) -> Iterator[HobbingJob]:
    job = judged.setting.job
    tool, part = job.tool, job.part
    if tool.addendum_factor is None or tool.tip_radius_mm is None:
        for addendum, corner in LIKELY_HOBS:
            factor, module_mm = tool.addendum_factor or addendum, tool.module_mm
            round_mm = largest_corner_radius_mm(module_mm, radians(tool.normal_pressure_angle_deg), factor * module_mm)
            corner_mm = max(min(corner * module_mm, round_mm), 0) if tool.tip_radius_mm is None else tool.tip_radius_mm
            yield replace(job, tool=tool.model_copy(update={"addendum_factor": factor, "tip_radius_mm": corner_mm}))

    # A stub hob suggests stub teeth.
    shortening = max(LIKELY_TIP_SHORTENING, 1 + USUAL_CLEARANCE - (tool.addendum_factor or inf))
    shorter: dict[str, object] = {}
    tips_matter = part.mate or part.modifications or not judged.fixed["pointed_tip"].holds({})
    if part.tip_diameter_mm is None and tips_matter:
        shorter["tip_diameter_mm"] = 2 * (part.gear().tip_radius_mm - shortening * part.module_mm)
    if (mesh := judged.mesh) and mesh.spec.tip_diameter_mm is None:
        full_mm = mesh.mate.datum_radius_mm + part.module_mm
        is_stub = not isclose(mesh.mate.tip_radius_mm, full_mm)
        tip_mm = 2 * (full_mm if is_stub else full_mm - shortening * part.module_mm)
        shorter["mate"] = mesh.spec.model_copy(update={"tip_diameter_mm": tip_mm})
    if shorter:
        yield replace(job, part=part.model_copy(update=shorter))
