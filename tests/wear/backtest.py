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
    "runaway": lambda age, random: np.expm1((growth := random.uniform(1.5, 4)) * age) / np.expm1(growth),
    "sudden": lambda age, random: (age + random.uniform(1, 4) * np.maximum(age - random.uniform(0.5, 0.8), 0)) / 2,
}
SPEEDING_UP = ("accelerating", "runaway", "three stages")


def simulated(shape, seed):
    return with_truth(shape, seed)[:2]


def with_truth(shape, seed):
    """The usage, the readings, and the true values."""
    random = np.random.default_rng([seed, list(SHAPES).index(shape)])
    count = random.integers(10, 25)
    age = (np.arange(count) + random.uniform(0, 0.6, count)) / count
    noise = random.normal(0, random.uniform(0.005, 0.04), count)
    size = random.choice([-20, 20])
    true = 5 + size * SHAPES[shape](age, random)
    return 2000 * age, true + size * noise, true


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


def warnings(histories, stride=1):
    """The limit is the last true value of each history, and is forecast after each reading from the fourth.

    Gives the number of forecasts with a trend, the share in which the limit came before `earliest`, and the median
    share of the usage truly left that `earliest` allows.
    """
    allowed = []
    for usage, values, *true in histories:
        limit = (true[0] if true else values)[-1]
        for known in range(4, len(usage), stride):
            found = forecast(Series(usage[:known], values[:known]))
            if found.direction and np.ptp(np.sign(values[:known] - limit)) == 0:
                earliest, last = found.crossing(limit).earliest, usage[known - 1]
                allowed.append(np.inf if earliest is None else (earliest - last) / (usage[-1] - last))
    return len(allowed), np.mean(np.array(allowed) > 1), np.median(allowed)


def halves(count):
    return count // 2, 3 * count // 4


def main(seeds=range(200, 240)):
    print(
        "| Histories | Later readings | Inside the 90 % interval | Error, as a multiple of a straight line's "
        "| Forecasts of the limit | Limit came before `earliest` | Life left that `earliest` allows |"
    )
    print("|---" * 7 + "|")
    made = {f"Simulated, {shape}": [with_truth(shape, seed) for seed in seeds] for shape in SHAPES}
    for name, histories in (made | ({"NASA milling": milling()} if milling() else {})).items():
        readings = [history[:2] for history in histories]
        count, inside, error = backtest(readings, halves) if name in made else backtest(readings)
        forecasts, late, allowed = warnings(histories, 2 if name in made else 1)
        print(f"| {name} | {count} | {100 * inside:.0f} % | {error:.2f} ", end="")
        print(f"| {forecasts} | {100 * late:.0f} % | {100 * allowed:.0f} % |")


if __name__ == "__main__":
    main()
