"""A program written against a release keeps working. What is expected was recorded from that release's own code."""

import pytest

from tests.promises.interface import RELEASES, interface, read


def breaks(released, today):
    """What is gone, and what a caller now has to give and did not before."""
    found = []
    for title, names in released.items():
        if title not in today:
            found.append(f"{title} is gone")
            continue
        found += [f"{title}: {name} is gone" for name in names if name not in today[title]]
        for name, required in today[title].items():
            # A new, optional table may require fields of its own.
            table = name.rpartition(".")[0].rstrip(".[]{}")
            if required and not names.get(name) and (not table or table in names):
                found.append(f"{title}: {name} is now required")
    return found


@pytest.mark.parametrize("release", sorted(RELEASES.glob("*.json")), ids=lambda release: release.stem)
def test_every_released_name_exists_and_nothing_optional_became_required(release):
    released = read(release)
    today = interface(released["example results"])
    assert released.keys() == today.keys()
    assert [each for section in released for each in breaks(released[section], today[section])] == []


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ({"hob": {"starts": False, "module_mm": False, "coating": False, "coating.name": True}}, []),
        ({}, ["hob is gone"]),
        ({"hob": {"module_mm": True}}, ["hob: starts is gone"]),
        ({"hob": {"starts": True, "module_mm": True}}, ["hob: starts is now required"]),
        ({"hob": {"starts": False, "module_mm": True, "gashes": True}}, ["hob: gashes is now required"]),
    ],
)
def test_a_break_is_told_from_an_addition(today, expected):
    assert breaks({"hob": {"starts": False, "module_mm": True}}, today) == expected
