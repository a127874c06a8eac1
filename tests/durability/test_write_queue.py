import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from twin.services.operations.workers import beat, known
from twin.services.shared.shop import StoreError, open_shop
from twin.store import database
from twin.store.write_queue import write_queue

REQUEST_THREADS = 40


def test_writers_are_served_in_order_and_leave_room_for_readers(sqlite_url):
    served = []

    def write(shop, number):
        with shop.writing():
            served.append(number)

    with open_shop(sqlite_url) as one, open_shop(sqlite_url) as other, ThreadPoolExecutor(REQUEST_THREADS) as pool:
        with one.writing():
            for number in range(REQUEST_THREADS):
                queued = pool.submit(write, other if number % 3 else one, number)
                while len(write_queue(one.location)._line) < number + 2:
                    assert not queued.done()
                    time.sleep(0.001)
            assert known(one) == known(other) == set()
        pool.shutdown()
    assert served == list(range(REQUEST_THREADS))


def test_a_writer_that_gives_up_is_told_so_and_leaves_the_line(sqlite_url, monkeypatch):
    monkeypatch.setattr(database, "BUSY_TIMEOUT_S", 0.01)
    with open_shop(sqlite_url) as shop:
        with shop.writing(), pytest.raises(StoreError, match="too busy"):
            beat(shop, "first")
        beat(shop, "second")
        assert known(shop) == {"second"}
