"""Sixteen clients that write to a real `twin serve`, and repeat a request until it is answered.

    python -m tests.durability.load [URL]

prints how long the writes took. Without a URL, it uses a temporary SQLite file.
"""

import itertools
import os
import re
import statistics
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from uuid import uuid4

import httpx

from tests.services.worm_shop import ASSETS, INSERT, JOB, edge

CLIENTS = 16
KINDS = ("measurement", "check", "measurement", "revision")


class Server:
    """Each start takes a free port, which the clients look up here."""

    def __init__(self, database_url):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
        self._settings = inherited | {"TWIN_DATABASE_URL": database_url, "TWIN_NIGHTLY_CRON": "off"}
        self._settings["TWIN_CHECK_PROCESSES"] = "0"
        self.start()

    def start(self):
        command = [sys.executable, "-m", "api.cli", "serve", "--port", "0"]
        self._process = subprocess.Popen(command, env=self._settings, stdout=subprocess.PIPE, text=True)
        announcement = self._process.stdout.readline() + self._process.stdout.readline()
        self.api = re.search(r"http://127\.0\.0\.1:\d+", announcement)[0] + "/api/v1"

    def kill(self):
        self.api = None
        with self._process:
            self._process.kill()


@contextmanager
def stocked_server(database_url):
    server = Server(database_url)
    try:
        own_tools = [("tool", INSERT | {"name": f"insert-of-{number}"}) for number in range(CLIENTS)]
        with new_client() as client:
            for role, fields in [*ASSETS.items(), *own_tools, ("setup", JOB | {"name": "worm-job"})]:
                client.post(f"{server.api}/{role}s", json=fields).raise_for_status()
        yield server
    finally:
        server.kill()


def new_client():
    # Plain HTTP on loopback has no use for certificates, which are slow to load.
    return httpx.Client(trust_env=False, timeout=60, verify=False)


@dataclass
class Write:
    kind: str
    mark: str
    """Stored with it, and used by no other."""
    reply: httpx.Response
    attempts: int


@contextmanager
def writing_clients(server, kinds=KINDS):
    """Yields the growing list of answered writes. At the end, each client finishes the one it has begun."""
    writes, stop = [], threading.Event()

    def keep_writing(number):
        with new_client() as client:
            for turn in itertools.takewhile(lambda _: not stop.is_set(), itertools.count(number)):
                writes.append(_write(client, server, kinds[turn % len(kinds)], number, uuid4().hex))

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(keep_writing, number) for number in range(CLIENTS)]
        try:
            yield writes
        finally:
            stop.set()
        for client in clients:
            client.result()


def _write(client, server, kind, number, mark):
    method, path, fields = {
        "measurement": ("POST", "measurements", edge(5, origin=mark)),
        "check": ("POST", "checks", JOB | {"name": mark}),
        "revision": ("PUT", f"tools/insert-of-{number}", {"kind": "threading_tool", "description": mark}),
    }[kind]
    attempts, deadline = 0, time.monotonic() + 60
    while time.monotonic() < deadline:
        if api := server.api:
            attempts += 1
            try:
                reply = client.request(method, f"{api}/{path}", json=fields, headers={"Idempotency-Key": mark})
                return Write(kind, mark, reply, attempts)
            except httpx.TransportError:
                pass
        time.sleep(0.05)
    raise TimeoutError(f"the {kind} {mark} was never answered")


def _print_times(database_url, seconds=10):
    with stocked_server(database_url) as server:
        for kinds in (KINDS, KINDS[:1]):
            with writing_clients(server, kinds) as writes:
                time.sleep(seconds)
            times_ms = [1000 * write.reply.elapsed.total_seconds() for write in writes]
            centiles = statistics.quantiles(times_ms, n=100)
            print(
                f"{', '.join(sorted(set(kinds)))}: {len(writes) / seconds:.0f} a second, "
                f"median {centiles[49]:.0f} ms, 99 % within {centiles[98]:.0f} ms, longest {max(times_ms):.0f} ms, "
                f"{sum(not write.reply.is_success for write in writes)} refused"
            )


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        _print_times(sys.argv[1] if sys.argv[1:] else f"sqlite:///{folder}/shop.db")
