"""What advice adds to a check, and how long it takes to rank 100 combinations of machine and tool."""

import tempfile
from functools import partial

import twin
from benchmarks.timing import example, median_ms, report
from twin.services.checks import rankings
from twin.services.records import entries
from twin.services.shared.shop import open_shop
from twin.studies.advice.changes import changed

ECCENTRIC = {"setup.errors.blank_eccentricity_um": 40}
JOBS = {
    "a spur gear that passes": ("spur-gear", {}),
    "a spur gear that needs a pair of changes": ("spur-gear", ECCENTRIC | {"tool.errors.flank_wear_um": 600}),
    "a helical gear on change gears": ("change-gear-helical", ECCENTRIC),
    "a worm wheel": ("published-worm-wheel", {}),
}


def main() -> None:
    for what, (name, changes) in JOBS.items():
        job = changed(example(name), changes)
        added_ms = median_ms(partial(twin.check, job), 5) - median_ms(partial(twin.check, job | {"advise": False}), 5)
        report(f"advice for {what}", added_ms, "ms")
    job = example("spur-gear")
    with tempfile.TemporaryDirectory() as folder, open_shop(f"sqlite:///{folder}/shop.db") as shop:
        for number in range(10):
            table, wear = {"errors.table_error_arcsec": 20 + 20 * number}, {"errors.flank_wear_um": 25 * number}
            entries.register(shop, "machine", changed(job["machine"], table) | {"name": f"hobber {number}"})
            entries.register(shop, "tool", changed(job["tool"], wear) | {"name": f"hob {number}"})
        question = {"part": job["part"], "setup": job["setup"]}
        report("ranking 100 combinations", median_ms(partial(rankings.rank, shop, question), 3) / 1000, "s")


if __name__ == "__main__":
    main()
