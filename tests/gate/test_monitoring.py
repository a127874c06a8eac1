import json

from prometheus_client.parser import text_string_to_metric_families

from api.shared.logs import structured_logs
from tests.gate.databases import on_both_databases
from tests.services.worm_shop import JOB, edge
from twin.services.watch import statuses

pytestmark = on_both_databases


def test_metrics_count_requests_setups_and_alerts(client):
    client.post("/api/v1/measurements", json=edge(30))
    saved = client.post("/api/v1/setups", json=JOB | {"name": "worms"}).json()
    statuses.reevaluate(client.app.state.shop, [saved["id"]])
    for name in ("a", "b"):
        client.get(f"/api/v1/tools/{name}")
    samples = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(client.get("/metrics").text)
        for sample in family.samples
    }
    assert samples["twin_requests_total", "404", "GET", "get_tool"] == 2
    assert samples["twin_setups", "fail"] == samples["twin_open_alerts", "verdict"] == 1


def test_metrics_come_in_the_version_asked_for_and_probes_may_use_head(client):
    for accept, version in (
        ("*/*", "text/plain; version=0.0.4"),
        ("text/plain;version=0.0.4;q=1,*/*;q=0.1", "text/plain; version=0.0.4"),
        ("text/plain;version=1.0.0", "text/plain; version=1.0.0"),
        ("application/openmetrics-text;version=1.0.0", "application/openmetrics-text; version=1.0.0"),
    ):
        reply = client.get("/metrics", headers={"Accept": accept})
        assert reply.headers["content-type"].startswith(version)
        assert reply.text.endswith("# EOF\n") == ("openmetrics" in accept)
    assert [client.head(path).status_code for path in ("/health", "/ready", "/metrics")] == [200] * 3


def test_it_stays_healthy_and_stops_being_ready_when_the_schema_moves_on(client, as_role):
    assert [client.get(path).status_code for path in ("/health", "/ready")] == [200, 200]
    with client.app.state.shop.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = 'later'")
    assert [client.get(path).status_code for path in ("/health", "/ready")] == [200, 503]


def test_a_request_is_one_line_of_json_without_its_secret(client, as_role, capsys, monkeypatch):
    monkeypatch.setenv("TWIN_LOG_LEVEL", "info")
    with structured_logs():
        reply = client.get("/api/v1/tools/a%0Ab", headers=as_role["viewer"])
    (line,) = capsys.readouterr().err.splitlines()
    wanted = {
        "path": "/api/v1/tools/a\nb",
        "status": 404,
        "account": "viewer",
        "request_id": reply.headers["x-request-id"],
    }
    assert json.loads(line).items() >= wanted.items()
    assert "twin_" not in line
