"""Databases as an administrator may have made them."""

from contextlib import contextmanager
from datetime import UTC, datetime
from uuid import uuid4

import pytest

from tests.services.worm_shop import ASSETS, INSERT, JOB, edge
from twin.services.checks import checks
from twin.services.records import entries, measurements
from twin.services.shared.shop import StoreError, open_shop


@contextmanager
def database(postgres, encoding, *settings):
    name = f"twin_test_{uuid4().hex}"
    with postgres.connect().execution_options(isolation_level="AUTOCOMMIT") as server:
        server.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
        try:
            for setting in settings:
                server.exec_driver_sql(f"ALTER DATABASE {name} SET {setting}")
            yield postgres.url.set(database=name).render_as_string(hide_password=False)
        finally:
            server.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


def test_german_dates_and_a_clients_code_page_change_nothing(postgres):
    with (
        database(postgres, "UTF8", "DateStyle = 'German'", "client_encoding = 'WIN1252'") as url,
        open_shop(url) as shop,
    ):
        for role, fields in ASSETS.items():
            entries.register(shop, role, fields)
        measurements.record(shop, edge(30) | {"measured_at": "2026-02-03T04:05:06Z"})
        assert measurements.page(shop).items[0].measured_at == datetime(2026, 2, 3, 4, 5, 6, tzinfo=UTC)
        assert checks.get(shop, checks.run(shop, JOB | {"name": "Ślimak β"}).id).job["name"] == "Ślimak β"


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1252"])
def test_no_shop_is_begun_in_a_narrow_encoding(postgres, encoding):
    with database(postgres, encoding) as url, pytest.raises(StoreError, match=f"{encoding}.*ENCODING 'UTF8'"):
        open_shop(url)


def test_a_shop_that_was_begun_in_one_opens_and_says_what_it_cannot_store(postgres, monkeypatch):
    with database(postgres, "WIN1252") as url:
        with monkeypatch.context() as patch:
            patch.setattr("twin.store.upgrading._require_unicode", lambda _: None)
            open_shop(url).close()
        with open_shop(url) as shop:
            assert entries.register(shop, "tool", INSERT | {"name": "Fräser"}).name == "Fräser"
            with pytest.raises(StoreError, match=r"lacks a character.*restore a backup"):
                entries.register(shop, "tool", INSERT | {"name": "Nóż"})
