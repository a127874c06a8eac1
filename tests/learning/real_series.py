"""Predicts the later pieces of two real series from their first eight: python -m tests.learning.real_series."""

import csv
import os
from collections import defaultdict
from pathlib import Path

import numpy as np

from tests.learning.figured import checked, hobbing_job, pieces_of, taught
from twin.inspection.report import Report

FIRST_PIECES = 8
JOBS = {
    "steel": hobbing_job(module_mm=1, teeth=51, face_mm=17, feed_mm=1, grade=8),
    "plastic": hobbing_job(module_mm=1, teeth=52, face_mm=15, feed_mm=1, grade=8),
}


def real_series():
    """The reports of each series in the file's order. None without the file."""
    path = Path(os.environ.get("TWIN_SAMPLE_FILES", "absent"), "inspections", "two_series.csv")
    if not path.exists():
        return None
    series = defaultdict(list)
    for row in csv.DictReader(path.read_text().splitlines()):
        figures = {key: [float(each) for each in cell.split()] for key, cell in row.items() if key[0] in "fF"}
        series[row["series"]].append(Report(figures=figures))
    return series


def foretold(job, reports):
    """By characteristic: the share of the later figures under the 95th percentile, and that over their median."""
    found = checked(taught(job, pieces_of(job, reports[:FIRST_PIECES]))).characteristics
    later = [report.worst_um() for report in reports[FIRST_PIECES:]]
    later_um = {name: np.array([each[name] for each in later]) for name in later[0]}
    return {name: (np.mean(um <= found[name].p95), found[name].p95 / np.median(um)) for name, um in later_um.items()}


def main(orders=20):
    rng = np.random.default_rng(0)
    for name, reports in real_series().items():
        shuffled = [[reports[at] for at in rng.permutation(len(reports))] for _ in range(orders)]
        runs = [foretold(JOBS[name], each) for each in (reports, *shuffled)]
        table = np.array([list(run.values()) for run in runs])
        print(f"{name}: held and ratio in the file's order; held, median and largest ratio in {orders} other orders")
        for each, (held, ratios) in zip(runs[0], table.transpose(1, 2, 0), strict=True):
            others = f"{held[1:].mean():6.0%} {np.median(ratios[1:]):5.1f} {ratios[1:].max():5.1f}"
            print(f"  {each:14} {held[0]:6.0%} {ratios[0]:5.1f} {others}")
        held = table[..., 0].mean(axis=1)
        print(f"  all: {held[0]:.0%}; other orders {held[1:].mean():.0%}, {np.sum(held[1:] < 0.85)} of them under 85%")


if __name__ == "__main__":
    main()
