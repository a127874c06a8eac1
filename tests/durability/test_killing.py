"""A real `twin serve` under load. What must be stored is what the clients were told."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.durability.load import CLIENTS, new_client, stocked_server, writing_clients
from tests.jobs.rigs import until
from tests.store.rows import execute
from tests.thorough import quick_and_thorough
from twin.services.checks import checks
from twin.services.operations import backups
from twin.services.records import entries, measurements
from twin.services.shared.paging import every
from twin.services.shared.shop import open_shop


def stored_marks(url):
    with open_shop(url) as shop:
        tools = [f"insert-of-{number}" for number in range(CLIENTS)]
        revisions = [each for tool in tools for each in every(entries.history, shop, "tool", tool)]
        return Counter(
            [each.origin for each in every(measurements.page, shop)]
            + [each.name for each in every(checks.page, shop) if each.name != "worm-job"]
            + [each.data["description"] for each in revisions if each.revision > 1]
        )


def revise_twice_at_once(server, revision):
    together = threading.Barrier(2)

    def revise(description):
        fields = {"kind": "threading_tool", "description": f"{description} {revision}", "revision": revision}
        with new_client() as client:
            together.wait()
            return client.put(f"{server.api}/tools/insert-1", json=fields)

    with ThreadPoolExecutor(2) as pool:
        return sorted(pool.map(revise, ("mine", "yours")), key=lambda reply: reply.status_code)


@pytest.mark.parametrize("database_url", quick_and_thorough(["sqlite", "postgresql"], quick=1), indirect=True)
def test_sixteen_clients_lose_and_double_nothing_when_the_server_is_killed(database_url, tmp_path):
    with stocked_server(database_url) as server:
        with writing_clients(server) as writes:
            until(lambda: len(writes) > 30)
            before_backup = Counter(write.mark for write in list(writes))
            backup = backups.back_up(tmp_path / "backup.db", database_url).file
            server.kill()
            before_kill = len(writes)
            server.start()
            until(lambda: len(writes) > before_kill + 2 * CLIENTS)

        assert [write.reply.text for write in writes if not write.reply.is_success] == []
        assert any(write.attempts > 1 for write in writes), "the kill must have cut requests short"
        assert stored_marks(database_url) == Counter(write.mark for write in writes)
        assert before_backup <= stored_marks(f"sqlite:///{backup}")
        origins = dict(execute(database_url, "SELECT id, origin FROM measurements"))
        for write in writes:
            assert write.kind != "measurement" or origins[write.reply.json()["id"]] == write.mark

        for revision in range(1, 6):
            won, lost = revise_twice_at_once(server, revision)
            assert (won.status_code, lost.status_code) == (200, 409)
            with new_client() as client:
                assert client.get(f"{server.api}/tools/insert-1").json() == won.json()
