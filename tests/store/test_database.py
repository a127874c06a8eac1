import socket
from datetime import UTC, datetime, timedelta, timezone
from uuid import uuid4

import pytest
from sqlalchemy import event, select, text
from sqlalchemy.exc import IntegrityError

from twin.base import settings
from twin.store.database import Database
from twin.store.engines import StoreError
from twin.store.queries import newest_measurements
from twin.store.tables.records import entries, measurements

NOON = datetime(2024, 3, 1, 12, tzinfo=UTC)


def add_entry(connection, created_at=NOON):
    entry_id = str(uuid4())
    row = {"id": entry_id, "role": "tool", "name": entry_id, "folded_name": entry_id, "latest_revision": 1}
    connection.execute(entries.insert(), row | {"created_at": created_at})
    return entry_id


def reading(entry_id, minute=0, **more):
    moment = NOON + timedelta(minutes=minute)
    return {"entry_id": entry_id, "quantity": "q", "value": minute, "measured_at": moment, "recorded_at": NOON} | more


def test_the_default_database_is_a_file_in_the_data_folder():
    with Database() as database, database.reading() as connection:
        assert connection.scalar(text("PRAGMA journal_mode")) == "wal"
    assert (settings.data_folder() / "twin.db").is_file()


def test_the_setting_chooses_the_database(database_url, monkeypatch):
    monkeypatch.setenv("TWIN_DATABASE_URL", database_url)
    with Database() as database:
        assert database_url.startswith(database.engine.dialect.name)
    assert not settings.data_folder().exists()


def test_a_database_in_memory_keeps_its_rows_between_transactions():
    with Database("sqlite://") as database:
        with database.writing() as connection:
            entry_id = add_entry(connection)
        with database.reading() as connection:
            assert connection.scalar(select(entries.c.id)) == entry_id


@pytest.mark.parametrize("url", ["shop.db", "mysql:///shop", "postgresql://u:secret@127.0.0.1:port/d", "sqlite://a/b"])
def test_a_bad_url_is_refused_with_the_forms_that_work(url):
    with pytest.raises(StoreError, match=r"TWIN_DATABASE_URL.*sqlite:///shop\.db") as refusal:
        Database(url)
    assert "secret" not in str(refusal.value)


def test_an_unreachable_server_is_named_without_its_password():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{not_listening.getsockname()[1]}"
        with pytest.raises(StoreError, match=address) as refusal:
            Database(f"postgresql://twin:secret@{address}/shop?connect_timeout=2")
    assert "secret" not in str(refusal.value)


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("not a database\n" * 100)
    with pytest.raises(StoreError, match=r"notes\.txt.*not a database"):
        Database(f"sqlite:///{path}")
    assert path.read_text() == "not a database\n" * 100


def test_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(StoreError, match="unable to open"):
        Database(f"sqlite:///{tmp_path}/absent/shop.db")


def test_a_time_comes_back_as_the_same_instant_in_utc(shop):
    with shop.writing() as connection:
        add_entry(connection, datetime(2024, 3, 1, 14, tzinfo=timezone(timedelta(hours=2))))
        assert connection.scalar(select(entries.c.created_at)).isoformat() == "2024-03-01T12:00:00+00:00"


def test_a_broken_reference_undoes_its_whole_transaction(shop):
    def write():
        with shop.writing() as connection:
            add_entry(connection)
            connection.execute(measurements.insert(), reading(str(uuid4())))

    with pytest.raises(IntegrityError):
        write()
    with shop.reading() as connection:
        assert connection.scalar(select(entries.c.id)) is None


def test_a_reader_keeps_its_view_and_holds_up_no_writer(shop):
    with shop.reading() as reader:
        assert reader.scalar(select(entries.c.id)) is None
        with shop.writing() as writer:
            add_entry(writer)
        assert reader.scalar(select(entries.c.id)) is None


@pytest.mark.parametrize("as_of", [None, NOON + timedelta(days=30)])
def test_the_newest_measurement_is_one_seek_in_its_index(shop, as_of):
    with shop.writing() as connection:
        entry_id = add_entry(connection)
        # A common quantity that has not been measured lately tempts a planner to walk back through time.
        rows = [reading(entry_id, minute, quantity="early" if minute < 1200 else "late") for minute in range(1500)]
        connection.execute(measurements.insert(), rows)
        connection.execute(text("ANALYZE measurements"))
    sent = []
    with shop.reading() as connection:
        event.listen(connection, "before_cursor_execute", lambda *call: sent.append(call[2:4]))
        [newest] = newest_measurements(connection, entry_id, ["absent", "never", "early"], as_of)
        statement, parameters = sent[-1]
        explain = "EXPLAIN QUERY PLAN " if shop.engine.dialect.name == "sqlite" else "EXPLAIN "
        plan = str(connection.exec_driver_sql(explain + statement, parameters).all())
    assert newest["value"] == 1199
    assert "ix_measurements_standing" in plan
    assert "Sort" not in plan
    assert "TEMP B-TREE" not in plan
