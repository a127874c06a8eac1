"""Unmeasured machines must rank by their class, with gear trains or without. The expected order is the classes' own."""

import math
import random
from itertools import product

import numpy as np
import pytest

import twin
from twin.processes.registry import parse_asset, parse_job, predict
from twin.verdict.sampling import rough_values

CLASSES = ("precision", "standard", "worn")
# A mean of a few hundred virtual parts moves by about this much when the terms are drawn in another order.
SAMPLING = 0.07


def gear_job(teeth, module_mm, helix_deg=0):
    size = {"normal_module_mm": module_mm, "normal_pressure_angle_deg": 20}
    hob = {"kind": "hob", "tip_diameter_mm": 55 + 10 * module_mm, "gashes": 12, "accuracy_class": "AA"}
    helix = {"helix_angle_deg": helix_deg, "hand": "right"} if helix_deg else {}
    return {
        "tool": size | hob | {"errors": {"flank_wear_um": 0}},
        "part": size | helix | {"kind": "cylindrical_gear", "teeth": teeth, "face_width_mm": 10 * module_mm},
        "setup": {"feed_mm_per_rev": 1},
    }


def gear(chance, scale):
    return gear_job(chance.randint(20, 40) * scale, 1.5 * scale, chance.choice([0, 15]))


def wheel(chance, scale):
    worm = {"flank": "ZA", "axial_module_mm": 2 * scale, "reference_diameter_mm": 22 * scale, "starts": 1}
    part = {"kind": "worm_wheel", "teeth": chance.randint(30, 40) + 10 * scale, "face_width_mm": 15 * scale}
    return {"tool": {"kind": "wheel_hob"}, "part": part | {"worm": worm | {"axial_pressure_angle_deg": 20}}}


def worm(chance, scale):
    module_mm = scale * chance.choice([1.5, 2, 2.5])
    part = {"kind": "worm", "flank": "ZA", "starts": chance.randint(1, 2), "normal_pressure_angle_deg": 20}
    sizes = {
        "axial_module_mm": module_mm,
        "reference_diameter_mm": 10 * module_mm,
        "threaded_length_mm": 14 * module_mm,
    }
    return {"tool": {"kind": "threading_tool"}, "part": part | sizes}


def bevel(chance, scale):
    teeth, mate_teeth, module_mm = chance.randint(15, 40), chance.randint(20, 40), 1 + scale
    part = {"kind": "spiral_bevel_gear", "teeth": teeth, "mate_teeth": mate_teeth, "mean_normal_module_mm": module_mm}
    sizes = {"spiral_angle_deg": 35, "normal_pressure_angle_deg": 20, "face_width_mm": 5 * module_mm}
    cutter_mm = module_mm * math.hypot(teeth, mate_teeth) / math.cos(math.radians(35))
    return {"tool": {"kind": "face_mill", "diameter_mm": cutter_mm}, "part": part | sizes}


def without_trains(template):
    """The same machine undescribed. It keeps its index wheel or leadscrew, whose period may cancel in one pitch."""
    machine = parse_asset("machine", {"template": template})
    if machine.kind == "lathe":
        return {"kind": "lathe", "leadscrew_pitch_mm": machine.screw_lead_mm}
    return {"kind": machine.kind} | ({"index_wheel_teeth": machine.wheel_teeth} if machine.kind == "hobber" else {})


def means_um(job, machine):
    values = rough_values(predict(parse_job(job | {"machine": machine})).scatter)
    return {name: float(np.abs(each).mean()) for name, each in values.items()}


@pytest.mark.parametrize(("scale", "seed"), [(1, 0), (2, 1), (3, 0)])
@pytest.mark.parametrize(
    ("make", "template"),
    [
        (gear, "change-gear-hobber"),
        (gear, "plain-hobber"),
        (wheel, "change-gear-hobber"),
        (worm, "metric-lathe"),
        (worm, "inch-lathe"),
        (bevel, "zftkk250x5"),
    ],
)
def test_neither_a_worse_class_nor_a_described_train_predicts_better(make, template, scale, seed):
    job = make(random.Random(f"{template} {scale} {seed}"), scale)
    machines = {False: without_trains(template), True: {"template": template}}
    found = {
        (rank, is_geared): means_um(job, machine | {"accuracy_class": name})
        for (rank, name), (is_geared, machine) in product(enumerate(CLASSES), machines.items())
    }
    inversions = [
        (name, better, worse, round(found[better][name], 1), round(mean_um, 1))
        for better, worse in product(found, repeat=2)
        if better < worse
        for name, mean_um in found[worse].items()
        if mean_um < (1 - SAMPLING) * found[better][name]
    ]
    assert not inversions


@pytest.mark.parametrize(("name", "arcsec"), [("precision", 30), ("standard", 60), ("worn", 150)])
def test_a_fine_index_wheel_is_estimated_as_the_table_of_its_class(name, arcsec):
    job = parse_job(gear_job(40, 3) | {"machine": {"template": "plain-hobber", "accuracy_class": name}})
    (term,) = (term for term in predict(job).scatter.terms if term.name.endswith("index_wheel_per_turn_um"))
    assert term.size.max == pytest.approx(math.radians(arcsec / 3600) * 96 * 5000 / 2, rel=0.005)
    assert (term.basis, term.estimate) == ("assumed", f"an estimate for a {name} machine")


@pytest.mark.parametrize(
    ("make", "template", "known", "held"),
    [
        (bevel, "zftkk250x5", "table_error_arcsec", "work_wheel_per_turn_um"),
        (bevel, "zftkk250x5", "table_cyclic_arcsec", "work_worm_per_turn_um"),
        (worm, "metric-lathe", "feed_ripple_arcsec", "tumbler_per_tooth_um"),
    ],
)
def test_an_error_of_the_machine_and_the_estimate_that_it_holds_never_both_count(make, template, known, held):
    for errors, counted in (({}, held), ({known: 5}, known)):
        job = parse_job(make(random.Random(0), 1) | {"machine": {"template": template, "errors": errors}})
        assert {term.name.rpartition(".")[2] for term in predict(job).scatter.terms} & {known, held} == {counted}


@pytest.mark.parametrize(("teeth", "module_mm"), [(20, 1.5), (40, 3), (150, 5)])
def test_a_precision_cnc_hobber_with_a_sharp_aa_hob_cuts_class_7_to_8(teeth, module_mm):
    job = gear_job(teeth, module_mm) | {"machine": {"template": "cnc-hobber", "accuracy_class": "precision"}}
    job["part"]["tolerance"] = {"standard": "ISO 1328-1:2013", "class": 8}
    assert twin.check(job).details["achievable_class"] in (7, 8)
