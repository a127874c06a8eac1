import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.instruments.samples import AXIS, QDAS, TRACE, klingelnberg_results, klingelnberg_traces, read
from twin.base.problems import InputError

SAMPLES = {"dfq": QDAS, "mew": klingelnberg_results(), "mka": klingelnberg_traces(), "axis": AXIS, "trace": TRACE}
WORDS = [
    "",
    "0",
    "-1",
    "90",
    "1e999",
    "1e11",
    "1e-320",
    "nan",
    "9" * 30,
    ":",
    "/",
    ",",
    "\n",
    "\x0f",
    "\x14",
    "²",
    "K0001/9",
]
EDITS = st.lists(st.tuples(st.integers(0, 2000), st.sampled_from(WORDS) | st.text(max_size=3)), min_size=1, max_size=3)
QUICK = settings(derandomize=True, deadline=None, max_examples=120, database=None)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def faults_of(content):
    try:
        contents = read(content)
    except InputError as error:
        return error.faults
    assert contents.records or contents.machine_fields
    assert all(math.isfinite(record.value) for record in contents.records)
    json.dumps([contents.summary, contents.details, contents.machine_fields], allow_nan=False)
    return ()


@pytest.mark.parametrize("name", SAMPLES)
@QUICK
@given(edits=EDITS)
def test_a_damaged_file_is_read_or_refused_at_a_line(name, edits):
    first_line, rest = SAMPLES[name].split("\n", 1)
    words = re.findall(r"[\w.]+|\W", rest)
    for at, word in edits:
        words[at % len(words)] = word.replace("\0", "")
    for fault in faults_of(f"{first_line}\n{''.join(words)}")[:1]:
        assert re.search(r"(line|row) \d+", str(fault))


@pytest.mark.parametrize("name", SAMPLES)
@QUICK
@given(kept=st.integers(0, 3000), tail=st.binary(max_size=40))
def test_any_bytes_after_any_beginning_are_read_or_refused(name, kept, tail):
    content = SAMPLES[name].encode()
    assert all(fault.message for fault in faults_of(content[: kept % len(content)] + tail))


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(name, encoding):
    assert read(SAMPLES[name].replace("\n", "\r\n").encode(encoding)) == read(SAMPLES[name])
