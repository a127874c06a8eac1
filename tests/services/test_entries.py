from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.worm_shop import INSERT, JOB, LATHE, WORM
from twin.base.problems import ConflictError, InputError, NotFoundError
from twin.services.records import entries
from twin.services.shared.paging import every


def outcomes(attempt, count=6):
    def outcome(number):
        try:
            attempt(number)
        except ConflictError:
            return "conflict"
        return "stored"

    with ThreadPoolExecutor(count) as pool:
        return sorted(pool.map(outcome, range(count)))


def test_an_entry_is_found_by_id_or_by_name_in_any_case(shop):
    tool = entries.register(shop, "tool", INSERT | {"name": " Fräser  7'; -- "})
    assert tool.name == "Fräser 7'; --"
    assert entries.get(shop, "tool", tool.id) == entries.get(shop, "tool", "FRÄSER 7'; --") == tool
    with pytest.raises(NotFoundError):
        entries.get(shop, "machine", tool.id)


def test_an_unknown_name_gets_the_nearest(stocked):
    for name in ("insert1", "insert-1\0", "insert-1\ud800"):
        with pytest.raises(NotFoundError, match="did you mean 'insert-1'"):
            entries.get(stocked, "tool", name)


def test_a_name_is_required_and_unique_within_its_role(stocked):
    with pytest.raises(InputError, match="name: is required"):
        entries.register(stocked, "tool", {"kind": "threading_tool"})
    with pytest.raises(ConflictError, match="name: there is already a tool 'insert-1'"):
        entries.register(stocked, "tool", INSERT | {"name": "INSERT-1"})
    assert entries.register(stocked, "machine", LATHE | {"name": "insert-1"}).revision == 1


def test_revisions_are_appended_and_an_unchanged_one_is_not(stocked):
    entries.revise(stocked, "machine", "lathe-1", {"kind": "lathe", "leadscrew_pitch_mm": 12})
    entries.revise(stocked, "machine", "lathe-1", LATHE | {"leadscrew_pitch_mm": 12})
    first_page = entries.history(stocked, "machine", "lathe-1", limit=1)
    last_page = entries.history(stocked, "machine", "lathe-1", cursor=first_page.next)
    seen = [(entry.revision, entry.data["leadscrew_pitch_mm"]) for entry in first_page.items + last_page.items]
    assert seen == [(2, 12), (1, 6)]


def test_a_copy_that_is_sent_back_late_conflicts(stocked):
    copy = entries.get(stocked, "tool", "insert-1").as_data()
    entries.revise(stocked, "tool", "insert-1", copy | {"description": "first"})
    with pytest.raises(ConflictError, match=r"revision: .* now at revision 2"):
        entries.revise(stocked, "tool", "insert-1", copy | {"description": "second"})
    assert entries.get(stocked, "tool", "insert-1").data["description"] == "first"


def test_name_and_kind_cannot_be_revised(stocked):
    with pytest.raises(InputError, match="name: cannot change"):
        entries.revise(stocked, "machine", "lathe-1", LATHE | {"name": "lathe-2"})
    with pytest.raises(InputError, match="kind: cannot change"):
        entries.revise(stocked, "machine", "lathe-1", {"kind": "hobber"})


def test_writers_at_once_lose_nothing(shop):
    one_winner = ["conflict"] * 5 + ["stored"]
    assert outcomes(lambda _: entries.register(shop, "tool", INSERT)) == one_winner

    def revise(description, **expectation):
        entries.revise(shop, "tool", "insert-1", INSERT | {"description": description}, **expectation)

    assert outcomes(lambda number: revise(f"careful {number}", expected_revision=1)) == one_winner
    assert outcomes(lambda number: revise(f"regardless {number}")) == ["stored"] * 6
    assert [entry.revision for entry in entries.history(shop, "tool", "insert-1").items] == [8, 7, 6, 5, 4, 3, 2, 1]


def test_a_retired_entry_leaves_the_list_until_restored(stocked):
    assert entries.retire(stocked, "tool", "insert-1").retired
    assert entries.page(stocked, "tool").items == []
    assert len(entries.page(stocked, "tool", include_retired=True).items) == 1
    with pytest.raises(ConflictError, match="reinstate it"):
        entries.revise(stocked, "tool", "insert-1", INSERT)
    assert entries.reinstate(stocked, "tool", "insert-1", expected_revision=2).revision == 3
    assert len(entries.page(stocked, "tool").items) == 1


def test_pages_hold_every_entry_once_in_order(shop, monkeypatch):
    monkeypatch.setattr("twin.services.shared.paging.LARGEST_LIMIT", 2)
    for name in "dAcEb":
        entries.register(shop, "tool", INSERT | {"name": name})
    assert [entry.name for entry in every(entries.page, shop, "tool")] == list("AbcdE")


def test_a_setup_keeps_names_as_names_and_follows_the_pass_setting(stocked):
    tool_id = entries.get(stocked, "tool", "insert-1").id
    saved = entries.register(stocked, "setup", JOB | {"name": "job", "tool": tool_id, "part": WORM}).data
    assert (saved["machine"], saved["tool"], saved["part"]["normal_module_mm"]) == ("lathe-1", "insert-1", 5)
    assert "pass_probability" not in saved


def test_a_setup_that_cannot_work_is_not_saved(stocked):
    hob = {"kind": "hob", "normal_module_mm": 3, "normal_pressure_angle_deg": 20, "tip_diameter_mm": 70, "gashes": 12}
    gear = {"kind": "cylindrical_gear", "teeth": 60, "normal_module_mm": 2, "normal_pressure_angle_deg": 20}
    hobbing = {"machine": {"kind": "hobber"}, "tool": hob, "part": gear | {"face_width_mm": 40}}
    for change, trouble in (
        ({"tool": "absent"}, "there is no tool"),
        ({"tool": hob}, "tool.kind"),
        ({"setup": "other"}, "cannot name another"),
        (hobbing | {"setup": {"feed_mm_per_rev": 1}}, "module"),
    ):
        with pytest.raises(InputError, match=trouble):
            entries.register(stocked, "setup", JOB | {"name": "job"} | change)
    assert entries.page(stocked, "setup").items == []
