"""Each release's database keeps opening. What is expected is what `full_shop` entered, never a model's figure."""

import hashlib
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from fastapi.testclient import TestClient

from api.app import create_app
from tests.store.rows import RELEASES, load
from twin.services.access import accounts, journal, tokens
from twin.services.checks import checks, inspections
from twin.services.imports import exports, imports, mappings
from twin.services.operations import backups
from twin.services.records import entries, events, measurements
from twin.services.shared.paging import every
from twin.services.shared.shop import open_shop
from twin.services.watch import alerts, analysis_jobs, statuses
from twin.store.tables import metadata

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.stem)


@pytest.fixture(params=["sqlite", "postgresql"])
def released_url(request, release, tmp_path):
    url = load(release, tmp_path / "released.db")
    if request.param == "sqlite":
        return url
    postgresql_url = request.getfixturevalue("postgresql_url")
    backups.restore(backups.back_up(tmp_path / "backup.db", url).file, postgresql_url, worker_timeout_s=30)
    return postgresql_url


def test_it_has_rows_in_every_table_and_is_brought_to_todays_schema(release, tmp_path):
    url = load(release, tmp_path / "released.db")
    with closing(sqlite3.connect(tmp_path / "released.db")) as connection:
        tables = [name for [name] in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        assert [name for name in tables if not connection.execute(f"SELECT 1 FROM {name}").fetchall()] == []
    assert release.stat().st_size < 300_000
    assert "local:" not in release.read_text(encoding="utf-8")
    with open_shop(url) as shop, shop.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_todays_services_and_pages_read_all_of_it(released_url):
    with TestClient(create_app(released_url), base_url="http://localhost") as client:
        shop = client.app.state.shop
        _read_entries(shop)
        _read_records(shop)
        _read_work(shop)
        assert [accounts.get(shop, each.name).role for each in every(accounts.page, shop)] == [
            "administrator",
            "editor",
        ]
        assert [tokens.get(shop, each.id).label for each in every(tokens.page, shop)] == [None, "gear checker"]
        assert {each.author for each in every(journal.page, shop)} == {"office"}
        assert b"worm-job" in b"".join(exports.dump(shop).chunks)

        assert client.get("/api/v1/checks").status_code == 401
        assert client.post("/login", data={"name": "office", "password": "a fictional password"}).is_success
        listed = list(every(checks.page, shop))
        assert {"early worm", "pinion", "worm-job"} <= {each.name for each in listed}
        for each in listed:
            assert client.get(f"/api/v1/checks/{each.id}").json()["verdict"] == each.verdict
            page = client.get(f"/checks/{each.id}", follow_redirects=False)
            assert (page.status_code, (each.name or "") in page.text) == (200, True)
            # Today's model must take the stored job. It need not agree with the stored figures.
            assert checks.replay(shop, each.id).check_id == each.id


def _read_entries(shop):
    names = {"machine": ["lathe-1"], "tool": ["insert-1", "old-insert"], "part": ["worm-5"], "setup": ["worm-job"]}
    for role, expected in names.items():
        listed = list(every(entries.page, shop, role, include_retired=True))
        assert [entries.get(shop, role, each.id).name for each in listed] == expected
        for each in listed:
            assert len(list(every(entries.history, shop, role, each.id))) == each.revision
    assert entries.get(shop, "tool", "insert-1").data["description"] == 'Nóż tokarski; it\'s "new", 5 µm'
    assert entries.get(shop, "tool", "old-insert").retired


def _read_records(shop):
    def all_of(service):
        return [service.get(shop, each.id) for each in every(service.page, shop, include_retracted=True)]

    assert sorted(each.value for each in all_of(measurements)) == [5, 6, 30, 30, 31, 500, 900]
    assert sorted(each.value for each in every(measurements.page, shop)) == [5, 6, 30, 30, 31]
    assert measurements.get(shop, 1).measured_at.isoformat() == "2024-03-01T06:00:00.123456+00:00"
    assert sorted(each.kind for each in all_of(events)) == ["repair", "sharpening"]
    assert sorted(each.piece for each in all_of(inspections)) == ["W-1", "W-2"]
    originals = [(imports.original(shop, each.id)[1], each.sha256) for each in all_of(imports)]
    assert [hashlib.sha256(content).hexdigest() == sha256 for content, sha256 in originals] == [True] * 4
    assert [each.quantity for each in mappings.page(shop).items] == ["edge_form_um"]


def _read_work(shop):
    [standing] = every(statuses.page, shop)
    assert (statuses.get(shop, standing.setup).setup, standing.due) == ("worm-job", True)
    listed = {each.kind: alerts.get(shop, each.id) for each in every(alerts.page, shop, state="all")}
    assert listed["overdue"].acknowledged_by == "office"
    assert [each.attempts for each in listed["verdict"].deliveries] == [1]
    [job] = every(analysis_jobs.page, shop)
    assert (analysis_jobs.get(shop, job.id).total, job.finished, job.troubled) == (3, 2, 1)
    assert [bool(item.trouble) for item in every(analysis_jobs.items, shop, job.id)] == [False, True]
