from pathlib import Path

import pytest

from tests.instruments.samples import AXIS, TRACE, read, trace

CORRECTIONS = "0.000000 0.000000 0.003000\n100.000000 -0.004000 -0.003000\n200.000000 -0.010000 -0.005000\n"


@pytest.fixture
def hobber(twin, save):
    machine = {"template": "plain-hobber", "axes": {"z": read(AXIS).machine_fields}}
    assert twin("register", "machine", save(machine), "--name", "h1").code == 0


def test_a_file_and_a_machine_give_the_same_table_with_no_header(twin, hobber):
    Path("runs.csv").write_text(AXIS)
    assert twin("compensation", "runs.csv", "--type", 1).out == CORRECTIONS
    assert twin("compensation", "--machine", "h1", "--axis", "z", "--type", 1).out == CORRECTIONS


def test_the_table_is_written_in_ascii_and_replaces_a_file_only_if_asked(twin):
    Path("runs.csv").write_text(AXIS)
    command = ("compensation", "runs.csv", "--output", "z.comp")
    assert twin(*command).out == ""
    assert "--overwrite" in twin(*command, "--type", 1).err
    assert twin(*command, "--type", 1, "--overwrite").code == 0
    assert Path("z.comp").read_bytes() == CORRECTIONS.encode("ascii")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ((), "either"),
        (("trace.csv",), "no axis runs"),
        (("none.csv",), "cannot be read"),
        (("--machine", "h1"), "from z"),
    ],
)
def test_no_table_without_axis_runs(twin, hobber, arguments, says):
    Path("trace.csv").write_text(TRACE)
    outcome = twin("compensation", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert says in outcome.err


def test_a_traces_orders_are_matched_to_the_machines_gears(twin, hobber):
    # With 24/48 in the slot, the hob turns 48 times for one turn of the table.
    Path("trace.csv").write_text(trace(range(360), waves=((1, 10), (48, 2))))
    command = ("read", "trace.csv", "--machine", "h1", "--chain", "index")
    assert "20.00 turn of index_wheel" in twin(*command).prose
    assert "change gears must be known" in twin(*command).prose
    orders = twin(*command, "--change-gears", "index=24/48", "--json").data["details"]["matches"]["orders"]
    assert [each["causes"][0]["gears"] for each in orders] == [["index_wheel"], ["hob_gear"]]
    assert twin(*command, "--change-gears", "index=24").code == 2
    assert "--chain" in twin(*command[:4]).err
