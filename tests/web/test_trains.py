"""The gear train form. Ratios are worked by hand."""

import pytest

from tests.web.sending import inputs, send, words
from twin.services.records import entries

GEARS = [
    {"name": "Spindle gear", "teeth": "40", "module_mm": "2", "shaft": "spindle"},
    {"name": "stud gear", "teeth": "60", "module_mm": "2,0", "shaft": "stud"},
    {"name": "screw", "kind": "leadscrew", "lead_mm": "6", "shaft": "screw"},
]
LATHE = {f"gear.{at}.{key}": text for at, gear in enumerate(GEARS) for key, text in gear.items()} | {
    "slot.0.name": "thread",
    "slot.0.driver_shaft": "stud",
    "slot.0.driven_shaft": "screw",
    "change_gears.stock": "20 30 40 60",
    "chains.thread": "spindle gear, Stud gear\r\n\r\nthread\r\nscrew",
}


@pytest.fixture
def shop(empty_client):
    return empty_client.app.state.shop


@pytest.fixture
def form(empty_client, shop):
    entries.register(shop, "machine", {"name": "old", "kind": "lathe"})
    return empty_client.get("/machines/old/trains")


def stored(shop):
    return entries.get(shop, "machine", "old")


def test_a_train_is_drawn_as_it_grows_and_stored_only_when_saved(empty_client, shop, form):
    page = send(empty_client, form, LATHE | {"chains.thread": "spindle gear, stud gear\nscrew"}, action="draw")
    assert "It connects as far as line 1" in words(page)
    assert "Line 2: 'screw' does not connect" in words(page)
    page = send(empty_client, page, LATHE, action="draw")
    assert "gives 2/3 turn of the last, or 4 mm of travel" in words(page)
    assert "gear.6.name" in inputs(page)
    assert stored(shop).revision == 1
    send(empty_client, page, action="save")
    steps = [{"gears": ["spindle_gear", "stud_gear"]}, {"through": "thread"}, {"through": "screw"}]
    assert stored(shop).data["chains"]["thread"]["steps"] == steps
    assert stored(shop).data["change_gears"]["stock"] == [20, 30, 40, 60]


@pytest.mark.parametrize("template", ["change-gear-hobber", "inch-lathe", "zftkk250x5"])
def test_saving_changes_only_what_was_typed(empty_client, shop, template, monkeypatch):
    monkeypatch.setattr("twin.present.charts.picture.Picture.svg", lambda _: "<svg/>")
    expected = entries.register(shop, "machine", {"name": "old", "template": template}).data
    next(iter(expected["gears"].values()))["grade"] = 11
    send(empty_client, empty_client.get("/machines/old/trains"), {"gear.0.grade": "11"}, action="save")
    assert stored(shop).data == expected


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ({"gear.1.teeth": "sixty"}, "Gear stud_gear. Teeth:"),
        ({"gear.1.teeth": ""}, "Gear stud_gear. Teeth: is required"),
        ({"gear.1.name": "spindle-gear"}, "another gear has it already"),
        ({"gear.1.name": ""}, "Gear in row 2. Name: is required"),
        ({"gear.1.name": "<b>"}, "must begin with a letter"),
        ({"gear.1.module_mm": "3"}, "their modules are 2 and 3 mm"),
        ({"slot.0.driven_shaft": ""}, "Slot thread. Driven shaft: is required"),
        ({"chains.thread": "spindle gear; stud gear"}, "put commas between names"),
        ({"chains.thread": ","}, "Line 1:"),
        ({"chains.thread": "spindle gear, stud gear"}, "Must run from the spindle to a leadscrew"),
        ({"differential.0.name": "adder"}, "Differential adder. Gears: is required"),
    ],
)
def test_a_fault_names_its_place_and_loses_nothing(empty_client, shop, form, typed, told, monkeypatch):
    monkeypatch.setattr("twin.present.charts.picture.Picture.svg", lambda _: "<svg/>")
    page = send(empty_client, form, LATHE | typed, action="save")
    assert (page.status_code, stored(shop).revision) == (422, 1)
    assert told in words(page)
    assert typed.items() <= inputs(page).items()


def test_someone_elses_revision_is_kept_or_shown(empty_client, shop, form):
    entries.revise(shop, "machine", "old", stored(shop).data | {"description": "By the door"})
    send(empty_client, form, LATHE, action="save")
    assert (stored(shop).data["description"], len(stored(shop).data["gears"])) == ("By the door", 3)
    clash = send(empty_client, form, LATHE | {"gear.0.teeth": "30"}, action="save")
    assert (clash.status_code, stored(shop).data["gears"]["spindle_gear"]["teeth"]) == (409, 40)
    assert "spindle gear, teeth both changed it none 40 30" in words(clash)
    send(empty_client, clash, action="save")
    assert stored(shop).data["gears"]["spindle_gear"]["teeth"] == 30


def test_saving_again_keeps_a_gear_that_only_the_other_changed(empty_client, shop, form):
    send(empty_client, form, LATHE, action="save")
    first, second = (empty_client.get("/machines/old/trains") for _ in range(2))
    send(empty_client, first, {"gear.0.teeth": "31"}, action="save")
    send(empty_client, send(empty_client, second, {"gear.1.teeth": "33"}, action="save"), action="save")
    assert [gear.get("teeth") for gear in stored(shop).data["gears"].values()][:2] == [31, 33]
