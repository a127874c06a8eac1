"""The bound on the work in flight: the queue, the processes, and what a request is told."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from api.app import create_app
from tests.jobs.rigs import until
from tests.services.worm_shop import ASSETS, JOB
from tests.web.sending import words
from twin.base.authors import Act, acting
from twin.services.shared.computing import capacity
from twin.services.shared.computing.calls import BusyError
from twin.services.shared.computing.capacity import GB
from twin.services.shared.computing.pool import Pool, Queue


def test_the_queue_keeps_the_order_of_arrival_and_refuses_beyond_its_length():
    queue, served = Queue(1, most_waiting=3), []

    def ask(number):
        with queue.place(may_refuse=number < 3):
            served.append(number)

    with ThreadPoolExecutor(4) as threads, queue.place():
        for number in range(4):
            threads.submit(ask, number)
            until(lambda number=number: queue.waiting == number + 1)
        with pytest.raises(BusyError):
            ask(0)
        assert served == []
    assert served == [0, 1, 2, 3]


def test_one_who_has_waited_too_long_gives_up_and_takes_no_place():
    queue = Queue(1, longest_wait_s=0.01)
    with queue.place(), pytest.raises(BusyError), queue.place():
        pass
    with queue.place():
        assert queue.waiting == 0


def test_a_process_is_kept_until_it_is_lost_and_then_replaced():
    with closing(Pool(1, {})) as pool:
        first = pool.run("checks", os.getpid)
        with pytest.raises(ZeroDivisionError):
            pool.run("checks", divmod, 1, 0)
        assert pool.run("checks", os.getpid) == first != os.getpid()
        with pytest.raises(BusyError, match="memory"):
            pool.run("checks", os._exit, 1)
        second = pool.run("checks", os.getpid)
        assert second != first
    with pytest.raises(ProcessLookupError):
        os.kill(second, 0)


class InThisProcess:
    """Stands in for a process, so that only the queues are at work."""

    def __init__(self, _):
        pass

    def call(self, function, *arguments, **options):
        answer = []
        # A new thread knows of no pool.
        thread = threading.Thread(target=lambda: answer.append(function(*arguments, **options)))
        thread.start()
        thread.join()
        return answer[0]

    def is_alive(self):
        return True

    def kill(self):
        pass


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr("twin.services.shared.computing.pool.ComputingProcess", InThisProcess)
    return Pool(1, {})


def test_a_request_that_has_stored_something_is_never_refused(pool):
    queue = pool.queues["checks"] = Queue(1, most_waiting=0)

    def follow_up():
        with acting(Act("ola", is_in_journal=True)):
            return pool.run("checks", abs, -1)

    with ThreadPoolExecutor(1) as threads, queue.place():
        answer = threads.submit(follow_up)
        until(lambda: queue.waiting)
    assert answer.result() == 1


def test_a_full_queue_refuses_checks_plainly_and_holds_up_nothing_else(pool, sqlite_url, migrated):
    # More than the 40 threads that the server has for all requests by default.
    queue = pool.queues["checks"] = Queue(1, most_waiting=45)
    with TestClient(create_app(migrated(sqlite_url), pool=pool), base_url="http://localhost") as client:
        for role, fields in ASSETS.items():
            client.post(f"/api/v1/{role}s", json=fields)
        client.post("/api/v1/checks", json=JOB).raise_for_status()
        with ThreadPoolExecutor(45) as threads, queue.place():
            waiting = [threads.submit(client.post, "/api/v1/checks/1/replay") for _ in range(45)]
            until(lambda: queue.waiting == 45)
            refused, page = client.post("/api/v1/checks", json=JOB), client.post("/checks/1/again")
            assert [(each.status_code, each.headers["retry-after"]) for each in (refused, page)] == [(503, "10")] * 2
            assert "The service is busy with other work, and nothing was stored" in words(page)
            assert "database" not in words(page)
            picks = {role: client.get(f"/api/v1/{role}s").json()["items"][0]["id"] for role in ASSETS}
            assert "The service is busy" in words(client.get("/checks/new", params=picks))
            assert len(client.get("/api/v1/checks").json()["items"]) == 1
            assert 'twin_waiting_requests{lane="checks"} 45' in client.get("/metrics").text
            assert client.get("/api/v1/checks/1/report.pdf").content.startswith(b"%PDF")
        assert {each.result().status_code for each in waiting} == {200}


@pytest.mark.parametrize(("cores", "memory_gb", "processes"), [(2, 24, 2), (8, 4, 2), (8, 1, 1), (8, 16, 8)])
def test_cores_and_memory_both_bound_the_processes(cores, memory_gb, processes):
    assert capacity.processes_that_fit(cores, memory_gb * GB) == processes


def test_a_limit_on_an_enclosing_control_group_counts(tmp_path, monkeypatch):
    (tmp_path / "slice" / "unit").mkdir(parents=True)
    files = {"own": "0::/slice/unit", "slice/memory.max": GB, "slice/unit/memory.max": "max"}
    for name, text in (files | {"slice/cpu.max": "max 100000", "slice/unit/cpu.max": "50000 100000"}).items():
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(capacity, "GROUPS", tmp_path)
    monkeypatch.setattr(capacity, "MEMBERSHIP", tmp_path / "own")
    assert (capacity.cores(), capacity.memory_bytes()) == (1, GB)


@pytest.mark.parametrize(("text", "processes"), [("0", 0), ("5", 5)])
def test_the_setting_overrules_them(monkeypatch, text, processes):
    monkeypatch.setenv("TWIN_CHECK_PROCESSES", text)
    assert capacity.check_processes() == processes
