"""twin worker"""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from api.cli.shared import output
from api.cli.shared.options import open_shop

commands = typer.Typer()

STOP_WITHIN_S = 20


@commands.command()
def worker() -> None:
    """Share the schedule and the analysis jobs with twin serve, until Ctrl+C."""
    from api.shared.logs import structured_logs
    from jobs.worker import working

    with structured_logs(), stop_requests() as requests, open_shop() as shop, working(shop) as worker_id:
        output.line(f"Database: {shop.location}")
        output.line(f"Working as {worker_id} (Ctrl+C stops)")
        while not requests:
            time.sleep(0.1)


@contextmanager
def stop_requests() -> Iterator[list[int]]:
    """Collects Ctrl+C and SIGTERM, in place of dying by them."""
    requests: list[int] = []

    def request_stop(number: int, _: object) -> None:
        # A thread may wait for ever for a lost database. Its work is stored, so leaving without it loses nothing.
        deadline = threading.Timer(0 if requests else STOP_WITHIN_S, os._exit, [0])
        deadline.daemon = True
        deadline.start()
        requests.append(number)

    before = {number: signal.signal(number, request_stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield requests
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
