"""Requests a second and their latency, from 16 clients to a real `twin serve` on loopback."""

import argparse
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import httpx

from benchmarks.scratch import add_database_option, running, scratch_database
from benchmarks.timing import example, report

CLIENTS = 16


def load(what: str, address: str, ask: Callable[[httpx.Client], httpx.Response], seconds: float) -> None:
    """Each client sends its next request as soon as the last is answered."""

    def keep_asking(client: httpx.Client) -> list[float]:
        times_ms = []
        with client:
            while (sent := time.perf_counter()) < start + seconds:
                ask(client).raise_for_status()
                times_ms.append(1000 * (time.perf_counter() - sent))
        return times_ms

    clients = [httpx.Client(base_url=address, timeout=120, trust_env=False) for _ in range(CLIENTS)]
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        times_ms = [each for found in pool.map(keep_asking, clients) for each in found]
    report(what, len(times_ms) / (time.perf_counter() - start), "a second")
    report("  median latency", statistics.median(times_ms), "ms")
    report("  95th percentile", statistics.quantiles(times_ms, n=20)[-1], "ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15)
    add_database_option(parser)
    options = parser.parse_args()
    job = example("spur-gear") | {"advise": False}
    wear = {"tool": "hob", "quantity": "flank_wear_um", "value": 20, "sd": 2}
    with scratch_database(options.postgres) as url, running(url, "serve", "--port", "0") as announced:
        address = re.findall(r"http://127\.0\.0\.1:\d+", announced)[0] + "/api/v1"
        with httpx.Client(base_url=address, timeout=120, trust_env=False) as client:
            client.post("/tools", json=job["tool"] | {"name": "hob"}).raise_for_status()
            client.post("/checks", json=job).raise_for_status()
        load("hobbing checks, stored", address, lambda client: client.post("/checks", json=job), options.seconds)
        load("measurements", address, lambda client: client.post("/measurements", json=wear), options.seconds)
        load("stored checks, read", address, lambda client: client.get("/checks/1"), options.seconds)


if __name__ == "__main__":
    main()
