"""How long the diagnosis of three printouts takes, against a check of the same job."""

from functools import partial

import twin
from benchmarks.timing import median_ms, report
from tests.simulation.shops import Shop, printout
from twin.inspection.report import Report
from twin.learning.diagnosis.diagnose import diagnose
from twin.processes.registry import parse_job


def main() -> None:
    for seed in range(4):
        shop = Shop.random(seed)
        reports = [Report(**printout(shop.cut()[0], shop.rng)) for _ in range(3)]
        diagnosis_ms = median_ms(partial(diagnose, parse_job(shop.job), reports), 7)
        check_ms = median_ms(partial(twin.check, shop.job | {"advise": False}), 7)
        gear = f"{shop.job['part']['teeth']} teeth, starts {shop.job['tool']['starts']}"
        report(f"diagnosis of three printouts, {gear}", diagnosis_ms, "ms")
        report("  in checks without advice", diagnosis_ms / check_ms, "checks")


if __name__ == "__main__":
    main()
