"""The expected data is what the same fields give as a file, which never passes through a form."""

import random
import tomllib

import pytest

import twin
from api.web.forms import Form
from api.web.forms.values import as_text, as_value
from api.web.forms.wording import limit_units
from tests.web.sending import fault_beside, inputs, send, words
from twin.base.assets import ROLES
from twin.base.models import parse
from twin.base.problems import InputError
from twin.examples import example_text, example_titles, template_titles
from twin.processes.registry import PROCESSES, kinds, parse_asset, parse_job
from twin.services.records import entries

JOBS = {name: tomllib.loads(example_text(name)) for name in example_titles()}
STARTS = [("machine", f"template={name}", {"template": name}) for name in template_titles()] + [
    (role, f"example={name}", job[role]) for name, job in JOBS.items() for role in ROLES if role in job
]
GEAR = {
    "name": "g",
    "teeth": "60",
    "normal_module_mm": "2,5",
    "normal_pressure_angle_deg": "20",
    "face_width_mm": "40",
}


def stored(client, role, name):
    return entries.get(client.app.state.shop, role, name)


def register(client, role, fields):
    return entries.register(client.app.state.shop, role, fields)


def test_every_example_and_template_passes_through_both_forms_unchanged(empty_client):
    for role, start, fields in STARTS:
        expected = parse_asset(role, fields | {"name": start}).as_data()
        send(empty_client, empty_client.get(f"/{role}s/new?{start}"), {"name": start})
        entry = stored(empty_client, role, start)
        assert entry.data == expected
        assert send(empty_client, empty_client.get(f"/{role}s/{entry.id}/edit")).history[0].status_code == 303
        assert stored(empty_client, role, start) == entry


@pytest.mark.parametrize("name", JOBS)
def test_every_example_can_be_typed_into_an_empty_form(name):
    """Machines are left out, as their gear trains come from a file."""
    job = parse_job(JOBS[name])
    for spec in filter(None, (job.tool, job.part, job.setup)):
        model, data = type(spec), spec.as_data()
        typed = {each.name: each.text for each in Form(model, data, prefix="x").filled().root.all_inputs()}
        empty = Form(model, {}, prefix="x", offered={"change_gears": list(data.get("change_gears", ()))})
        assert parse(model, empty.read(typed)) == spec


@pytest.mark.parametrize("name", JOBS)
def test_the_offered_tolerances_are_those_that_the_process_judges(name):
    part = parse_job(JOBS[name]).part
    found = twin.check(JOBS[name] | {"advise": False}).characteristics
    assert {each.name for each in part.CHARACTERISTICS} <= set(found)
    assert {each: limit_units()[each] for each in found} == {each: found[each].unit for each in found}


def test_every_kind_has_a_form_with_all_its_error_sources(empty_client):
    for role in ROLES:
        for kind, model in kinds(role).items():
            assert f"?kind={kind}" in empty_client.get(f"/{role}s/new").text
            names = inputs(empty_client.get(f"/{role}s/new?kind={kind}"))
            assert list(names)[:2] == ["_once", "name"]
            assert {f"errors.{source.name}.value" for source in getattr(model, "SOURCES", ())} <= set(names)


def test_numbers_survive_as_text():
    chance = random.Random(8)
    for _ in range(500):
        numbers = [chance.uniform(-1, 1) * 10 ** chance.randint(-9, 9) for _ in range(3)]
        assert as_value(as_text(numbers), "numbers") == numbers
        assert as_value(as_text(numbers).replace(".", ","), "numbers") == numbers


@pytest.mark.parametrize(
    ("text", "shape", "value"),
    [
        ("−1,5", "number", -1.5),
        ("1.250", "number", 1.25),
        ("20,24, 30;40\n50", "wholes", [20, 24, 30, 40, 50]),
        ("1,5 2,5; 3, 4", "numbers", [1.5, 2.5, 3, 4]),
        ("1.5,2.5", "numbers", [1.5, 2.5]),
        ("10 2,5\n\n11\t2", "pairs", [[10, 2.5], [11, 2]]),
    ],
)
def test_numbers_as_people_type_them(text, shape, value):
    assert as_value(text, shape) == value


def test_a_gear_with_its_tolerance(empty_client):
    tolerance = {"tolerance.standard": "ISO 1328-1:2013", "tolerance.class": "8", "tolerance.limits.runout": "12,5"}
    send(empty_client, empty_client.get("/parts/new?kind=cylindrical_gear"), GEAR | tolerance)
    data = stored(empty_client, "part", "g").data
    assert data["normal_module_mm"] == 2.5
    assert data["tolerance"] == {"standard": "ISO 1328-1:2013", "class": 8, "limits": {"runout": 12.5}}
    assert "mate" not in data


def test_faults_stand_beside_their_fields_with_the_typing_kept(empty_client):
    typed = GEAR | {"name": "", "teeth": '"><b>', "face_width_mm": "1,250", "helix_angle_deg": "70"}
    page = send(empty_client, empty_client.get("/parts/new?kind=cylindrical_gear"), typed)
    assert page.status_code == 422
    assert inputs(page).items() >= typed.items()
    assert "<b>" not in page.text
    assert fault_beside(page, "name") == "Is required"
    assert "is not a number" in fault_beside(page, "teeth")
    assert "1.25 or as 1250" in fault_beside(page, "face_width_mm")
    assert "60" in fault_beside(page, "helix_angle_deg")
    assert entries.page(empty_client.app.state.shop, "part").items == []


def test_a_required_group_names_each_missing_field():
    form = Form(kinds("part")["roller_screw"], {})
    with pytest.raises(InputError) as caught:
        form.read({})
    assert "screw_material.poisson_ratio" in [fault.field for fault in caught.value.faults]


def test_a_fault_in_a_list_names_the_number(empty_client):
    page = send(empty_client, empty_client.get("/machines/new?kind=lathe"), {"name": "l", "change_gears.stock": "20 0"})
    assert fault_beside(page, "change_gears.stock").startswith("Number 2: must be greater")


def test_clearing_a_group_removes_it():
    data = parse_asset("part", JOBS["spur-gear"]["part"] | {"mate": {"teeth": 30}}).as_data()
    assert "mate" not in Form(kinds("part")["cylindrical_gear"], data).read({"mate.teeth": ""})


def test_a_retyped_error_is_no_longer_a_measured_one():
    measured = {"value": 5, "measured_at": "2024-03-01T08:00:00Z", "origin": "report 7"}
    errors = {"edge_form_um": measured, "lead_step_um": measured, "rake_error_um": 3}
    typed = {"errors.edge_form_um.value": "2", "errors.lead_step_um.value": "5", "errors.rake_error_um.value": ""}
    read = Form(kinds("tool")["hob"], JOBS["spur-gear"]["tool"] | {"errors": errors}).read(typed)
    assert read["errors"] == {"edge_form_um": {"value": 2}, "lead_step_um": measured}


def test_a_setup_takes_change_gears_for_the_slots_that_are_offered():
    form = Form(PROCESSES[0].setup, {"feed_mm_per_rev": 1}, prefix="setup", offered={"change_gears": ["index"]})
    read = form.read({"setup.change_gears.index": "24, 60", "setup.differential_indexing": "no"})
    assert read == {"feed_mm_per_rev": 1, "change_gears": {"index": [24, 60]}, "differential_indexing": False}


def test_what_the_form_cannot_show_survives_a_revision(empty_client):
    axes = {"feed": {"targets_mm": [0, 1], "forward_um": [0, 2], "reverse_um": [0, 1]}}
    fields = {"name": "h", "template": "change-gear-hobber", "axes": axes, "description": "\n two\nlines "}
    entry = register(empty_client, "machine", fields)
    typed = {"change_gears.stock": "20 30", "errors.index_wheel_per_turn_um.value": "7"}
    send(empty_client, empty_client.get(f"/machines/{entry.id}/edit"), typed)
    change_gears = entry.data["change_gears"] | {"stock": [20, 30]}
    changed = {"change_gears": change_gears, "errors": {"index_wheel_per_turn_um": {"value": 7}}}
    assert stored(empty_client, "machine", "h").data == entry.data | changed


def test_two_people_do_not_overwrite_each_other(client):
    first, second = (client.get("/machines/lathe-1/edit") for _ in range(2))
    send(client, first, {"max_length_mm": "900", "max_diameter_mm": "200"})
    clash = send(client, second, {"max_diameter_mm": "250"})
    assert clash.status_code == 409
    assert "to 200\xa0mm; yours would replace it" in fault_beside(clash, "max_diameter_mm")
    assert stored(client, "machine", "lathe-1").data["max_diameter_mm"] == 200
    send(client, clash)
    data = stored(client, "machine", "lathe-1").data
    assert (data["max_length_mm"], data["max_diameter_mm"]) == (900, 250)


def test_a_revision_needs_the_one_it_was_opened_on(client):
    for revision in ("", "0", "7", "x"):
        assert client.post("/machines/lathe-1/edit", data={"revision": revision}).status_code == 422


def test_the_typing_is_kept_if_it_was_retired_meanwhile(client):
    form = client.get("/machines/lathe-1/edit")
    client.post("/machines/lathe-1/retire", data={"revision": "1"})
    page = send(client, form, {"max_length_mm": "900"})
    assert (page.status_code, inputs(page)["max_length_mm"]) == (409, "900")
    client.post("/machines/lathe-1/reinstate")
    send(client, send(client, page))
    assert stored(client, "machine", "lathe-1").data["max_length_mm"] == 900


def test_a_machine_from_its_file(client):
    file = {"file": ("lathe.toml", example_text("inch-lathe"))}
    expected = parse_asset("machine", {"template": "inch-lathe"}).as_data()
    refused = send(client, client.post("/machines/new", files=file), {"name": "LATHE-1"})
    assert "already a machine" in fault_beside(refused, "name")
    send(client, refused, {"name": "new"})
    assert stored(client, "machine", "new").data == expected | {"name": "new"}
    opened = client.post("/machines/lathe-1/edit", data={"revision": "1", "_upload": "yes"}, files=file)
    assert stored(client, "machine", "lathe-1").revision == 1
    send(client, opened)
    assert stored(client, "machine", "lathe-1").data == expected | {"name": "lathe-1"}


def test_a_wrong_file_is_refused_in_words(client):
    assert "not valid TOML" in words(client.post("/machines/new", files={"file": ("a.toml", "kind = hobber")}))
    file = {"file": ("a.toml", example_text("cnc-hobber"))}
    page = client.post("/machines/lathe-1/edit", data={"revision": "1", "_upload": "yes"}, files=file)
    assert "describes a hobber" in words(page)


def test_an_inch_drawing_is_typed_line_for_line():
    typed = {
        "teeth": "24",
        "normal_diametral_pitch": "8",
        "normal_pressure_angle_deg": "20",
        "face_width_mm": "1.25 in",
        "span_teeth": "3",
        "thickness.span_mm.min": '0.9600"',
        "thickness.span_mm.max": "0,9620 in",
        "tolerance.standard": "AGMA 2000-A88",
        "tolerance.class": "Q10",
        "tolerance.classes.runout": "9",
        "tolerance.limits.total_pitch": "0.002 in",
        "tolerance.limits.helix_total": "0.015 mm",
    }
    drawn = {
        "teeth": 24,
        "normal_diametral_pitch": 8,
        "normal_pressure_angle_deg": 20,
        "face_width_in": 1.25,
        "span_teeth": 3,
        "thickness": {"span_in": {"min": 0.96, "max": 0.962}},
        "tolerance": {"standard": "AGMA 2000-A88", "class": 10, "classes": {"Fr": 9}, "limits": {"Fp": 50.8, "Fβ": 15}},
    }
    model = kinds("part")["cylindrical_gear"]
    assert parse(model, Form(model, {}).read(typed)) == parse(model, drawn)


def test_a_range_with_one_end_names_the_other(empty_client):
    form = empty_client.get("/parts/new?kind=cylindrical_gear")
    answer = send(empty_client, form, GEAR | {"modifications.crowning_um.min": "6"})
    assert fault_beside(answer, "modifications.crowning_um.max") == "Is required"
    assert "Total pitch Fp , µm" in words(answer)
