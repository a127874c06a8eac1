"""Forecasts from the first part of a series, held against the rest.

`python -m tests.wear.backtest` prints the table.
"""

import csv
import os
from collections import defaultdict
from pathlib import Path

import numpy as np

from twin.studies.wear.forecast import Series, forecast

SHAPES = {
    "steady": lambda age, random: age,
    "running in": lambda age, random: age ** random.uniform(0.4, 0.8),
    "accelerating": lambda age, random: age ** random.uniform(1.3, 2.5),
    "three stages": lambda age, random: 0.25 * np.tanh(age / 0.08) + 0.4 * age + 0.35 * age ** random.uniform(4, 8),
    "random steps": lambda age, random: np.cumsum(random.gamma(2, 0.5, len(age))) / len(age),
}


def simulated(shape, seed):
    random = np.random.default_rng([seed, list(SHAPES).index(shape)])
    count = random.integers(10, 25)
    age = (np.arange(count) + random.uniform(0, 0.6, count)) / count
    noise = random.normal(0, random.uniform(0.005, 0.04), count)
    return 2000 * age, 5 + random.choice([-20, 20]) * (SHAPES[shape](age, random) + noise)


def milling():
    """The NASA Ames and UC Berkeley milling data of Agogino and Goebel, or None where it is not at hand."""
    path = Path(os.environ.get("TWIN_SAMPLE_FILES", "absent"), "wear", "nasa_milling_labels.csv")
    if not path.exists():
        return None
    cases = defaultdict(list)
    for row in csv.DictReader(path.read_text().splitlines()):
        if row["VB"]:
            cases[row["case"]].append((float(row["time"]), float(row["VB"])))
    return [tuple(np.array(readings).T) for readings in cases.values()]


def backtest(histories, cuts=lambda count: range(4, count)):
    """The number of later readings, the share inside the interval, and the mean error over a straight line's."""
    inside, errors, line_errors = [], [], []
    for usage, values in histories:
        for known in cuts(len(usage)):
            later = values[known:]
            band = forecast(Series(usage[:known], values[:known])).band(usage[known:])
            line = np.polyval(np.polyfit(usage[:known], values[:known], 1), usage[known:])
            inside += list((band.low <= later) & (later <= band.high))
            errors += list(np.abs(band.expected - later))
            line_errors += list(np.abs(line - later))
    return len(inside), np.mean(inside), np.mean(errors) / np.mean(line_errors)


def halves(count):
    return count // 2, 3 * count // 4


def main():
    made = {shape: [simulated(shape, seed) for seed in range(60)] for shape in SHAPES}
    rows = {f"Simulated, {shape}": backtest(histories, halves) for shape, histories in made.items()}
    rows["Simulated, all"] = backtest([history for histories in made.values() for history in histories], halves)
    if real := milling():
        rows["NASA milling"] = backtest(real)
    print("| Histories | Later readings | Inside the 90 % interval | Error over a straight line's |\n|---|---|---|---|")
    for name, (count, inside, error) in rows.items():
        print(f"| {name} | {count} | {100 * inside:.0f} % | {error:.2f} |")


if __name__ == "__main__":
    main()
