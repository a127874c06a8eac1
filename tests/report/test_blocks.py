from typing import get_args

import pytest

from api.cli.shared import drawing as terminal
from api.web.rendering import templates
from tests.report.test_sheet import text_of
from twin.present import blocks
from twin.present.blocks import Cell, Column, Form, Gauge, Group, Item, Items, Row, Section, Table, Text, for_form
from twin.present.facts import computed_groups
from twin.present.figures import computed, source_name
from twin.present.result.characteristics import LIMIT_AT_PERCENT, gauge
from twin.present.sheet import drawing as sheet
from twin.present.sheet.document import Document
from twin.verdict.result import Characteristic

SAMPLES = [
    blocks.Banner("marginal", "<i>one"),
    blocks.Notice("Title", ["<i>two"]),
    Text("<i>three"),
    Items([Item("<i>four")]),
    Table([Column("Name"), Column(kind="gauge")], [Row([Cell("<i>five"), Gauge((40, 60), limits=(20, 80))])]),
    blocks.Facts([Group("Title", [("name", "<i>six")])]),
    Section("Title", [Text("<i>seven")], is_folded=True),
    blocks.Beside([Text("<i>eight")], [Text("<i>nine")]),
]


def test_every_medium_draws_every_kind_of_block_and_keeps_its_text_as_text(capsys):
    assert {type(block) for block in SAMPLES} == set(get_args(blocks.Block)) - {blocks.Pictures}
    terminal.draw(for_form(SAMPLES, Form.BRIEF))
    printed = capsys.readouterr().out
    page = str(templates.get_template("blocks.html").module.draw(for_form(SAMPLES, Form.PAGE)))
    document = Document()
    sheet.draw(document, for_form(SAMPLES, Form.SHEET))
    paper = text_of(document.pdf(title="", footer="", stamp=""))
    for word in ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine"):
        assert (f"<i>{word}" in printed, f"&lt;i&gt;{word}" in page, f"<i>{word}" in paper) == (True, True, True)
    assert page.count("<line ") == 2


def test_a_form_keeps_only_its_own_rows_and_columns_and_no_empty_section():
    columns = [Column("A"), Column("B", forms=Form.FULL)]
    table = Table(columns, [Row(["a", "b"]), Row(["c", "d"], forms=Form.FULL)])
    content = [table, Section("Empty in brief", [Items([Item("e", forms=Form.FULL)])])]
    assert for_form(content, Form.BRIEF) == [Table([Column("A")], [Row(["a"])])]
    assert len(for_form(content, Form.FULL)) == len(for_form(content, Form.FULL)[0].rows) == 2


@pytest.mark.parametrize(
    ("units", "shown"),
    [
        ([("µm", "µm"), ("µm", "µm"), ("mm", "mm")], "In µm A B x 1 1 x 1 1 x, mm 1 1"),
        ([("µm", "°"), ("µm", "°")], "Name A, µm B, ° x 1 1 x 1 1"),
        ([("µm", "°"), ("mm", "°")], "Name A B x 1 µm 1° x 1 mm 1°"),
    ],
)
def test_the_terminal_loses_no_unit(capsys, units, shown):
    rows = [Row(["x", *(Cell("1", unit) for unit in row)]) for row in units]
    terminal.draw([Table([Column("Name"), Column("A"), Column("B")], rows)])
    assert capsys.readouterr().out.split() == shown.split()


def test_a_bar_reaches_its_mark_at_the_limit_and_stays_within_its_frame():
    def reach(value, limit):
        return gauge(
            Characteristic.model_construct(probability=1, limit=limit, expected=value, p95=0, verdict="pass")
        ).bar[1]

    at = LIMIT_AT_PERCENT
    assert [reach(value, 20) for value in (None, 0, 10, 20, 1e9)] == [0, 0, at / 2, at, 100]
    assert [reach(value, 0) for value in (0, 0.1)] == [0, 100]


def test_two_limits_keep_their_places_and_the_mark_lies_between_them_in_proportion():
    found = gauge(
        Characteristic.model_construct(
            probability=1, lower_limit=-120, limit=-80, expected=-90, p95=-80, verdict="pass"
        )
    )
    low, high = found.limits
    assert (sum(found.bar) / 2, found.spread[1]) == (low + 0.75 * (high - low), high)


def test_an_unknown_process_has_its_figures_named_and_their_units_found():
    details = {
        "gap_per_mm": 0.25,
        "outline_mm": [[0, 1], [1, 2]],
        "span_mm": {"least": 1.23456, "none": None},
        "thickness": {"allowance_um": {"min": -110, "max": -70}, "gauge": "two_balls"},
    }
    assert [(group.title, group.pairs) for group in computed_groups(details, "skiving")] == [
        ("Skiving", [("gap", "0.25 1/mm")]),
        ("Span", [("least", "1.235 mm")]),
        ("Thickness", [("allowance", "-110.0 to -70.0 µm"), ("gauge", "two balls")]),
    ]


def test_a_computed_figure_has_no_exponent():
    assert [computed(value, "") for value in (2.236068, 1234567.8, 1e-17, 9)] == ["2.2361", "1234568", "0", "9"]


def test_a_source_is_named_with_its_owner():
    fields = ("tool.errors.edge_form_um", "part.nut.tip_diameter_mm", "feed_marks")
    assert list(map(source_name, fields)) == ["edge form (tool)", "nut tip diameter (part)", "feed marks"]
