import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.cli.shared import output
from twin.present.figures import amount, chance, limit


@pytest.mark.parametrize(
    ("value", "unit", "shown"),
    [
        (12.3456, "µm", "12.3"),
        (-0.01, "µm", "0.0"),
        (123.456, "µm", "123"),
        (56.38156, "mm", "56.382"),
        (0.665111, "", "0.6651"),
        (1200, "", "1200"),
        (1e-17, "", "0"),
        (None, "µm", "-"),
    ],
)
def test_only_meaningful_digits(value, unit, shown):
    assert amount(value, unit) == shown


def test_a_limit_is_not_rounded():
    assert [limit(value) for value in (20, 5.5, 0.25, 100)] == ["20", "5.5", "0.25", "100"]


def test_a_probability_never_reads_better_than_it_is():
    assert [chance(value) for value in (0, 0.29, 0.949, 0.998, 1)] == ["<1 %", "29 %", "94 %", ">99 %", ">99 %"]
    assert chance(1, certain=True) == "100 %"


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text(st.characters(max_codepoint=0x20FF)))
def test_no_control_character_reaches_the_terminal(text):
    assert not [letter for letter in output.plain(text) if ord(letter) < 32 or 127 <= ord(letter) < 160]


def test_a_table_takes_markup_and_escapes_as_text(capsys):
    output.table([("[bold]a[/red] :smile:", "\x1b[2J\u202e")])
    assert capsys.readouterr().out == "[bold]a[/red] :smile:  \\x1b[2J\\u202e\n"


def test_a_wide_table_loses_nothing(capsys):
    output.table([("1234.5", "word " * 60, "齿" * 100)], numbers=(0,))
    shown = capsys.readouterr().out
    assert shown.startswith("1234.5 ")
    assert (shown.count("word"), shown.count("齿")) == (60, 100)
