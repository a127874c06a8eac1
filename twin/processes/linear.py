"""A process's influences at the points of a real report, from which learning works backwards."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from twin.base.arrays import Floats, Integers


@dataclass(frozen=True)
class Places:
    """Points of the flanks, labelled as in `Points`, with an entry for each."""

    tooth: Integers
    side: Integers
    roll_mm: Floats
    height_mm: Floats


@dataclass(frozen=True)
class Linear:
    """What small errors leave at some places, and how the tool's marks run across those. Arrays have a row for each."""

    influences_um: Mapping[str, Floats]
    """By term name, with a column for each coefficient. Errors of single cutting edges are left out."""
    nominal_um: Floats
    """What a faultless tool and machine leave on the involute helicoid, apart from marks."""
    computed_um: Mapping[str, Floats]
    """By term name: the parts of `nominal_um` that the machine's gearing leaves."""
    orders: Mapping[str, float]
    """By periodic term: its cycles in one turn of the work."""
    with_the_tool: Collection[str]
    """The terms that repeat with each turn of the tool."""
    shaving: Mapping[str, float]
    """By periodic term: the curvature of a wave of unit size over that of a cut. Above 1, crests are cut away."""
    feeds: Floats
    """The tool's travel when it cuts each place, in feeds."""
    work_turns: Floats
    """The work's angle at that time, in turns."""
    tool_turns: Floats
    mark_um: Floats
    """The stock that a cut leaves one whole feed away. Feed marks are a quarter of it deep."""
    marks_in_period: int
    """The marks repeat after so many feeds, where several starts of the tool take turns."""
