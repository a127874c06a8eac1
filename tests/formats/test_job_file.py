import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from twin.base.problems import InputError
from twin.formats.job_file import LARGEST_FILE_BYTES, parse_job_file, read_job_file

FIELDS = {"name": "Größe 2", "part": {"teeth": 60, "face_width_mm": 40.5}}
TOML = '# Limits in µm\nname = "Größe 2"\n[part]\nteeth = 60\nface_width_mm = 40.5\n'
JSON = json.dumps(FIELDS, indent=1, ensure_ascii=False)


def refusal(content):
    with pytest.raises(InputError) as raised:
        parse_job_file(content, label="job")
    assert raised.value.faults[0].field == "job"
    return str(raised.value)


@pytest.mark.parametrize("text", [TOML, JSON], ids=["toml", "json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_reads_what_editors_save(text, encoding, line_end):
    assert parse_job_file(text.replace("\n", line_end).encode(encoding), label="job") == FIELDS


def test_reads_no_break_spaces_as_spaces():
    assert parse_job_file(TOML.replace(" ", "\xa0").encode(), label="job") == FIELDS


@pytest.mark.parametrize(
    "name", ["Шестерня".encode("cp1251"), "齿轮".encode("gbk"), "歯車".encode("cp932"), b"\xeb " + "é".encode()]
)
def test_another_code_page_is_refused_and_not_garbled(name):
    assert "line 2 is in an unknown encoding" in refusal(b'teeth = 60\nname = "' + name + b'"')


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("teeth = 60\nfeed_mm_per_rev = 1,5\n", "'feed_mm_per_rev = 1,5'; write decimals with a point"),
        ("feed_mm_per_rev = .5\n", "zero before the point"),
        ("face_width_mm = 40 mm\n", "leave out the unit"),
        ("kind = hob\n", "put text in quotes"),
        ("kind = “hob”\n", "straight quotes"),
        ("profile_shift = −0.2\n", "plain hyphen"),
        ("```toml\nteeth = 60\n```\n", "remove the ```"),
        ('// a gear\n{"teeth": 60}', "comments"),
        ('{\n"teeth": 60,\n}', "comma"),
        ('{"teeth": 60, "teeth": 61}', "'teeth' is given twice"),
        ("teeth = 60\nteeth = 61\n", "line 2"),
        (" \n", "is empty"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("#" * (LARGEST_FILE_BYTES + 1), "larger than 2 MB"),
        ("PK\3\4\0\0", "not a text file"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_broken_file_is_told_with_its_cause(text, says):
    assert says in refusal(text.encode())


@pytest.mark.parametrize("name", ["absent.toml", ".", "a\0b"])
def test_a_file_that_cannot_be_opened_is_named(tmp_path, name):
    with pytest.raises(InputError) as raised:
        read_job_file(tmp_path / name)
    assert raised.value.faults[0].field == str(tmp_path / name)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sampled_from([TOML, JSON]), st.integers(0, 70), st.binary(max_size=6))
def test_any_damage_gives_fields_or_an_input_error(text, at, junk):
    content = text.encode()
    try:
        outcome = parse_job_file(content[:at] + junk + content[at + 1 :], label="job")
    except InputError as error:
        outcome = error
    assert isinstance(outcome, dict | InputError)


def test_case_spaces_and_quoted_numbers_give_the_clean_fields():
    typed = {
        "Assume": "Perfect ",
        "PART": {
            " Kind": "Cylindrical gear",
            "name": " 007",
            "Teeth": "60",
            "tolerance": {"Limits": {"Runout": "2,5"}},
        },
    }
    part = {"kind": "cylindrical_gear", "name": " 007", "teeth": 60, "tolerance": {"limits": {"runout": 2.5}}}
    assert parse_job_file(json.dumps(typed).encode(), label="job") == {"assume": "perfect", "part": part}


def test_what_is_ambiguous_is_left_for_validation_to_refuse():
    fields = {"part": {"Teeth": 61, "teeth": 60, "face_width_mm": "1,250"}}
    assert parse_job_file(json.dumps(fields).encode(), label="job") == fields
