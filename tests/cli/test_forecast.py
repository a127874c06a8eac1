"""Straight lines, whose crossings are known by arithmetic."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.services.worm_shop import ASSETS, JOB

LINE = [5.035, 6.082, 7.033, 7.870, 9.091, 10.045, 10.946, 12.058, 13.036, 14.029, 15.003, 16.055]


def table(header, rows):
    Path("wear.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))
    return "wear.csv"


def test_steady_wear_crosses_where_its_line_does_with_no_database(twin):
    file = table("usage,value", [(100 * at, value) for at, value in enumerate(LINE)])
    crossing = twin("forecast", file, "--limit", 25, "--json").data["crossing"]
    assert 1850 < crossing["expected"] < 2150
    assert 1300 < crossing["earliest"] < 2000 < crossing["latest"]
    assert "has already reached 10 at" in twin("forecast", file, "--limit", 10).prose
    assert not Path("shop.db").exists()


def test_no_trend_gives_no_date_and_says_why(twin):
    file = table("cuts,land", [(100 * at, (5.1, 4.9, 4.9, 5.1)[at % 4]) for at in range(12)])
    crossing = twin("forecast", file, "--limit", 25, "--json").data["crossing"]
    assert crossing["expected"] is None
    assert crossing["why_none"].startswith("No trend")


def test_dates_groups_empty_cells_and_a_wild_row(twin):
    rows = [("a", date(2024, 1, 1) + timedelta(days=at), 40 if at == 5 else value) for at, value in enumerate(LINE)]
    file = table("hob,day,land", [*rows, ("a", "2024-02-01", ""), ("b", "2024-01-01", "")])
    arguments = ("forecast", file, "--limit", 25, "--group", "hob", "--usage", "day", "--value", "land")
    first, second = twin(*arguments, "--json").data["groups"]
    assert (first["group"], first["readings"], first["skipped"], first["wild_rows"]) == ({"hob": "a"}, 12, 1, [7])
    assert "2024-01-19" < first["crossing"]["expected"] < "2024-01-23"
    assert (second["readings"], second["crossing"]["expected"]) == (0, None)
    assert "hob a: Left out as wild: row 7" in twin(*arguments).prose


@pytest.mark.parametrize(
    ("header", "row", "options", "named"),
    [
        ("usage,value", (1, "worn"), (), "row 2"),
        ("usage,value", (1, "1e300"), (), "row 2"),
        ("usage,value,sd", (1, 2, -1), (), "row 2"),
        ("usage,value", (1, 2), ("--value", "valu"), "did you mean 'value'"),
        ("usage,value", (1, 2), ("--limit", "nan"), "limit"),
        ("a,b,c", (1, 2, 3), (), "--usage"),
    ],
)
def test_a_bad_table_is_refused_by_row_or_option(twin, header, row, options, named):
    outcome = twin("forecast", table(header, [row]), *options)
    assert outcome.code == 2
    assert named in outcome.err


def test_a_registered_tool_from_wear_to_sharpening(twin, save):
    for role, fields in {**ASSETS, "setup": JOB | {"name": "worms"}}.items():
        twin("register", role, save(fields))
    for at, value in enumerate(LINE):
        day = date.today() - timedelta(days=12 - at)
        twin("measure", "tool", "insert-1", "edge_form_um", value, "--measured-at", day, "--usage-parts", 100 * at)
    assert "At 100 parts a day" in twin("forecast", "tool", "insert-1", "edge_form_um", "--limit", 25).prose
    assert "It stops passing on" in twin("outlook", "worms").prose
    assert twin("check", "--setup", "worms", "--after-parts", 900).code == 1
    assert twin("event", "sharpening", "tool", "insert-1").code == 0
    assert twin("check", "--setup", "worms", "--after-parts", 300).code == 0
    assert twin("retract", "event", 1).code == 0
    assert "sharpening (retracted)" in twin("list", "events", "--all").prose
