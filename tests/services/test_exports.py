import csv
import io
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.services.worm_shop import JOB, edge
from twin.base.problems import InputError
from twin.processes.templates import with_template
from twin.services.checks import checks, inspections
from twin.services.imports import exports, imports
from twin.services.imports.dumps import read_dump
from twin.services.records import entries, measurements
from twin.services.shared.shop import open_shop

NAMES = ("=SUM(A1)", "-1", "'+x", "12")


def dumped(shop, what="all", file_format="json"):
    return b"".join(exports.dump(shop, what, file_format=file_format).chunks)


def without_ids(shop):
    records = json.loads(dumped(shop))
    for check in records["checks"]:
        check["evidence"] = {
            role: (used["name"], list(used["measurements"])) for role, used in check["evidence"].items()
        }
    return records


@pytest.fixture
def full(stocked):
    entries.register(stocked, "machine", with_template({"name": "old", "template": "zftkk250x5"}, field=""))
    entries.retire(stocked, "machine", "old")
    for name in NAMES:
        entries.register(stocked, "tool", {"name": name, "kind": "threading_tool"})
        measurements.record(stocked, edge(-1.234, tool=name, origin="@me", usage_parts=7))
    measurements.record(stocked, edge(5, "2024-03-01T08:00:00.123456Z"))
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    check = checks.run(stocked, {"setup": "worms"})
    inspections.record(stocked, {"check": check.id, "piece": "007", "measured": {"profile_total_um": 6}})
    content = b"measured_at,quantity,value,unit\n2024-01-01,Kante,1,um"
    imports.store(stocked, content, file_name="m", options={"tool": "insert-1", "map": ["Kante=edge_form_um"]})
    return stocked


@pytest.mark.parametrize("file_format", ["json", "csv"])
def test_a_dump_fills_an_empty_shop_and_adds_nothing_to_its_own(full, file_format):
    files = [dumped(full, kind, file_format) for kind in (exports.LISTERS if file_format == "csv" else ["all"])]
    with open_shop("sqlite://") as other:
        taken = [imports.store(other, content, file_name="dump", options={}) for content in files]
        assert without_ids(other) == without_ids(full)
        assert checks.replay(other, 1).same
        for each in taken:
            imports.retract(other, each.id)
        assert checks.page(other).items == inspections.page(other).items == entries.page(other, "tool").items == []
    assert [imports.store(full, content, file_name="dump", options={}).added for content in files] == [0] * len(files)


def test_no_name_is_a_formula(full):
    for kind in ("tools", "measurements"):
        cells = {cell for row in csv.reader(io.StringIO(dumped(full, kind, "csv").decode())) for cell in row}
        assert "'=SUM(A1)" in cells
        assert {cell for cell in cells if cell.startswith(("=", "+", "-", "@"))} <= {"-1.234"}


@settings(derandomize=True, deadline=None)
@given(st.sampled_from([b'{"machine_twin_dump": 1', b"twin_record,a,a.b\ntools,", b"twin_record"]), st.binary())
def test_any_bytes_give_records_or_a_clean_error(start, rest):
    with suppress(InputError):
        dump = read_dump(start + rest, label="dump")
        assert dump is None or set(dump.records) <= set(exports.LISTERS)
