"""Expected counts follow from the rows written here; conversions from 1 mm = 1000 µm."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.worm_shop import JOB, edge
from twin.base.problems import InputError
from twin.formats.contents import Contents, EntryRow
from twin.services.checks import checks
from twin.services.imports import imports, mappings
from twin.services.records import entries, measurements
from twin.services.shared.paging import every


def table(*rows, header="measured_at,quantity,value,unit"):
    return "\n".join([header, *rows]).encode()


def edges(*days_and_values):
    return table(*(f"2024-03-{day:02},edge_form_um,{value},um" for day, value in days_and_values))


def take(shop, content, **options):
    return imports.store(shop, content, file_name="m.csv", options=options)


def values(shop):
    return sorted(each.value for each in every(measurements.page, shop))


@pytest.fixture
def take_contents(monkeypatch):
    def run(shop, contents, **options):
        monkeypatch.setattr(imports, "read_file", lambda *_, **__: contents)
        return take(shop, repr(contents).encode(), **options)

    return run


def test_the_same_file_twice_is_one_import_and_its_original_is_kept(stocked):
    content = edges((1, 5), (1, 5), (2, 30))
    first, again = (take(stocked, content, tool="insert-1") for _ in range(2))
    assert (first.added, again.id, again.added, again.repeated) == (3, first.id, 0, 3)
    assert imports.original(stocked, first.id) == ("m.csv", content)
    assert checks.run(stocked, JOB).verdict == "fail"
    imports.retract(stocked, first.id)
    assert values(stocked) == []
    assert take(stocked, content, tool="insert-1").added == 3


def test_typed_rows_are_not_doubled_and_outlive_a_retraction(stocked):
    measurements.record(stocked, edge(5, "2024-03-01"))
    stored = take(stocked, edges((1, 5), (2, 6)), tool="insert-1")
    assert (stored.added, stored.repeated) == (1, 1)
    imports.retract(stocked, stored.id)
    assert values(stocked) == [5]


def test_a_row_retracted_by_itself_does_not_come_back(stocked):
    take(stocked, edges((1, 5)), tool="insert-1")
    measurements.retract(stocked, measurements.page(stocked).items[0].id)
    assert "retracted" in take(stocked, edges((1, 5), (2, 6)), tool="insert-1").warnings[-1]
    assert values(stocked) == [6]


def test_what_stands_is_always_the_union_of_the_standing_files(stocked):
    chance, standing = random.Random(6), {}
    for _ in range(30):
        if standing and chance.random() < 0.45:
            imports.retract(stocked, gone := chance.choice(list(standing)))
            del standing[gone]
        else:
            days = chance.choices(range(1, 5), k=chance.randint(1, 6))
            standing[take(stocked, edges(*zip(days, days, strict=True)), tool="insert-1").id] = Counter(days)
        union = Counter()
        for held in standing.values():
            union |= held
        assert Counter(values(stocked)) == union


def test_imports_at_once_do_not_double(stocked):
    files = [edges(*((day, day) for day in range(1, last))) for last in (20, 21, 21, 22)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda content: take(stocked, content, tool="insert-1"), files))
    assert values(stocked) == list(range(1, 22))


def test_bad_rows_are_listed_and_nothing_is_stored(stocked):
    rows = ("2024-03-01,insert-1,edge_form_um,5", "2024-03-01,insert-2,edge_form_um,5", "2024-03-02,x,edge_form_um,5")
    with pytest.raises(InputError) as refusal:
        take(stocked, table(*rows, header="measured_at,tool,quantity,value"), tool="insert-1")
    assert [fault.field for fault in refusal.value.faults] == ["row 3", "row 4"]
    assert values(stocked) == imports.page(stocked).items == []


def test_a_name_is_mapped_once_with_its_unit(stocked):
    content = table("2024-03-01,Edge fm,0.014,mm", "2024-03-01,Luft,21,C")
    options = {"tool": "insert-1", "map": ["Luft=ignore"]}
    preview = imports.preview(stocked, content, file_name="m.csv", options=options)
    assert not preview.ready
    assert [(each.name, each.suggestions[0]) for each in preview.unmapped] == [("Edge fm", "edge_form_um")]
    assert mappings.page(stocked).items == imports.page(stocked).items == []
    assert take(stocked, content, tool="insert-1", map=["Edge fm=edge_form_um", "Luft=ignore"]).ignored == 1
    later = table("2024-03-02,EDGE FM,0.02,mm")
    take(stocked, later, tool="insert-1")
    assert values(stocked) == [14, 20]
    mappings.forget(stocked, "edge fm")
    with pytest.raises(InputError, match="--map"):
        take(stocked, later, tool="insert-1")


def test_rows_without_a_time_need_one(stocked):
    content = table("edge_form_um,5", header="quantity,value")
    with pytest.raises(InputError, match="--measured-at"):
        take(stocked, content, tool="insert-1")
    assert take(stocked, content, tool="insert-1", measured_at="2024-03-01").added == 1


def test_a_retracted_list_leaves_what_another_lists_and_can_be_corrected(shop, take_contents):
    def tools(*names, **more):
        rows = [EntryRow(2, "tool", {"name": name, "kind": "threading_tool", **more}) for name in names]
        return Contents("csv", "entries", entries=rows)

    first = take_contents(shop, tools("a", "b"))
    assert take_contents(shop, tools("b", "c")).added == 1
    with pytest.raises(InputError, match="differs in description"):
        take_contents(shop, tools("a", description="new"))
    imports.retract(shop, first.id)
    assert [each.name for each in entries.page(shop, "tool").items] == ["b", "c"]
    take_contents(shop, tools("a", description="new"))
    assert entries.get(shop, "tool", "a").data["description"] == "new"


def test_the_newest_standing_curve_counts(stocked, take_contents):
    def curve(day):
        fields = {"targets_mm": [0, 100], "forward_um": [0, day], "reverse_um": [0, day]}
        contents = Contents("csv", "axis_runs", machine_fields=fields)
        return take_contents(stocked, contents, machine="lathe-1", measured_at=f"2024-03-0{day}").id

    def in_force():
        return entries.get(stocked, "machine", "lathe-1").data["axes"].get("feed", {}).get("forward_um", [0, 0])[1]

    second, third, first = curve(2), curve(3), curve(1)
    assert in_force() == 3
    for retracted, left in ((second, 3), (third, 1), (first, 0)):
        imports.retract(stocked, retracted)
        assert in_force() == left


def test_a_stock_revises_the_machine_until_it_is_retracted(stocked):
    def stock():
        return entries.get(stocked, "machine", "lathe-1").data["change_gears"]["stock"]

    stored = take(stocked, table("20,2", "127,1", header="teeth,count"), machine="lathe-1")
    assert stock() == [20, 20, 127]
    imports.retract(stocked, stored.id)
    assert stock() == []
