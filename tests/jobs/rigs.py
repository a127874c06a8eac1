"""What the tests of real processes stand on. The servers listen on loopback only."""

import socket
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

from sqlalchemy import make_url

from tests.services.worm_shop import JOB
from twin.services.records import entries
from twin.services.watch import analysis_jobs


def until(condition, within_s=45):
    deadline = time.monotonic() + within_s
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return outcome


def ended(shop, job):
    until(lambda: analysis_jobs.get(shop, job.id).finished == job.total)
    return analysis_jobs.get(shop, job.id)


def save_setups(shop, count):
    return [entries.register(shop, "setup", JOB | {"name": f"setup-{number:03}"}) for number in range(count)]


def named_checks(count):
    return {"checks": [JOB | {"name": f"item-{number:03}"} for number in range(count)]}


@contextmanager
def webhook_that_fails_once():
    bodies = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            bodies.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(503 if len(bodies) == 1 else 204)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", bodies
        finally:
            server.shutdown()


class Relay:
    """A way to the test's database. While `down`, it looks as a restart does: no connection lasts, and none is made."""

    def __init__(self, database_url):
        url = make_url(database_url)
        self._database = (url.host, url.port or 5432)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = url.set(host="127.0.0.1", port=self._listener.getsockname()[1]).render_as_string(False)
        self._ends, self._up, self._lock = [], True, threading.Lock()
        threading.Thread(target=self._accept, daemon=True).start()

    @contextmanager
    def down(self):
        self._cut()
        yield
        self._up = True

    def close(self):
        self._cut()
        _hang_up(self._listener)

    def _cut(self):
        with self._lock:
            self._up = False
            while self._ends:
                _hang_up(self._ends.pop())

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                with self._lock:
                    if not self._up:
                        client.close()
                        continue
                    server = socket.create_connection(self._database)
                    self._ends += [client, server]
                    for source, sink in ((client, server), (server, client)):
                        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        threading.Thread(target=_pass_on, args=(source, sink), daemon=True).start()


def _pass_on(source, sink):
    with suppress(OSError):
        while content := source.recv(65536):
            sink.sendall(content)
        sink.shutdown(socket.SHUT_WR)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
