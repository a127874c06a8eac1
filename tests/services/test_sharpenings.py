"""Every total is a sum by hand."""

import tomllib

import pytest

from tests.services.test_wear import HOB, HOBBING
from twin.base.problems import ConflictError, InputError
from twin.examples import example_text
from twin.services.imports import exports, imports
from twin.services.records import entries, events, measurements, same_day
from twin.services.records.resolving import resolve
from twin.services.shared.shop import open_shop

DAY = "2026-03-02"


@pytest.fixture
def hob(shop):
    entries.register(shop, "tool", HOB)
    return shop


def sharpen(shop, amount_mm=None, **more):
    return events.record(shop, {"tool": "hob-1", "kind": "sharpening", "ground_back_mm": amount_mm} | more)


def state(shop, total_mm, **more):
    entries.revise(shop, "tool", "hob-1", HOB | {"ground_back_mm": total_mm} | more)


def total_mm(shop):
    return resolve(shop, HOBBING).job.tool.ground_back_mm


def read(shop, value, when):
    return measurements.record(
        shop, {"tool": "hob-1", "quantity": "rake_error_um", "value": value, "measured_at": when}
    )


def rake(shop):
    size = resolve(shop, HOBBING).job.tool.errors.get("rake_error_um")
    return size and size.value


def questions(shop):
    return [note.text for note in resolve(shop, HOBBING).evidence["tool"].notes if "before or after" in note.text]


def test_a_revised_total_holds_the_sharpenings_before_it(hob, tmp_path):
    sharpen(hob, 0.4)
    state(hob, 1.4)
    assert total_mm(hob) == 1.4
    sharpen(hob, 0.4)
    state(hob, 1.4, description="Another field changes")
    assert total_mm(hob) == 1.8
    dump = b"".join(exports.dump(hob).chunks)
    assert imports.store(hob, dump, file_name="dump.json", options={}).added == 0
    with open_shop(f"sqlite:///{tmp_path}/other.db") as other:
        imports.store(other, dump, file_name="dump.json", options={})
        assert total_mm(other) == 1.8


def test_the_total_may_be_typed_before_the_sharpening(hob):
    state(hob, 1.25)
    sharpen(hob, 0.25)
    assert total_mm(hob) == 1.25
    sharpen(hob, 0.25)
    assert total_mm(hob) == 1.5


def test_a_total_that_is_stated_after_a_replacement_counts(hob):
    events.record(hob, {"tool": "hob-1", "kind": "replacement"})
    state(hob, 2)
    assert total_mm(hob) == 2


@pytest.mark.parametrize(("stated_mm", "amount_mm"), [(1, 30), (1, 6), (18, 0.5)])
def test_an_impossible_sharpening_is_refused(hob, stated_mm, amount_mm):
    """The cutting faces are π · 70 / 12 = 18.3 mm apart."""
    state(hob, stated_mm)
    with pytest.raises(InputError, match="ground_back_mm"):
        sharpen(hob, amount_mm)
    assert events.page(hob).items == []


def test_a_sharpening_leaves_the_thread_of_any_hob(hob):
    entries.register(hob, "tool", {"name": "wheel", "kind": "wheel_hob"})
    faces = {"edge_form_um", "gash_spacing_um", "rake_error_um", "gash_lead_um_per_100mm", "flank_wear_um"}
    assert set(sharpen(hob).quantities) == set(sharpen(hob, tool="wheel").quantities) == faces


@pytest.mark.parametrize("zone", ["UTC", "America/Chicago"])
@pytest.mark.parametrize(("order", "counting"), [("before", None), ("after", 7)])
@pytest.mark.parametrize(("read_at", "sharpened_at"), [(DAY, f"{DAY}T14:00"), (f"{DAY}T09:00", DAY), (DAY, DAY)])
def test_a_bare_date_on_the_day_is_asked_about(hob, monkeypatch, zone, order, counting, read_at, sharpened_at):
    monkeypatch.setenv("TWIN_TIMEZONE", zone)
    sharpen(hob, 0.2, happened_at=sharpened_at)
    reading = read(hob, 7, read_at)
    assert len(reading.warnings) == len(questions(hob)) == 1
    same_day.settle(hob, reading.id, {"measured": order})
    assert (rake(hob), questions(hob), total_mm(hob)) == (counting, [], 1.2)
    with pytest.raises(ConflictError):
        same_day.settle(hob, reading.id, {"measured": "after" if order == "before" else "before"})


def test_a_day_may_have_a_reading_on_each_side(hob):
    fresh, worn = read(hob, 2, DAY), read(hob, 9, DAY)
    assert len(sharpen(hob, happened_at=DAY).warnings) == 2
    same_day.settle(hob, fresh.id, {"measured": "after"})
    same_day.settle(hob, worn.id, {"measured": "before"})
    assert (rake(hob), questions(hob)) == (2, [])


def test_nothing_is_asked_where_the_order_is_known(hob):
    sharpen(hob, happened_at=f"{DAY}T14:00")
    assert [read(hob, 1, when).warnings for when in (f"{DAY}T09:00", "2026-03-01", "2026-03-03")] == [[]] * 3


def test_an_import_asks_too_and_does_not_undo_the_answer(hob):
    sharpen(hob, happened_at=f"{DAY}T14:00")
    table = f"date,quantity,value\n{DAY},rake_error_um,7\n".encode()
    given = {"file_name": "rake.csv", "options": {"tool": "hob-1"}}
    assert "before or after" in imports.store(hob, table, **given).warnings[-1]
    same_day.settle(hob, 1, {"measured": "after"})
    assert (imports.store(hob, table, **given).added, rake(hob)) == (0, 7)
    imports.retract(hob, 1)
    assert rake(hob) is None


def test_a_shaper_cutter_is_ground_back_and_keeps_its_pitch_errors(shop):
    job = tomllib.loads(example_text("ring-gear"))
    entries.register(shop, "tool", job["tool"] | {"name": "cutter", "ground_back_mm": 1})
    assert sharpen(shop, 0.25, tool="cutter").quantities == ["edge_form_um", "flank_wear_um"]
    assert resolve(shop, job | {"tool": "cutter"}).job.tool.ground_back_mm == 1.25
