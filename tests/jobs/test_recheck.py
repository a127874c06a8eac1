import pytest

from jobs.recheck import recheck_setups
from tests.services.worm_shop import ASSETS, INSERT, JOB, edge
from twin.services import checks, entries, measurements
from twin.services.shop import StoreError


@pytest.fixture
def shop_with_setups(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    entries.register(shop, "tool", INSERT | {"name": "old"})
    for name, tool in (("a", "old"), ("b", "insert-1"), ("c", "insert-1"), ("d", "insert-1")):
        entries.register(shop, "setup", JOB | {"name": name, "tool": tool})
    return shop


def test_broken_setups_do_not_stop_the_rest(shop_with_setups, monkeypatch):
    shop = shop_with_setups
    entries.retire(shop, "tool", "old")
    entries.retire(shop, "setup", "d")
    measurements.record(shop, edge(30))
    compute = checks.check_job
    monkeypatch.setattr(checks, "check_job", lambda job: 1 / 0 if job.options.name == "b" else compute(job))

    refused, crashed, checked = recheck_setups(shop)

    assert "'old' was retired" in refused.trouble
    assert "ZeroDivisionError" in crashed.trouble
    assert (checked.setup, checked.check.verdict) == ("c", "fail")
    assert [check.id for check in checks.page(shop).items] == [checked.check.id]


def test_a_failing_database_stops_the_run(shop_with_setups):
    with shop_with_setups.writing() as connection:
        connection.exec_driver_sql("DROP TABLE checks")
    with pytest.raises(StoreError):
        list(recheck_setups(shop_with_setups))
