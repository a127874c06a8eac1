"""Holds docs/reference/limits.md against the code: each row's figure is accepted, and one more is refused."""

import io
import json
import re
import tomllib
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from openpyxl import Workbook

from api.app import create_app
from api.cli import main
from twin.base.problems import InputError
from twin.examples import example_text
from twin.formats.contents import ReadOptions
from twin.formats.job_file import parse_job_file
from twin.formats.wear_table import forecast_table
from twin.services.checks import rankings
from twin.services.records import entries

MANUAL = (Path(__file__).parents[1] / "docs" / "reference" / "limits.md").read_text(encoding="utf-8")
LIMITS = {
    what: int(figure.replace(",", "")) for what, figure in re.findall(r"^\| (.+?) \| ([\d,]+)", MANUAL, re.MULTILINE)
}
JSON = {"content-type": "application/json"}
GEAR = {"teeth": 30, "module_mm": 2}


def example(name):
    return tomllib.loads(example_text(name))


def setting(name, field, value=int, **beside):
    """The field, and how to make the example's job with a given size there."""

    def job(size):
        whole = table = example(name)
        *path, last = field.split(".")
        for step in path:
            table = table.setdefault(step, {})
        table |= {last: value(size)} | beside
        return whole

    return field, job


def named(value):
    return lambda count: {f"item_{number}": value for number in range(count)}


def profile(count):
    return [[29 + 6 * number / count, 2.6 - 2.2 * number / count] for number in range(count)]


def contact_line(count):
    job = example("roller-screw")
    line = {"length_mm": 1, "roller_radii_mm": [5] * count, "screw_radii_mm": [15] * count}
    job["part"] |= {"screw": None, "roller": None, "nut": None, "lead_angle_deg": 5, "contact_line": line}
    return job


def hobber(steps=1, gears_in_step=2, **chain):
    names = [[f"gear_{step}_{at}" for at in range(gears_in_step)] for step in range(steps)]
    gears = {name: GEAR for step in names for name in step}
    for number, (first, *_, last) in enumerate(names):
        gears |= {first: GEAR | {"shaft": f"shaft {number}"}, last: GEAR | {"shaft": f"shaft {number + 1}"}}
    chains = {"index": {"steps": [{"gears": step} for step in names]} | chain}
    return example("spur-gear") | {"machine": {"kind": "hobber", "gears": gears, "chains": chains}}


def axis(targets):
    return {"targets_mm": list(range(targets)), "forward_um": [1] * targets, "reverse_um": [2] * targets}


HARMONIC = {"order": 1, "peak_to_peak_arcsec": 1}
SLOT = {"driver_shaft": "in", "driven_shaft": "out"}
IN_A_JOB = {
    "Characters in a name": setting("spur-gear", "part.name", lambda count: "n" * count),
    "Characters in a description": setting("spur-gear", "part.description", lambda count: "d" * count),
    "Characters in a gear's name": setting("spur-gear", "machine.gears", lambda count: {"g" * count: GEAR}),
    "Teeth of a gear or worm wheel": setting("spur-gear", "part.teeth"),
    "Teeth of a bevel gear": setting("spiral-bevel", "part.teeth"),
    "Starts of a hob or worm": setting("spur-gear", "tool.starts"),
    "Gashes of a hob": setting("spur-gear", "tool.gashes"),
    "Diameter of a hob": setting("spur-gear", "tool.tip_diameter_mm"),
    "Blades of a face mill": setting("spiral-bevel", "tool.blades_per_flank"),
    "Points in a flank's profile": setting("spur-gear", "tool.axial_profile_mm", profile, flank="points"),
    "Points on a contact line": ("part.contact_line.roller_radii_mm", contact_line),
    "Gears in a machine": setting("spur-gear", "machine.gears", named(GEAR)),
    "Teeth of a machine's gear": setting("spur-gear", "machine.gears.wheel.teeth", module_mm=2),
    "Change-gear slots in a machine": setting("spur-gear", "machine.change_gears.slots", named(SLOT)),
    "Steps in a chain": ("machine.chains.index.steps", hobber),
    "Gears in one step": ("machine.chains.index.steps.0.gears", lambda count: hobber(gears_in_step=count)),
    "Change gears in a stock": setting("spur-gear", "machine.change_gears.stock", lambda count: [*range(1, count + 1)]),
    "Harmonics of a chain": (
        "machine.chains.index.transmission_error.harmonics",
        lambda count: hobber(transmission_error={"harmonics": [HARMONIC] * count}),
    ),
    "Points in a chain's trace": (
        "machine.chains.index.transmission_error.trace_arcsec",
        lambda count: hobber(transmission_error={"trace_arcsec": [-12.345678] * count}),
    ),
    "Axes of a machine": setting("spur-gear", "machine.axes", named(axis(2))),
    "Targets on an axis": setting("spur-gear", "machine.axes.feed", axis),
}
OF_ANY_TEXT = {
    "Job file or request body": ("", lambda megabytes: "{}".ljust(megabytes * 1_000_000)),
    "Values in it": ("name", lambda count: json.dumps({"name": [0.5] * (count - 1)})),
    "Fields in one table": ("name", lambda count: json.dumps({"name": named(0)(count)})),
    "Levels of nesting": ("name", lambda count: '{"name":' * count + "0" + "}" * count),
}
IN_A_QUESTION = {
    "Tooth counts in a search for six gears": (
        "/change-gears",
        "gears",
        lambda count: {"ratio": 0.745356, "gears": f"20-{19 + count}", "most_gears": 6},
    ),
    "Sets in an answer": ("/change-gears", "count", lambda count: {"ratio": 0.7, "gears": "24-40", "count": count}),
    "Checks in a batch": ("/jobs", "checks", lambda count: {"checks": [example("spur-gear")] * count}),
}
ON_THEIR_OWN = []


def limit_of(what):
    """For a limit that has a test of its own."""
    ON_THEIR_OWN.append(what)
    return pytest.mark.parametrize("limit", [LIMITS[what]])


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    app = create_app(f"sqlite:///{tmp_path_factory.mktemp('limits') / 'shop.db'}")
    with TestClient(app, base_url="http://localhost/api/v1") as client:
        yield client


def names(message, limit):
    return re.search(rf"\b{limit}\b", message.replace(",", "")) is not None


def assert_refused(reply, field, limit):
    assert reply.status_code in (413, 422), reply.text[:300]
    first = reply.json()["errors"][0]
    assert first["field"].startswith(field)
    assert names(first["message"], limit), first


@pytest.fixture
def refused_both_ways(client, tmp_path, capsys):
    def refused(text, field, limit):
        assert_refused(client.post("/checks", content=text, headers=JSON), field, limit)
        (tmp_path / "job.json").write_text(text)
        assert main(["check", str(tmp_path / "job.json")]) == 2
        told = capsys.readouterr().err
        assert field in told
        assert names(told, limit), told

    return refused


def test_every_row_of_the_table_is_tried():
    assert set(LIMITS) == {*IN_A_JOB, *OF_ANY_TEXT, *IN_A_QUESTION, *ON_THEIR_OWN}


@pytest.mark.parametrize("what", IN_A_JOB)
def test_a_limit_in_a_job(client, refused_both_ways, what):
    (field, job), limit = IN_A_JOB[what], LIMITS[what]
    role = field.partition(".")[0]
    reply = client.post(f"/{role}s", json={"name": what} | job(limit)[role])
    assert reply.status_code == 201, reply.text[:300]
    refused_both_ways(json.dumps(job(limit + 1)), field, limit)


@pytest.mark.parametrize("what", OF_ANY_TEXT)
def test_a_limit_of_any_file_or_body(client, refused_both_ways, what):
    (field, text), limit = OF_ANY_TEXT[what], LIMITS[what]
    assert parse_job_file(text(limit).encode(), label="job") == json.loads(text(limit))
    faults = client.post("/checks", content=text(limit), headers=JSON).json()["errors"]
    assert {"field": "part", "message": "is required"} in faults
    refused_both_ways(text(limit + 1), field, limit)


@pytest.mark.parametrize("what", IN_A_QUESTION)
def test_a_limit_in_a_question(client, what):
    (path, field, question), limit = IN_A_QUESTION[what], LIMITS[what]
    assert client.post(path, json=question(limit)).is_success
    assert_refused(client.post(path, json=question(limit + 1)), field, limit)


@pytest.mark.parametrize("key", ["a.", '"a b" . ', "'a'.", r'"\"".'])
def test_an_endless_dotted_key_is_refused_before_it_is_parsed(monkeypatch, key):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(InputError, match="nested too deeply"):
        parse_job_file(f"{key * 100_000}a = 1".encode(), label="job")


def test_a_flood_of_mistakes_is_told_in_part(client):
    for field in ("machine.gears.wheel", "machine.errors"):
        _, job = setting("spur-gear", field, named(0))
        assert 1 < len(client.post("/checks", json=job(2000)).json()["errors"]) <= 100


@limit_of("Items on a page")
def test_page_size(client, limit):
    assert client.get("/checks", params={"limit": limit}).is_success
    assert_refused(client.get("/checks", params={"limit": limit + 1}), "limit", limit)


@limit_of("Days of an outlook")
def test_outlook(client, limit):
    client.post("/setups", json=example("turned-worm") | {"name": "worm"}).raise_for_status()
    assert client.get("/outlooks/worm", params={"horizon_days": limit}).is_success
    assert_refused(client.get("/outlooks/worm", params={"horizon_days": limit + 1}), "horizon_days", limit)


@limit_of("Pairs in a ranking")
def test_ranking(client, limit):
    assert limit == rankings.MOST_COMBINATIONS
    for role, kind in (("machine", "lathe"), ("tool", "threading_tool")):
        for number in range(int(limit**0.5) + 1):
            entries.register(client.app.state.shop, role, {"name": f"{kind} {number}", "kind": kind})
    assert_refused(client.post("/rankings", json={"part": example("turned-worm")["part"]}), "part", limit)


@limit_of("File to import or read")
def test_file_size(client, limit):
    for path in ("/files/read", "/imports"):
        assert_refused(client.post(path, content=bytes(limit * 1_000_000 + 1)), "", limit)
    assert "larger" not in client.post("/files/read", content=b"%PDF".ljust(limit * 1_000_000, b"\0")).text


@limit_of("Cells in a workbook's sheet")
def test_cells(client, limit):
    book, content = Workbook(), io.BytesIO()
    book.active.cell(row=limit // 100 + 1, column=100, value=1)
    book.save(content)
    assert_refused(client.post("/files/read", content=content.getvalue()), "body", limit)


@limit_of("Columns in a table")
def test_columns(client, limit):
    def read(count):
        more = [f"note {number}" for number in range(count - 3)]
        rows = (["measured_at", "quantity", "value", *more], ["2026-03-01", "edge_form_um", "5", *more])
        return client.post("/files/read", content="".join(",".join(row) + "\n" for row in rows))

    assert read(limit).is_success
    assert_refused(read(limit + 1), "body", limit)


@limit_of("Machines, tools or parts in a table")
def test_entries_in_a_table(client, limit):
    table = "name,kind\n" + "".join(f"lathe {number},lathe\n" for number in range(limit + 1))
    assert_refused(client.post("/files/read", content=table), "body", limit)


@limit_of("Groups in a forecast")
def test_forecast_groups(limit):
    def forecast(count):
        table = "tool,parts,wear\n" + "".join(f"hob {number},1,1\n" for number in range(count))
        return forecast_table(table.encode(), label="wear", limit=None, group=["tool"], options=ReadOptions())

    assert len(forecast(limit)) == limit
    with pytest.raises(InputError, match=rf"^group: .* at most {limit}\b"):
        forecast(limit + 1)
