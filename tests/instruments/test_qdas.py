from datetime import UTC, datetime

import pytest

from tests.instruments.samples import QDAS, QDAS_DESCRIPTION, QDAS_VALUES, public_sample, read
from twin.base.problems import InputError
from twin.formats.instruments.qdas.pair import with_partner


def seen(contents):
    return [(record.quantity, record.value, record.unit) for record in contents.records]


def test_value_lines():
    contents = read(QDAS)
    assert seen(contents) == [
        ("Maß über Kugeln", 54.51, "mm"),
        ("runout_um", 21, "µm"),
        ("Maß über Kugeln", 54.53, "mm"),
    ]
    first, second, third = contents.records
    assert first.measured_at == second.measured_at == datetime(2025, 7, 5, 10, 48, 7, tzinfo=UTC)
    assert third.measured_at == datetime(2025, 7, 6, 13, 5, tzinfo=UTC)
    assert (first.row, first.part, first.machine, first.piece, third.piece) == (13, "P-17", "hobber-2", "B1", None)
    assert contents.details["characteristics"][0]["upper_limit"] == 54.6
    assert "255" in contents.warnings[0]


def test_keys_add_to_the_value_just_read_and_indexes_run_on_across_parts():
    contents = read(
        "K1001/1 A\nK2002/1 Bore\nK0001/1 1\nK0004/1 01.02.2025\nK0001/1 2\nK0002/1 256\n"
        "K1001/2 B\nK2002/2 Bore\nK0001/2 -.1\nK0002/2 200\nK0014/2 no. 5\n"
    )
    assert [(each.part, each.quantity, each.value, each.piece) for each in contents.records] == [
        ("A", "Bore", 1, None),
        ("B", "Bore", -0.1, "no. 5"),
    ]
    assert contents.records[1].measured_at is None
    assert any("attribute 200" in warning for warning in contents.warnings)


def test_lists_and_keys_for_all_and_two_characteristics_of_one_name():
    contents = read("K0100 2\nK2001 L\x0fR\nK2002 fp\x0ffp\nK2142/0 µm\n1\x0f2\nK0004/0 2025-03-04/08:00\n")
    assert seen(contents) == [("fp (L)", 1, "µm"), ("fp (R)", 2, "µm")]
    assert {record.measured_at for record in contents.records} == {datetime(2025, 3, 4, 8, tzinfo=UTC)}


def test_separate_accents_and_no_break_spaces_give_the_same_names():
    assert read(QDAS.replace("1 Maß über", "1\xa0Maß\xa0u\u0308ber")) == read(QDAS)


def test_counts_and_codes_are_not_measurements():
    contents = read("K2002/1 Burrs\nK2004/1 1\nK2002/2 Bore\n5000\x142\x140\x140\x0f20.1\x140\x141.2.25\n")
    assert seen(contents) == [("Bore", 20.1, None)]
    assert "Burrs" in contents.warnings[0]


@pytest.mark.parametrize("kind", ["0", "0.0", "+0"])
def test_a_variable_shares_its_time_however_its_kind_is_written(kind):
    _, second = read(f"K2002/1 Bore\nK2004/1 {kind}\nK2002/2 Length\n20.1\x140\x141.2.25\x0f30\n").records
    assert second.measured_at == datetime(2025, 2, 1, tzinfo=UTC)


def test_the_fields_of_a_count_are_not_taken_for_the_time_or_batch_of_its_line():
    (bore,) = read("K2002/1 Burrs\nK2004/1 1\nK2002/2 Bore\n5000\x142\x140\x140\x141.2.25\x0f20.1\n").records
    assert (bore.value, bore.measured_at, bore.piece) == (20.1, None, None)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (QDAS_DESCRIPTION, r"no values.*\.dfx"),
        (QDAS_VALUES, r"line 1: .*\.dfd"),
        (QDAS + "1\x0f2\x0f3\n", "line 15: has a value for characteristic 3"),
        (QDAS + "nan\n", "line 15: 'nan'"),
        (QDAS + "1\x140\x1425/12/2025\n", "line 15: '25/12/2025'.*date-order"),
        (QDAS.replace("K2142/2 mm", "K2142/2 N"), "line 12"),
        (QDAS + QDAS.replace("runout_um", "Bore"), "line 25: .*line 11"),
    ],
)
def test_refusals(content, says):
    with pytest.raises(InputError, match=says):
        read(content)


@pytest.mark.parametrize("given", ["lot.DFD", "lot.dfx"])
def test_either_file_of_a_pair_finds_the_other(tmp_path, given):
    (tmp_path / "lot.DFD").write_bytes(QDAS_DESCRIPTION.rstrip().encode("cp1252"))
    (tmp_path / "lot.dfx").write_bytes(QDAS_VALUES.encode("utf-16"))
    path = tmp_path / given
    assert read(with_partner(path, path.read_bytes())).records == read(QDAS).records


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("aqdefreader_testmeasures.dfq", 10, ("Diameter", 249.96, "cm")),
        ("diribet_three_parts.dfq", 26, ("<characteristic_code_1>", 1.6, None)),
        ("mrtomeq_mixed_structure.dfq", 1, ("Length", 50.1, "mm")),
        ("j4ggr_2604020002.dfd", 4, ("Force 1", 25.3, "N")),
    ],
)
def test_other_programs_files(name, count, first):
    path = public_sample(f"qdas/{name}")
    found = seen(read(with_partner(path, path.read_bytes())))
    assert (len(found), found[0]) == (count, first)


TWO = "K0100 2\nK1001 P\nK2002/1 Fp\nK2002/2 fp\n"


def test_values_that_run_together_are_refused_and_missing_ones_are_counted():
    with pytest.raises(InputError, match="gives none for fp"):
        read(TWO + "11\x140\x1403.03.2026/08:00:00\x1495\x140\x1403.03.2026/08:00:00\n")
    assert "with no value: 1 (fp)" in read(TWO + "11\n").warnings[0]


def test_index_zero_means_all_and_symbols_keep_their_case():
    text = TWO + "K1081/0 M\nK0001/1 11\nK0001/1 12\nK0001/2 3\nK0014/1/0 A\nK0004/0/0 09.05.18.10:05:59\n"
    found = [(each.quantity, each.piece, each.machine, f"{each.measured_at:%F %T}") for each in read(text).records]
    assert found == [
        (name, piece, "M", "2018-05-09 10:05:59") for name, piece in (("Fp", "A"), ("Fp", "A"), ("fp", None))
    ]


def test_an_attribute_and_an_invalid_value_stay_out_of_the_summary():
    described = "K0100 2\nK2002/1 runout_um\nK2002/2 Burr\nK2004/2 1\n"
    contents = read(described + "K0001/1 11\nK0020/2 1000\nK0021/2 0\nK0004/2 03.03.2026\nK0001/1 99\nK0002/1 2\n")
    assert contents.summary == {"runout_um": 11}
    assert [each.flagged for each in contents.records] == [False, True]
    assert "Burr. Their entries number 1." in contents.warnings[0]
