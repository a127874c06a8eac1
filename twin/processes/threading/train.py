"""The thread chain, from the spindle to the leadscrew: its gears, and what they leave on the worm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.units import RAD_PER_ARCSEC, UM_PER_MM
from twin.errors.draws import is_zero
from twin.errors.owner import owner_terms
from twin.errors.terms import Term, computed_term
from twin.machines.change_gears.needs import Need
from twin.machines.change_gears.rig import Rig, left_alone_um, wave_range_um
from twin.machines.trains.interval import interval_bounds
from twin.machines.trains.report import gear_ranking, ratio_details
from twin.machines.trains.sources import PER_TOOTH
from twin.machines.trains.train import Train
from twin.machines.trains.waves import Wave, train_waves
from twin.processes.threading.motion import RATIO_ERROR, Motion
from twin.processes.threading.specs import ThreadingJob

LARGEST_FIXED_ERROR = 0.02
RIPPLE = "feed_ripple_arcsec"
# An estimate, in one turn of the spindle: about a gear's tooth count, and not whole, so that it shows in the pitch too.
RIPPLE_ORDER = 60.5


@dataclass(frozen=True)
class ThreadTrain:
    rig: Rig
    train: Train
    wanted: float
    waves: Sequence[Wave]

    @property
    def ratio_error(self) -> float:
        return float(self.train.ratio) / self.wanted - 1

    @property
    def terms(self) -> dict[str, Term]:
        """Keyed as `Motion.sources` names them."""
        return {RATIO_ERROR: computed_term(RATIO_ERROR)} | {wave.term.name: wave.term for wave in self.waves}


def change_gear_needs(job: ThreadingJob) -> Sequence[Need]:
    return _needs(job, Rig(job.machine, job.setup.change_gears))


def thread_train(job: ThreadingJob) -> ThreadTrain | None:
    rig = Rig(job.machine, job.setup.change_gears)
    if "thread" not in job.machine.chains:
        return None
    rig.fill(*_needs(job, rig))
    train = rig.train("thread")
    found = ThreadTrain(rig, train, _wanted(job), _waves(job, train))
    if not train.slots and abs(found.ratio_error) > LARGEST_FIXED_ERROR:
        message = f"has no change gears, and is {100 * found.ratio_error:+.3g} % off this worm's lead"
        raise InputError("machine.chains.thread", message)
    return found


def ripple_waves(job: ThreadingJob, screw_per_spindle: float) -> list[Wave]:
    """The lathe's feed ripple as a wave of the leadscrew; none where it is zero."""
    term = owner_terms("machine", job.machine, job.options)[RIPPLE]
    wave = Wave(term, None, {"thread": RIPPLE_ORDER / screw_per_spindle}, screw_per_spindle * RAD_PER_ARCSEC / 2)
    return [] if is_zero(term) else [wave]


def _waves(job: ThreadingJob, train: Train) -> list[Wave]:
    """The train's waves. A known feed ripple takes the place of the estimates for its gears' teeth."""
    waves = train_waves(job.machine, [train], job.options)
    if RIPPLE not in job.machine.errors:
        return waves
    kept = [wave for wave in waves if wave.term.basis != "assumed" or not wave.term.name.endswith(PER_TOOTH)]
    return kept + ripple_waves(job, float(train.ratio))


def train_details(job: ThreadingJob, found: ThreadTrain, motion: Motion) -> dict[str, Any]:
    thread, train = motion.thread, found.train
    travel_mm = motion.stations_mm(motion.length_mm, per_turn=16, per_screw_turn=10)
    along_lead = motion.train_influences(travel_mm)
    effects_um = [wave_range_um(along_lead[wave.term.name]) for wave in found.waves]
    terms = list(found.terms.values())
    pitches_um = left_alone_um(terms, _pitch_influences(motion))
    screw_radius_mm = motion.leadscrew_pitch_mm / (2 * np.pi)
    details = ratio_details(train, found.wanted) | interval_bounds(
        job.machine, train, 1 / thread.starts, screw_radius_mm
    )
    details |= {
        "change_gears": found.rig.details.get(found.rig.own_slot("thread") or ""),
        "gears": gear_ranking(train, found.waves, effects_um),
        "axial_pitch_mm": thread.axial_pitch_mm * (1 + found.ratio_error),
        "predicted_um": round(float(np.abs(pitches_um).max(axis=0).mean()), 3),
        "predicted_characteristic": "axial_pitch",
    }
    return {"chains": {"thread": details}}


def _pitch_influences(motion: Motion) -> Mapping[str, Floats]:
    travel_mm = motion.pitch_sections_mm()
    before, after = (motion.train_influences(travel_mm + step_mm) for step_mm in (0, motion.thread.axial_pitch_mm))
    return {name: after[name] - before[name] for name in before}


def _wanted(job: ThreadingJob) -> float:
    return job.part.thread().lead_mm / (job.machine.screw_lead_mm or 1)


def _needs(job: ThreadingJob, rig: Rig) -> list[Need]:
    if "thread" not in job.machine.chains or not (slot := rig.own_slot("thread")):
        return []
    return [rig.need("thread", slot, _wanted(job), "lead", job.part.threaded_length_mm * UM_PER_MM / 1e6)]
