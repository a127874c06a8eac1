"""Batches drawn by plain Monte Carlo, for the scrap rate and the track record: `python -m tests.simulation.batches`."""

import time

import numpy as np

from twin.processes.registry import parse_job, predict
from twin.services.checks.track_record import UNIT_ENDINGS, hits_of
from twin.verdict.conformity import Batch
from twin.verdict.decision import judge
from twin.verdict.sampling import inspected

SIZE = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}


def job(limits=None, machine=None, setup=None, **part):
    gear = {"kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 20, **SIZE}
    return parse_job(
        {
            "machine": {"kind": "hobber", "errors": machine or {}},
            "tool": {"kind": "hob", "tip_diameter_mm": 80, "gashes": 12, "accuracy_class": "AA", **SIZE},
            "part": gear | {"tolerance": {"limits": limits or {"runout": 99}}} | part,
            "setup": {"feed_mm_per_rev": 1, "errors": setup or {}},
        }
    )


def coefficients(term, batches, parts, random):
    def spread(draw, is_steady):
        return np.repeat(draw(batches), parts, axis=-1) if is_steady else draw(batches * parts)

    def sizes(count):
        unit = random.normal(size=count) / 3 if term.size.is_normal else random.uniform(-1, 1, count)
        found = term.size.centre + term.size.reach * unit
        return found if term.nature == "signed" else abs(found)

    def shapes(count):
        if term.nature == "periodic":
            phases = random.uniform(0, 2 * np.pi, count)
            return np.array([np.cos(phases), np.sin(phases)])
        if term.nature != "scattered" or term.rows < 2:
            return np.full((term.rows, count), term.nature != "scattered")
        pattern = random.uniform(size=(term.rows, count))
        return (pattern - pattern.mean(axis=0)) / abs(pattern - np.roll(pattern, 1, axis=0)).max(axis=0)

    return (spread(sizes, term.varies_per != "part") * spread(shapes, term.keeps_shape)).astype(np.float32)


def made(true_job, batches, parts, seed=0):
    """By characteristic: a row for each batch and a column for each of its parts."""
    prediction, random = predict(true_job), np.random.default_rng(seed)
    drawn = {term.name: coefficients(term, batches, parts, random) for term in prediction.scatter.terms}
    values = Batch.of(prediction, inspected(prediction.scatter, drawn, batches * parts)).values
    return {name: found.reshape(batches, parts) for name, found in values.items() if name not in prediction.fixed}


def alarm_rate(believed_job, true_job, shops, pieces, seed=0):
    predicted = judge(believed_job).model_dump()["characteristics"]
    values = {
        name + UNIT_ENDINGS[predicted[name]["unit"]]: found.tolist()
        for name, found in made(true_job, shops, pieces, seed).items()
    }
    records = (
        hits_of([({name: found[shop][piece] for name, found in values.items()}, predicted) for piece in range(pieces)])
        for shop in range(shops)
    )
    return sum(any(each.too_often_outside for each in record.values()) for record in records) / shops


def print_alarms():
    known = job(machine={"table_error_arcsec": 20, "table_cyclic_arcsec": 4}, thickness={"din3967": "c25"})
    for name, believed, true, shops in [
        ("right, nothing measured", job(), job(), 1000),
        ("right, table measured", known, known, 1000),
        ("table error of 200 arcsec", job(), job(machine={"table_error_arcsec": 200}), 100),
        ("blanks up to 30 µm off", job(), job(setup={"blank_eccentricity_um": {"min": 0, "max": 30}}), 100),
    ]:
        print(name, {pieces: alarm_rate(believed, true, shops, pieces) for pieces in (8, 30)}, flush=True)


def print_scrap_rates():
    figures = judge(job()).characteristics
    for names in (["runout"], ["total_pitch"], ["profile_total"], ["total_pitch", "single_pitch", "helix_total"]):
        limits = {name: (figures[name].expected + figures[name].p95) / 2 for name in names}
        values = made(job(limits), 300, 200)
        rates = np.any([values[name] > limit for name, limit in limits.items()], axis=0).mean(axis=1)
        seconds = {True: [], False: []}
        for with_interval in (False, True) * 3:
            start = time.process_time()
            found = judge(job(limits), with_interval=with_interval).scrap_rate
            seconds[with_interval].append(time.process_time() - start)
        plain = np.round([rates.mean(), *np.quantile(rates, [0.05, 0.95])], 3)
        print(names, found, "plain:", plain, f"time × {min(seconds[True]) / min(seconds[False]):.2f}", flush=True)


if __name__ == "__main__":
    print_scrap_rates()
    print_alarms()
