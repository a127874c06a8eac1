"""Whether a check slows down as the store fills with measurements.

By default the shop grows by more hobs, each with 100 readings. With --own-history, the checked hob has them all.
"""

import argparse
import random
import statistics
from contextlib import ExitStack
from datetime import timedelta
from functools import partial

from benchmarks.scratch import add_database_option, scratch_database
from benchmarks.timing import example, median_ms, report
from twin.services.checks import checks
from twin.services.records import entries
from twin.services.shared.shop import Shop, open_shop
from twin.services.shared.times import now
from twin.store.tables import records

READINGS_PER_HOB = 100
ROWS_AT_ONCE = 10_000
HISTORY = timedelta(days=365)
ROUNDS = 5


def fill(shop: Shop, count: int, *, per_hob: int) -> None:
    job, chance, end = example("spur-gear"), random.Random(1), now()
    names = (f"hob-{number}" for number in range(-(-count // per_hob)))
    hob_ids = [entries.register(shop, "tool", job["tool"] | {"name": name}).id for name in names]
    entries.register(shop, "setup", job | {"name": "gear", "tool": "hob-0", "advise": False})

    def reading(number: int) -> dict[str, object]:
        # In the order of time, so that one hob's rows lie scattered among the others'.
        turn, hob = divmod(number, len(hob_ids))
        age = 1 - (turn + 1) / per_hob
        wear = {"quantity": "flank_wear_um", "value": chance.gauss(60 - 40 * age, 2), "sd": 2}
        return wear | {"entry_id": hob_ids[hob], "measured_at": end - HISTORY * age, "recorded_at": end}

    with shop.writing() as connection:
        for first in range(0, count, ROWS_AT_ONCE):
            rows = [reading(number) for number in range(first, min(first + ROWS_AT_ONCE, count))]
            connection.execute(records.measurements.insert(), rows)
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("ANALYZE measurements")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--measurements", type=int, default=1_000_000)
    parser.add_argument("--against", type=int, default=10_000)
    parser.add_argument("--own-history", action="store_true")
    add_database_option(parser)
    options = parser.parse_args()
    counts = (options.against, options.measurements)
    with ExitStack() as stack:
        shops = [
            stack.enter_context(open_shop(stack.enter_context(scratch_database(options.postgres)))) for _ in counts
        ]
        for shop, count in zip(shops, counts, strict=True):
            fill(shop, count, per_hob=count if options.own_history else READINGS_PER_HOB)
        # In turns, so that a busy spell of the computer falls on both.
        rounds = [[median_ms(partial(checks.run, shop, {"setup": "gear"})) for shop in shops] for _ in range(ROUNDS)]
    small_ms, large_ms = (statistics.median(times_ms) for times_ms in zip(*rounds, strict=True))
    report(f"a stored check, {counts[0]:,} measurements", small_ms, "ms")
    report(f"a stored check, {counts[1]:,} measurements", large_ms, "ms")
    report("the larger against the smaller", large_ms / small_ms, "times as long")


if __name__ == "__main__":
    main()
