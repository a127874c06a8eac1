import pytest


@pytest.fixture
def worm_setup(twin, save):
    """An edge's form error passes to the flank one to one, so it alone decides the profile's limit of 27 µm."""
    job = twin("example", "turned-worm", "--json").data | {"assume": "perfect", "setup": {}}
    job["machine"] = {"kind": "lathe"}
    job["tool"] = {"kind": "threading_tool"}
    assert twin("register", "tool", save(job), "--name", "insert-1").code == 0
    assert twin("register", "setup", save(job | {"tool": "insert-1"}), "--name", "worm").code == 0


def measure(twin, value, day):
    return twin("measure", "tool", "insert-1", "edge_form_um", value, "--sd", 1, "--measured-at", day, "--json").data


@pytest.mark.usefixtures("worm_setup")
class TestWithASetup:
    def test_wear_turns_a_pass_into_a_fail_and_the_earlier_check_stays(self, twin):
        measure(twin, 5, "2024-03-01")
        first = twin("check", "--setup", "worm", "--json")
        worn = measure(twin, 40, "2024-04-01")
        assert (first.code, twin("check", "job.json").code) == (0, 1)
        assert twin("check", "--setup", "worm", "--as-of", "2024-03-15").code == 0
        assert twin("show", "check", first.data["id"], "--json").data == first.data
        assert "tool insert-1: revision 1, measurements 1" in twin("show", "check", first.data["id"]).prose
        assert "the same result" in twin("replay", first.data["id"]).prose
        assert [item["verdict"] for item in twin("list", "checks", "--json").data["items"]] == ["pass", "fail", "pass"]

        assert twin("retract", "measurement", worn["id"], "--reason", "wrong insert").code == 0
        assert twin("check", "--setup", "worm").code == 0
        assert "wrong insert" in twin("show", "measurement", worn["id"]).out
        assert "retracted" not in twin("list", "measurements").out
        assert "retracted" in twin("list", "measurements", "--all").out

    def test_a_negative_value_is_no_option(self, twin):
        assert measure(twin, -7.5, "2024-03-01")["value"] == -7.5
        assert "Now: -7.5 (sd 1), measured 2024-03-01 00:00" in twin("sources", "tool", "insert-1").prose

    def test_a_long_list_goes_on(self, twin):
        for day in (1, 2, 3):
            measure(twin, day, f"2024-03-0{day}")
        cursor = twin("list", "measurements", "--limit", 2).out.split()[-1]
        assert [item["value"] for item in twin("list", "measurements", "--cursor", cursor, "--json").data["items"]] == [
            1
        ]

    def test_revise_retire_and_restore(self, twin, save):
        shown = twin("show", "tool", "insert-1", "--json").data
        assert "revision 2" in twin("revise", "tool", "insert-1", save(shown | {"description": "reground"})).out
        assert twin("show", "tool", "insert-1", "--history").out.count("insert-1: revision") == 2
        assert twin("retire", "tool", "insert-1").code == 0
        assert "insert-1" not in twin("list", "tools").out
        assert "insert-1 (retired)" in twin("list", "tools", "--all").out
        assert twin("check", "--setup", "worm").code == 2
        assert twin("reinstate", "tool", "insert-1").code == 0
        assert twin("check", "--setup", "worm").code == 0

    @pytest.mark.parametrize(
        ("arguments", "says"),
        [
            ("measure tool insert-1 edge_form_um nan", "value"),
            ("measure tool insert-1 edge_form_um 1,5", "'value'"),
            ("measure tool insert-1 edge_form_um 1 --sd -1", "sd"),
            ("measure tool insert-1 edge_form_um 1 --sdd 1", "--sdd"),
            ("measure tool insert-1 edge_form_um 1 --measured-at 01/02/2024", "measured_at"),
            ("measure tool insert-1 edge_form 1", "did you mean 'edge_form_um'"),
            ("measure tool insert-2 edge_form_um 1", "did you mean 'insert-1'"),
            ("register setup job.json --name WORM", "already"),
            ("register part job.json", "name"),
            ("register tool job.json --name other", "table"),
            ("retract measurement 7", "no measurement"),
            ("replay x", "no check"),
            ("sources hobb", "did you mean"),
            ("sources lathe insert-1", "machine, tool or part"),
        ],
    )
    def test_bad_input_is_named_and_stores_nothing(self, twin, arguments, says):
        outcome = twin(*arguments.split())
        assert outcome.code == 2
        assert says in outcome.err
        assert twin("list", "measurements", "--all", "--json").data == {"items": [], "next": None}


def test_an_inline_job_is_stored_only_if_asked(twin, save, gear_job):
    assert "Stored" not in twin("check", save(gear_job())).out
    assert "Stored as check 1." in twin("check", "job.json", "--keep").out
    assert "pass" in twin("list", "checks").out


def test_a_name_is_shown_as_text(twin, save):
    name = "[red]lathe[/] %s"
    twin("register", "machine", save({"kind": "lathe", "name": name}))
    assert name in twin("list", "machines").out
    assert name in twin("show", "machine", name).out


def test_sources_need_no_database(twin, tmp_path):
    items = {item["name"]: item for item in twin("sources", "hobber", "--json").data["items"]}
    assert items["table_error_arcsec"]["unit"] == "arcsec"
    assert "flank_wear_um" not in items
    assert items["table_error_arcsec"]["how_to_measure"] in twin("sources").prose
    assert not list(tmp_path.iterdir())


def test_the_database_option_takes_any_file_name(twin, save, tmp_path):
    file = "cell 2 at 100%25 #1.db"
    twin("--database", file, "register", "machine", save({"kind": "lathe", "name": "a"}))
    assert (tmp_path / file).exists()
    assert len(twin("--database", file, "list", "machines", "--json").data["items"]) == 1
    assert twin("list", "machines", "--json").data["items"] == []
    refused = twin("--database", "job.json", "list", "machines")
    assert refused.code == 2
    assert "--database" in refused.err
