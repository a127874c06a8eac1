"""Every error term of one job, with what it leaves at the probed points."""

from collections.abc import Mapping

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCSEC
from twin.errors.owner import owner_terms
from twin.errors.terms import Draws, computed_term
from twin.machines.trains.train import Train
from twin.processes.bevel.drive import CYCLIC, drive_waves
from twin.processes.bevel.marks import Marks
from twin.processes.bevel.probing import Probing
from twin.processes.bevel.specs import GENERATING, INDEXING, BevelJob

RATIO_ERROR = "generating_ratio_error"
FLATS = "generating_flats"
# On a machine with chains, the gears' errors stand for these.
DRIVE_SOURCES = ("table_error_arcsec", "roll_error_arcsec")


class Effects:
    def __init__(self, job: BevelJob, trains: Mapping[str, Train], probing: Probing, marks: Marks) -> None:
        cone = probing.cone
        self.probing, self.marks = probing, marks
        self.waves = drive_waves(job, trains)
        own = (
            owner_terms("machine", job.machine, job.options, pattern_lengths={"index_scatter_arcsec": cone.teeth})
            | owner_terms("tool", job.tool, job.options)
            | owner_terms("setup", job.setup, job.options)
        )
        del own[CYCLIC]  # It is among the waves.
        for name in DRIVE_SOURCES if trains else ():
            if name not in job.machine.errors:
                del own[name]
        by_source = {
            "table_error_arcsec": probing.turned_um(probing.work_wave(1) * RAD_PER_ARCSEC / 2),
            "roll_error_arcsec": probing.turned_um(probing.work_wave(cone.teeth) * RAD_PER_ARCSEC / 2),
            "work_spindle_runout_um": probing.eccentricity_um() / 2,
            "blade_angle_error_arcmin": probing.blade_angle_um(),
            "blank_eccentricity_um": probing.eccentricity_um(),
            "blank_face_runout_um": probing.face_runout_um(),
        }
        angles_rad = {INDEXING: probing.index_rad, GENERATING: probing.roll_rad}
        self.influences = {own[name].name: found for name, found in by_source.items() if name in own} | {
            wave.term.name: probing.turned_um(wave.influence_rad(angles_rad)) for wave in self.waves
        }
        self.terms = [*own.values(), *(wave.term for wave in self.waves), computed_term(FLATS)]
        if trains:
            ratio_error = float(trains[GENERATING].ratio / cone.roll_ratio - 1)
            self.influences[RATIO_ERROR] = probing.turned_um(ratio_error * probing.roll_rad[:, None])
            self.terms.append(computed_term(RATIO_ERROR))
        self._by_coefficient = np.hstack(list(self.influences.values()), dtype=np.float32).T.copy()
        self._per_arcsec_um = probing.turned_um(np.array([[RAD_PER_ARCSEC]])).astype(np.float32)

    def make(self, draws: Draws) -> Floats:
        coefficients = np.concatenate([draws[name] for name in self.influences], dtype=np.float32)
        deviations_um = np.empty((len(self.probing.side) + 1, coefficients.shape[1]), dtype=np.float32)
        # While terms are tried alone, most coefficients are zero.
        used = coefficients.any(axis=1)
        np.matmul(self._by_coefficient[used].T, coefficients[used], out=deviations_um[:-1])
        # A gap that is indexed wrongly moves as a whole, so only its pitch points show it.
        rows = 2 * self.probing.cone.teeth
        scatter_arcsec = draws["machine.errors.index_scatter_arcsec"]
        deviations_um[:rows] += self._per_arcsec_um[:rows] * np.repeat(scatter_arcsec, 2, axis=0)
        deviations_um[-1] = draws[FLATS][0] * self.marks.true_cutter_um + self.marks.added_um(
            draws["tool.errors.radial_runout_um"][0], draws["tool.errors.axial_runout_um"][0]
        )
        return deviations_um
