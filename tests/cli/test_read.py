def test_a_template_is_read_without_a_database(twin, tmp_path):
    assert twin("template", "measurements", "-o", "m.xlsx").code == 0
    found = twin("read", "m.xlsx", "--json").data
    assert (found["format"], found["holds"], found["records"][0]["value"]) == ("xlsx", "measurements", 12.5)
    assert "12.5" in twin("read", "m.xlsx").out
    assert [path.name for path in tmp_path.iterdir()] == ["m.xlsx"]


def test_the_option_that_a_message_names_settles_it(twin, tmp_path):
    (tmp_path / "m.csv").write_text("measured_at,quantity,value,unit\n03/04/2026,edge_form_um,12.5,um\n")
    refused = twin("read", "m.csv")
    assert (refused.code, "--date-order dmy" in refused.err) == (2, True)
    settled = twin("read", "m.csv", "--date-order", "dmy", "--json")
    assert settled.data["records"][0]["measured_at"].startswith("2026-04-03")
