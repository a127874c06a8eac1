"""Files that invite a wrong reading. Expected values are their own cells, converted by the units' definitions."""

import io
import zipfile
from datetime import date, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from tests.instruments.samples import read
from twin.base.problems import InputError
from twin.formats.contents import ReadOptions
from twin.formats.wear_table import forecast_table


def workbook(rows, merged=(), swap=(b"", b"")):
    book, saved, changed = Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>").replace(*swap))
    return changed.getvalue()


def values(content, field="value", **options):
    return [getattr(each, field) for each in read(content, **options).records]


MERGED = [
    ["measured_at", "hours", "quantity", "value", "unit"],
    [date(2026, 3, 1), timedelta(hours=34.5), "edge_form_um", 0.012, "mm"],
    [None, None, "flank_wear_um", 0.04, None],
]
XLS = Path(__file__).with_name("merged.xls").read_bytes()


@pytest.mark.parametrize("content", [workbook(MERGED, ["A2:A3", "B2:B3", "E2:E3"]), XLS], ids=["xlsx", "xls"])
def test_a_merged_cell_holds_for_each_of_its_rows(content):
    found = [(each.value, each.measured_at.date(), each.usage_hours) for each in read(content).records]
    assert found == [(12, date(2026, 3, 1), 34.5), (40, date(2026, 3, 1), 34.5)]


def test_an_error_in_an_xls_file_is_named():
    assert "count as empty: F3." in read(XLS).warnings[0]


def test_a_unit_merged_over_columns_holds_for_each_and_a_merged_title_for_none():
    rows = [["Log"], ["date", "edge_form", "flank_wear"], [None, "mm"], [date(2026, 3, 1), 0.01, 0.04]]
    assert values(workbook(rows, ["A1:C1", "A2:A3", "B3:C3"])) == [10, 40]


@pytest.mark.parametrize("formula", [b'<f t="shared" si="0"/>', b'<f t="shared" ref="B2:B3" si="0">1+1</f>'])
def test_an_uncalculated_shared_formula_is_named(formula):
    content = workbook([["edge_form_um", "flank_wear_um"], [3, "=1+1"]], swap=(b"<f>1+1</f>", formula))
    assert "count as empty: B2." in read(content).warnings[0]


def test_a_zero_that_stands_in_for_a_formula_is_refused():
    with pytest.raises(InputError, match="never calculated"):
        read(workbook([["edge_form_um", "flank_wear_um"], [3, "=1+1"]], swap=(b"</f><v/>", b"</f><v>0</v>")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("operator,date,runout_um\nEva,2026-03-01,5\nMax,2026-03-02,5\n", [5, 5]),
        ("piece,fHb_left\nA,4.1 -6.8 0.4\nB,3.5\n", [-6.8, 3.5]),
        ("shift,runout_um\nEva,5\nMax,9\n", [5, 9]),
        ("piece,runout_um\nA,5\nB,9\nMax,9\n", [5, 9]),
        ("date,piece,runout_um\n2026-03-01,A,5\n2026-03-01,B,9\n,Summe,14\n", [5, 9]),
        ("date,runout_um\n2026-03-01,5\n2026-03-02,9\n2026-03-03,7.5\n,21.5\n", [5, 9, 7.5]),
        ("date,runout_um\n2026-03-01,5\n2026-03-02,9\n,15\n", [5, 9, 15]),
        ("date;flank_wear\n01.03.2026;45 µm\n02.03.2026;0,05mm\n", [45, 50]),
        ("quantity,value\nflank_wear_um,45 µm\nedge_form_um,0.01 mm\n", [45, 10]),
    ],
)
def test_readings_are_told_from_totals_and_may_have_their_own_units(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("date,runout_um\n2026-03-01,10\n2026-03-02,20\n,30\n", "Is it a total"),
        ("quantity,value,unit\nflank_wear_um,45 µm,mm\n", "both"),
        ("date,flank_wear [mm]\n2026-03-01,45 µm\n", "both"),
        ("quantity,value,unit\nFp,0.03,mm\nFp,0.04,\n", "unit is empty"),
        ("parts,flank_wear_um\n1.000,12.5\n2.000,14\n", "--decimal"),
        ("date,flank_wear_um\n26-03-01,12\n", "ymd"),
        ("target_mm,direction,run_1_mm\n0,+,0.001\n4,+,4.005\n8,+,8.009\n", "call it actual"),
        ("target_mm,direction,deviation_um\n0,+,0.001\n40,+,40.005\n80,+,80.009\n", "call it actual"),
        ("target_mm,direction,actual_mm\n0,+,0.001\n4,+,0.005\n8,+,0.009\n", "call it deviation"),
    ],
)
def test_what_has_two_readings_is_refused(text, says):
    with pytest.raises(InputError, match=says):
        read(text)


def test_counts_hours_and_short_years():
    assert values("Teile,flank_wear_um\n1.500,12.5\n2.000,14\n", "usage_parts") == [1500, 2000]
    assert values("hours,flank_wear_um\n10:30,1\n1250:15:00,2\n3 h,4\n", "usage_hours") == [10.5, 1250.25, 3]
    assert values("date,flank_wear_um\n26-03-01,12\n", "measured_at", date_order="ymd")[0].date() == date(2026, 3, 1)


def forecast(header, usages, unit=""):
    rows = [f"{usage},{wear}{unit}" for usage, wear in zip(usages.split(), (20.5, 30, 41, 50, 60), strict=True)]
    [found] = forecast_table("\n".join([header, *rows]).encode(), label="f", limit=100, options=ReadOptions())
    return found


def test_a_forecast_reads_usage_as_people_write_it():
    assert forecast("parts,wear", "500 1.500 2.500 3.500 4.500", " µm") == forecast(
        "parts,wear", "500 1500 2500 3500 4500"
    )
    assert forecast("hours,wear", "1:30 3:00 4:30 6:00 7:30") == forecast("hours,wear", "1.5 3 4.5 6 7.5")
    with pytest.raises(InputError, match="--decimal"):
        forecast("parts,wear", "1.000 2.000 3.000 4.000 5.000")
    with pytest.raises(InputError, match="--decimal"):
        forecast_table(b"usage,wear\n1.500,20\n2.500,30\n", label="f", limit=100, options=ReadOptions())
