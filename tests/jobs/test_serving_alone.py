"""One real `twin serve` on SQLite. The verdicts are those of `worm_shop`."""

import re
import signal

import httpx
import pytest

from tests.jobs.rigs import named_checks, until, webhook_that_fails_once
from tests.services.worm_shop import ASSETS, JOB, edge
from twin.services.shared.times import now


@pytest.fixture
def database_url(sqlite_url):
    return sqlite_url


def test_a_failing_measurement_raises_an_alert_unasked_and_ahead_of_a_long_job(start):
    with webhook_that_fails_once() as (webhook, received):
        server = start("serve", "--port", "0", TWIN_WEBHOOK_URL=webhook, TWIN_WEBHOOK_SECRET="s" * 32)
        address = re.search(r"http://127\.0\.0\.1:\d+", server.announcement())[0]
        with httpx.Client(base_url=f"{address}/api/v1", trust_env=False, timeout=30) as api:
            for role, fields in (ASSETS | {"setup": JOB | {"name": "worm-job"}}).items():
                api.post(f"/{role}s", json=fields).raise_for_status()
            assert until(lambda: api.get("/checks").json()["items"])[0]["verdict"] == "pass"

            batches = [api.post("/jobs", json=named_checks(1000)) for _ in range(3)]
            assert [batch.status_code for batch in batches] == [202] * 3
            jobs = [f"/jobs/{batch.json()['id']}" for batch in batches]
            until(lambda: any(api.get(job).json()["state"] == "running" for job in jobs))

            api.post("/measurements", json=edge(30, now().isoformat())).raise_for_status()
            (alert,) = until(lambda: api.get("/alerts").json()["items"])
            assert (alert["setup"], alert["verdict"]) == ("worm-job", "fail")
            assert api.post("/checks", json=JOB).json()["verdict"] == "fail"
            assert any(api.get(job).json()["state"] != "done" for job in jobs)

            until(lambda: len(received) == 2)
            assert all(b"worm-job" in body for body in received)
        server.send_signal(signal.SIGINT)
        assert server.wait(15) == 0
