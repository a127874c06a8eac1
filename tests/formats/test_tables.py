"""Expected values are the tables' own cells, converted by the units' definitions."""

import io
import zipfile
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from twin.base.problems import InputError
from twin.formats.contents import Contents, ReadOptions
from twin.formats.reading import LARGEST_BYTES, read_file
from twin.formats.tables.blanks import MEDIA_TYPES, TABLES, blank_table

HEADER = "measured_at,quantity,value,unit\n"
CLEAN = HEADER + "2026-03-01,edge_form_um,12.5,um\n2026-04-22,edge_form_um,0.014,mm\n"
GERMAN = (
    "Messprotokoll;;;\r\n\r\nMeasured_at;Quantity;Value;Unit\r\n"
    "01.03.2026;edge_form_um;12,5;µm\r\n;;;\r\n22.04.2026;edge_form_um;14,0;µm\r\n"
)


@pytest.fixture(autouse=True)
def berlin(_own_settings, monkeypatch):
    monkeypatch.setenv("TWIN_TIMEZONE", "Europe/Berlin")


def read(content, **options):
    return read_file(
        content.encode() if isinstance(content, str) else content, label="f", options=ReadOptions(**options)
    )


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    return str(raised.value)


def workbook(**sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper().replace(",", " , "),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        GERMAN.encode("cp1252"),
        GERMAN.encode("utf-8-sig"),
        "Tool:,insert-1\nDate,Edge form (mm)\n3/1/2026,0.0125\n4/22/2026,.014\nMean,0.01325\n",
        "Datum;edge_form\n-;µm\n46082;12,5\n22. April 2026;1,4E+01\n",
        '[{"date": "2026-03-01", "edge_form_um": 12.5}, {"date": "2026-04-22", "edge_form_um": 14}]',
        workbook(
            notes=[["Measured in hall 2"]],
            data=[[], [None, "date", "edge_form_mm"], [None, datetime(2026, 3, 1), 0.0125], [None, 46134, "0,014"]],
        ),
    ],
    ids=range(10),
)
def test_files_as_people_save_them_give_the_clean_result(content):
    found = [(each.quantity, each.value, each.unit, each.measured_at.isoformat()) for each in read(content).records]
    assert found == [
        ("edge_form_um", 12.5, "µm", "2026-03-01T00:00:00+01:00"),
        ("edge_form_um", 14, "µm", "2026-04-22T00:00:00+02:00"),
    ]


@pytest.mark.parametrize(
    ("quantity", "unit", "size"),
    [
        ("edge_form_um", "in", 25_400),
        ("edge_form_um", "μm", 1),
        ("table_error_arcsec", "°", 3600),
        ("table_error_arcsec", "″", 1),
        ("table_error_arcsec", "µrad", 0.2062648),
        ("edge_angle_arcmin", "degrees", 60),
        ("leadscrew_error_um_per_m", "µm/100 mm", 10),
        ("index_wheel_per_turn_um", "mm", 1000),
        ("VB", "mm", 1),
    ],
)
def test_value_and_sd_are_converted_to_the_quantitys_unit(quantity, unit, size):
    (record,) = read(f"quantity,value,sd,unit\n{quantity},2,0.5,{unit}\n").records
    assert (record.quantity, record.value, record.sd) == (quantity, pytest.approx(2 * size), pytest.approx(size / 2))


def test_an_sd_may_have_its_own_unit():
    (record,) = read("edge_form [mm],edge_form_sd_um\n0.02,3\n").records
    assert (record.value, record.sd) == (20, 3)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (HEADER + "03/04/2026,edge_form_um,12.5,um\n", "'03/04/2026' may have its day or its month first; give --date"),
        (HEADER + "2026-03-29 02:30,edge_form_um,1,um\n", "skipped 2026-03-29 02:30"),
        (HEADER + "2026-03-01,edge_form_um,1,deg\n", "'deg' is no unit of length"),
        (HEADER + "2026-03-01,edge_form_mm,1,um\n", "is given in both"),
        (HEADER + "2026-03-01,edge_form,1,\n", "has no unit"),
        (HEADER + "2026-03-01,edge_form_um,12,5,um\n", "more cells than the header"),
        (CLEAN[:-5], "cut short"),
        ("quantity,value [mm],unit\nedge_form_um,1,um\n", "is given in both"),
        ("quantity;value\nedge_form_um;1,250\n", "'1,250' is 1250 with --decimal point and 1.25 with"),
        ("quantity;value\nedge_form_um;1.250\n", "--decimal"),
        ('edge_form_um,origin\n1,"gauge\n2,gauge\n', "never closed"),
        ("edge_form_um,edge_form_mm\n1,2\n", "mean the same"),
        ("edge_form_um,single_pitch_um\n1,2\n", "its own file"),
        ("tool,edge_form_um\nФреза,1\n".encode("cp1251"), "--encoding"),
        ("name,kind,gahses\nh,hob,12\n", "did you mean 'gashes'"),
        ("name,kind\na,hobber\nA,hobber\n", "also in row 2"),
        ("teeth,module_mm\n20,2\n30,3\n", "row 3: module_mm"),
        (workbook(a=[["date", "VB"], [46082, 1]], b=[["date", "VB"], [46082, 2]]), "--sheet"),
        (workbook(a=[["edge_form_um"], [12.5], ["1,250"]]), "--decimal"),
        (b"PK\3\4 and no more", "damaged"),
        (HEADER, "no rows"),
    ],
    ids=range(21),
)
def test_what_is_unclear_or_wrong_is_refused_with_its_cause(content, says):
    assert says in refusal(content)


def test_options_settle_what_is_ambiguous():
    content = "date;tool;edge_form_um\n03/04/2026;Фреза;1,250\n".encode("cp1251")
    for order, decimal, month, value in (("dmy", "comma", 4, 1.25), ("mdy", "point", 3, 1250)):
        (record,) = read(content, encoding="cp1251", date_order=order, decimal=decimal).records
        assert (record.measured_at.month, record.value, record.tool) == (month, value, "Фреза")


def test_another_number_settles_the_decimal_mark():
    assert read("edge_form_um;usage_parts\n1,250;1.400\n2,5;2.000\n").records[0].usage_parts == 1400


@pytest.mark.parametrize(
    "written",
    [
        "2026-03-22T13:05:00Z",
        "22.3.26 14:05 Uhr",
        "3/22/2026 2:05 PM",
        "22/03/2026 14:05:00",
        "Sun, 22 Mar 2026 08:05:00 -0500",
        "March 22nd, 2026 at 2:05 pm",
        "2026/03/22 13:05 UTC",
        "46103,586805556",
    ],
)
def test_spellings_of_one_moment(written):
    (record,) = read(f"date;edge_form_um\n{written};1\n").records
    assert record.measured_at == datetime(2026, 3, 22, 13, 5, tzinfo=UTC)


def test_a_repeated_hour_is_its_first_with_a_warning():
    contents = read("date,time,edge_form_um\n2025-10-26,02:30,1\n")
    assert contents.records[0].measured_at.isoformat() == "2025-10-26T02:30:00+02:00"
    assert "row 2 twice" in contents.warnings[0]


def test_bad_rows_are_listed_by_number_up_to_a_cap():
    lines = refusal("quantity,value\n\n" + "edge_form_um,x\n" * 70).splitlines()
    assert [line.split(":")[0] for line in lines[:-1]] == [f"row {row}" for row in range(3, 53)]
    assert "70 bad rows" in lines[-1]


def test_the_apostrophe_before_a_formula_sign_is_removed():
    records = read("tool,edge_form_um\n'=a,'-1\n''=a,1\n'a,1\n").records
    assert [(each.tool, each.value) for each in records] == [("=a", -1), ("'=a", 1), ("'a", 1)]


def test_characteristics_are_an_inspection():
    contents = read("serial,Single pitch [mm],profile_slope_um\nA,0.006,-9\nB,0.007,4\n")
    assert (contents.holds, contents.records[2].piece) == ("inspection", "B")
    assert contents.summary == {"single_pitch_um": 7, "profile_slope_um": 9}


def test_a_list_has_nested_fields_and_converted_units():
    (entry,) = read(
        "Name;Kind;Leadscrew pitch (in);errors.spindle_runout_mm.value;errors.spindle_runout_mm.sd\n"
        "007;Lathe;0,25;0,004;0,001\n"
    ).entries
    errors = {"spindle_runout_um": {"value": 4, "sd": 1}}
    assert entry.fields == {"name": "007", "kind": "lathe", "leadscrew_pitch_mm": 6.35, "errors": errors}


def test_a_stock_repeats_each_gear():
    assert read("Teeth,Qty\n40,2\n20,1\n30,0\n").machine_fields == {"change_gears": {"stock": [20, 40, 40]}}


def test_a_workbooks_error_cells_are_named():
    contents = read(workbook(a=[["edge_form_um", "sd"], [1, "#DIV/0!"], [2, "=A3/10"]]))
    assert "B2, B3" in contents.warnings[0]


def test_too_large_a_file_is_refused():
    assert "larger than 50 MB" in refusal(bytes(LARGEST_BYTES + 1))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(LARGEST_BYTES + 1))
    assert "when unpacked" in refusal(packed.getvalue())
    assert "XFD2000" in refusal(workbook(a=[["date"], *[[]] * 1998, {"XFD": 1}]))


@pytest.mark.parametrize("file_format", MEDIA_TYPES)
@pytest.mark.parametrize("kind", TABLES)
def test_each_template_reads_back(kind, file_format):
    holds = {"machines": "entries", "tools": "entries", "parts": "entries", "measurements-wide": "measurements"}
    contents = read(blank_table(kind, file_format))
    assert (contents.holds, contents.warnings) == (holds.get(kind, kind.replace("-", "_")), [])


def outcome(content):
    try:
        return read(content)
    except InputError as error:
        return error


SAMPLES = [blank_table(kind, "csv") for kind in TABLES] + [blank_table("measurements", "xlsx"), b'[{"VB": 1}]']
WORDS = [
    *{str(cell) for rows in TABLES.values() for row in rows[:2] for cell in row},
    *("time", "sd [mm]", "1,250", "1e999", "-", "[", '{"a":1}', "[[1]]", "3/4/26", "99:99", "errors", "gears.a.teeth"),
]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.sampled_from([b"", *SAMPLES]), st.floats(0, 1), st.binary(max_size=12))
def test_any_bytes_give_records_or_an_input_error(sample, share, junk):
    at = int(share * len(sample))
    assert isinstance(outcome(sample[:at] + junk + sample[at + 1 :]), Contents | InputError)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.lists(st.sampled_from(sorted(WORDS)), max_size=4), max_size=4))
def test_any_arrangement_of_known_words_gives_records_or_an_input_error(rows):
    assert isinstance(outcome("\n".join(map(";".join, rows))), Contents | InputError)
