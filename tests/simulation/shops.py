"""Random shops whose printouts come from simulated cutting, with a checker's noise and an arbitrary first tooth."""

from dataclasses import dataclass

import numpy as np

from tests.simulation.chance import Chance, random_pattern
from tests.simulation.cutting import Cut
from tests.simulation.jobs import PERIODIC, SCATTERED, SOURCES
from twin.processes.registry import parse_job, predict

NOISE_UM = 0.3
PER_PART = ("blank_eccentricity_um", "blank_wobble_um_per_m")
FAULTS = (
    "table_error_arcsec",
    "table_cyclic_arcsec",
    "slide_tangential_um_per_m",
    "slide_radial_um_per_m",
    "hob_spindle_float_um",
    "pressure_angle_error_arcmin",
    "edge_form_um",
    "blank_eccentricity_um",
    "blank_wobble_um_per_m",
    "hob_eccentricity_um",
)


def random_job(rng):
    """With no error stated. Half are helical, and two in five have several starts."""
    module_mm, starts = float(rng.choice([1.5, 2, 2.5, 3, 4])), int(rng.choice([1, 1, 1, 2, 3]))
    rack = {"normal_module_mm": module_mm, "normal_pressure_angle_deg": 20}
    hand = {"hand": str(rng.choice(["left", "right"]))}
    helix = {"helix_angle_deg": int(rng.integers(10, 31)), **hand} if rng.random() < 0.5 else {}
    hob = {"tip_diameter_mm": 50 + 12 * module_mm, "starts": starts, "gashes": int(rng.choice([12, 14, 16])), **hand}
    gear = {"teeth": int(rng.integers(28, 80)), "face_width_mm": float(rng.integers(8, 14) * module_mm)}
    return {
        "machine": {"kind": "hobber", "index_wheel_teeth": int(rng.choice([72, 96, 120]))},
        "tool": {"kind": "hob", **rack, **hob, "addendum_factor": 1.25, "tip_radius_mm": 0, "accuracy_class": "AA"},
        "part": {
            "kind": "cylindrical_gear",
            **rack,
            **gear,
            **helix,
            "tolerance": {"standard": "ISO 1328-1:2013", "class": 8},
        },
        "setup": {"feed_mm_per_rev": round(float(rng.uniform(0.5, 3)), 1)},
    }


@dataclass
class Shop:
    job: dict
    sizes: dict
    """The true size of each source, by name. That of a blank is the largest."""
    patterns: dict
    rng: np.random.Generator

    @classmethod
    def random(cls, seed, *, fault=True):
        """Every source lies anywhere in the range that the product assumes, and one is up to three times its end."""
        rng = np.random.default_rng(seed)
        job, sizes = random_job(rng), {}
        faulty = rng.choice(FAULTS) if fault is True else fault
        for term in predict(parse_job(job)).scatter.terms:
            if (name := term.name.rpartition(".")[2]) in SOURCES:
                low, high = term.size.min, term.size.max
                sizes[name] = high if name in PER_PART else rng.uniform(low, high)
                if name == faulty:
                    sizes[name] = high * rng.uniform(1.5, 3) * (rng.choice([1, -1]) if low < 0 else 1)
        patterns = {name: random_pattern(job["tool"][count], rng) for name, count in SCATTERED.items() if name in sizes}
        return cls(job, sizes, patterns, rng)

    def cut(self, job=None, only=None):
        """One piece, and the sizes that made it."""
        job, rng = job or self.job, self.rng
        sizes = {name: size * (rng.uniform(0.2, 1) if name in PER_PART else 1) for name, size in self.sizes.items()}
        phases_rad = {name: rng.uniform(0, 2 * np.pi) for name in PERIODIC}
        chance = Chance(rng.random(), rng.random(), phases_rad, self.patterns)
        return Cut(with_errors(job, sizes), chance), sizes


def with_errors(job, sizes):
    return job | {
        role: job[role] | {"errors": {name: size for name, size in sizes.items() if SOURCES[name][0] == role}}
        for role in ("machine", "tool", "setup")
    }


def printout(cut, rng, *, teeth_traced=3, first=None):
    """The report's fields. Each line has noise, and its own zero. `first` is the gap that the checker starts from."""

    def read(stock_um):
        return (stock_um + rng.normal(0, NOISE_UM, len(stock_um)) + rng.normal(0, 5)).round(2)

    return exact_lines(cut, int(rng.integers(cut.gear.teeth)) if first is None else first, teeth_traced, read)


def exact_lines(cut, first, teeth_traced=3, read=np.asarray):
    gear = cut.gear
    sin = np.sin(gear.transverse_angle_rad)
    lowest_mm = gear.radius_mm * sin - (0.9 - gear.shift) * gear.module_mm / sin
    rolls_mm = np.linspace(lowest_mm, 0.98 * np.sqrt(gear.tip_radius_mm**2 - gear.base_radius_mm**2), 60)
    heights_mm = np.linspace(0.05, 0.95, 120) * gear.face_width_mm
    report = {"pitch_um": {}, "traces": []}
    for flank, side in (("left", -1), ("right", 1)):
        gaps = (first + np.arange(gear.teeth) + (side < 0)) % gear.teeth
        points = gear.flank_points(gaps, side, gear.radius_mm, 0.0, along_circle=True)
        report["pitch_um"][flank] = read(-side * cut.stock_um(points)).tolist()
        for tooth in np.arange(teeth_traced) * gear.teeth // teeth_traced:
            for kind, along_mm, radius_mm, height_mm in (
                ("profile", rolls_mm, np.hypot(gear.base_radius_mm, rolls_mm), 0.0),
                ("helix", heights_mm, gear.radius_mm, heights_mm - gear.face_width_mm / 2),
            ):
                stock_um = cut.stock_um(gear.flank_points(gaps[tooth], side, radius_mm, height_mm))
                trace = {
                    "kind": kind,
                    "flank": flank,
                    "tooth": int(tooth) + 1,
                    "positions_mm": along_mm.round(3).tolist(),
                }
                report["traces"].append(trace | {"deviations_um": read(stock_um).tolist()})
    return report
