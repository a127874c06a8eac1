"""0.012 mm is 12 µm. It must never pass for 0.012 µm without a word."""

import pytest

from twin.base.problems import InputError
from twin.formats.contents import ReadOptions
from twin.formats.reading import read_file


def read(text):
    return read_file(text.encode(), label="f", options=ReadOptions())


@pytest.mark.parametrize("title", ["UoM", "Unit of measure", "Maßeinheit"])
def test_other_titles_of_the_unit_column(title):
    assert read(f"quantity,value,{title}\nedge_form_um,0.012,mm\n").records[0].value == 12


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("quantity,value,unité\nedge_form_um,0.012,mm\n", "'unité' holds units"),
        ("edge_form_um,dim\n0.012,mm\n", "'dim' holds units"),
        ("quantity,value,unit\nedge_form_um,0.012,mm\nedge_form_um,0.013,\n", "row 3: the unit is empty"),
    ],
)
def test_a_unit_that_would_not_be_applied_is_refused(text, says):
    with pytest.raises(InputError, match=says):
        read(text)


def test_a_unit_in_the_title_gets_a_warning_where_it_differs():
    assert "'mm' above the header" in read("All values in mm\nquantity,value\nedge_form_um,0.012\n").warnings[0]
    assert read("All values in µm\nquantity,value\nedge_form_um,12\n").warnings == []
    assert read("All values in mm\nquantity,value_mm\nedge_form_um,0.012\n").warnings == []
