from datetime import date, datetime

import pytest

from twin.base.problems import InputError
from twin.services.shared.times import read_as_of, read_time


@pytest.fixture(autouse=True)
def _in_berlin(monkeypatch, _own_settings):
    """One hour ahead of UTC in winter, and two in summer."""
    monkeypatch.setenv("TWIN_TIMEZONE", "Europe/Berlin")


@pytest.mark.parametrize(
    ("given", "utc"),
    [
        ("2024-01-10T08:00", "2024-01-10T07:00"),
        ("2024-07-10 08:00:00", "2024-07-10T06:00"),
        ("2024-07-10T08:00:00Z", "2024-07-10T08:00"),
        ("2024-07-10T08:00:00-05:00", "2024-07-10T13:00"),
        ("2024-01-10", "2024-01-09T23:00"),
        (date(2024, 1, 10), "2024-01-09T23:00"),
        (datetime(2024, 1, 10, 8), "2024-01-10T07:00"),
    ],
)
def test_a_time_without_a_zone_is_the_shops(given, utc):
    assert read_time(given, field="at").isoformat() == f"{utc}:00+00:00"


def test_as_of_a_date_means_its_end():
    assert read_as_of("2024-01-10").isoformat() == "2024-01-10T22:59:59.999999+00:00"


@pytest.mark.parametrize("given", ["", "2024", 1700000000, True, "2024-02-30", "0001-01-01", "9999-12-31T23:59-12:00"])
def test_what_is_no_usable_time_is_refused(given):
    with pytest.raises(InputError, match=r"^at: "):
        read_time(given, field="at")


@pytest.mark.parametrize("zone", ["Mars/Olympus", "Europe", "/Berlin"])
def test_an_unknown_zone_names_the_setting(zone, monkeypatch):
    monkeypatch.setenv("TWIN_TIMEZONE", zone)
    with pytest.raises(InputError, match="TWIN_TIMEZONE"):
        read_time("2024-01-10", field="at")
