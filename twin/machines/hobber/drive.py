"""Setting a hobber's index, feed and differential trains, for any part that is hobbed.

The table makes `index` turns for one of the hob, and `extra` turns for each mm of feed: the differential's share.
With a feed f, the part then gets a helix of (1 − (1 − extra × f) × exact index / index) / f turns per mm.
Both figures per mm are positive where the table runs faster for them.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.base.problems import InputError
from twin.machines.change_gears.needs import SLIGHT_ERROR_UM, Need
from twin.machines.change_gears.rig import Rig
from twin.machines.hobber.specs import Hobber
from twin.machines.trains.train import Sets, Train, lay_out

LARGEST_FEED_CHANGE = 0.25
NOTED_FEED_CHANGE = 0.02
LARGEST_FIXED_ERROR = 0.02
OTHER_FEEDS_MM = (0.25, 0.5, 1, 1.5, 2, 3, 4)


@dataclass(frozen=True)
class Task:
    """What a part asks of a hobber's gear trains."""

    teeth: int
    starts: int
    feed_mm: float | None = None
    """Along the table's axis, in one turn. None leaves the feed and differential chains idle."""
    helix_turns_per_mm: float = 0
    """One over the lead, positive where the table must run faster."""
    slope_um_per_turn_per_mm: float = 0
    """The helix slope that an error in that figure leaves."""
    differential_indexing: bool | None = False
    """None takes it where no exact index set exists."""

    @property
    def index(self) -> Fraction:
        return Fraction(self.starts, self.teeth)


@dataclass(frozen=True)
class Drive:
    """A hobber's gear trains as they are set for one part."""

    task: Task
    rig: Rig
    trains: dict[str, Train]
    """The chains that run."""
    slots: dict[str, str | None]
    """The slot that sets each one's ratio."""
    wanted: dict[str, Fraction | float]
    """Each one's ratio for a true part."""
    indexing: str
    """One of exact, differential, and tied (to the feed)."""
    feed_mm: float
    """As the feed gears give it."""
    extra_turns_per_mm: float
    helix_error_turns_per_mm: float

    @property
    def helix_slope_um(self) -> float:
        return self.helix_error_turns_per_mm * self.task.slope_um_per_turn_per_mm

    @property
    def is_helix_unexplained(self) -> bool:
        """Whether the part has a helix, and the machine has chains of which none can make it."""
        has_a_way = self.indexing == "tied" or "differential" in self.trains
        return bool(self.task.helix_turns_per_mm and self.trains) and not has_a_way


def set_up(machine: Hobber, task: Task, named: Sets) -> Drive:
    """Choose the change gears for a part. Raises `InputError` where the machine's gears cannot cut it."""
    return _set_up(Rig(machine, named), task)


def needs_of(machine: Hobber, task: Task, named: Sets) -> Sequence[Need]:
    """The ratios that a part needs, up to and including the first that the stock cannot meet."""
    rig = Rig(machine, named)
    try:
        rig = _set_up(rig, task).rig
    except InputError:
        if not rig.needs:
            raise
    return list(rig.needs.values())


def _set_up(rig: Rig, task: Task) -> Drive:
    """The usual way, or differential indexing where the differential's gears alone cannot give the helix well."""
    chooser = _GearChooser(rig, task)
    try:
        usual = chooser.set_up()
    except InputError as error:
        if other := chooser.with_offset_index():
            return other
        if way_out := chooser.way_out():
            raise InputError(error.faults[0].field, f"{error.faults[0].message.rstrip('.')}. {way_out}") from None
        raise
    if abs(usual.helix_slope_um) <= SLIGHT_ERROR_UM:
        return usual
    return min(usual, chooser.with_offset_index() or usual, key=lambda drive: abs(drive.helix_slope_um))


class _GearChooser:
    """The steps of choosing the change gears, with what has been chosen so far."""

    def __init__(self, rig: Rig, task: Task) -> None:
        self.rig, self.task = rig, task
        order = [name for name in Hobber.CHAINS if name in rig.machine.chains and (task.feed_mm or name == "index")]
        self.slots = {name: rig.own_slot(name, order[:at]) for at, name in enumerate(order)}
        self.wanted: dict[str, Fraction | float] = {}
        self.feed_mm = task.feed_mm or 0.0
        self.can_index_differentially = len(order) == len(Hobber.CHAINS) and all(
            map(self.slots.get, ("index", "differential"))
        )

    @property
    def is_tied(self) -> bool:
        return bool(self.task.helix_turns_per_mm) and set(self.slots) == {"index", "feed"}

    def with_offset_index(self) -> Drive | None:
        """The helix shared between index and differential gears. None where the setup or the stock rules that out."""
        rig, task = self.rig, self.task
        if not (task.helix_turns_per_mm and self.can_index_differentially and task.differential_indexing is None):
            return None
        if {self.slots["index"], self.slots["differential"]} & rig.named.keys():
            return None
        with suppress(InputError):
            drive = _GearChooser(Rig(rig.machine, rig.named), replace(task, differential_indexing=True)).set_up()
            drive.rig.warnings.append(
                "The differential gears alone cannot give this helix closely enough, so differential indexing is "
                f"taken: the index gears cut {float(task.starts / drive.trains['index'].ratio):.4f} teeth, and the "
                "differential makes up the rest. Keep the feed engaged and unchanged."
            )
            return drive
        return None

    def way_out(self) -> str:
        """After a refusal: a sentence with a change to the setup that has been tried and works, if one is found."""
        task, named = self.task, self.rig.named
        asked_mm, helix = task.feed_mm, task.helix_turns_per_mm
        if not asked_mm:
            return ""
        tries: list[tuple[str, Task, Sets]] = []
        if helix and self.can_index_differentially:
            free = {slot: gears for slot, gears in named.items() if slot == self.slots["feed"]}
            how = "with differential indexing allowed, and its index and differential gears left for the check to pick"
            tries.append((how, replace(task, differential_indexing=None), free))
        if self.is_tied:
            tries.append(("with the other feed direction", replace(task, helix_turns_per_mm=-helix), named))
        if "feed" in self.slots and (self.is_tied or "feed" in self.wanted):
            feeds_mm = sorted(set(OTHER_FEEDS_MM) - {asked_mm}, key=lambda each: abs(math.log(each / asked_mm)))
            tries += [(f"at a feed of {each:g} mm", replace(task, feed_mm=each), named) for each in feeds_mm]
        for how, other, sets in tries:
            with suppress(InputError):
                chooser = _GearChooser(Rig(self.rig.machine, sets), other)
                if chooser.with_offset_index() or chooser.set_up():
                    return f"The job can be geared {how}."
        return "Take a hobber with a differential, or a CNC one." if self.is_tied and not named else ""

    def set_up(self) -> Drive:
        """Set the trains in one of three ways: index tied to the feed, exact index, or differential indexing."""
        task, chains = self.task, set(self.slots)
        if task.differential_indexing and not self.can_index_differentially:
            message = "needs an index, a feed and a differential chain, with change gears in the first and the last"
            raise InputError("setup.differential_indexing", message)
        if self.is_tied:
            indexing, extra = "tied", 0.0
            self._tie_index_to_feed()
        elif self._index_exactly():
            indexing, extra = "exact", self._feed_and_differential()
        else:
            indexing, extra = "differential", self._index_by_differential()
        trains = {name: self.rig.train(name) for name in self.wanted}
        for name in chains - set(trains):
            if self.slots[name] in self.rig.named:
                self.rig.warnings.append(f"This job needs no {name}: take its change gears off, or disengage them.")
        # Exact where the index is, so that a spur gear gets no helix from rounding.
        excess = self._index_excess()
        error = extra * (1 - excess) - task.helix_turns_per_mm + (excess / self.feed_mm if excess else 0)
        return Drive(task, self.rig, trains, self.slots, self.wanted, indexing, self.feed_mm, extra, error)

    def _index_exactly(self) -> bool:
        """Mount exact index gears. False where differential indexing is to be used instead."""
        rig, task, slot = self.rig, self.task, self.slots.get("index")
        if "index" not in self.slots:
            return True
        self.wanted["index"] = task.index
        if task.differential_indexing:
            return False
        if slot is None:
            if self._index_excess():
                message = f"has no change gears, and its ratio is {rig.train('index').ratio}, not {task.index}"
                raise InputError("machine.chains.index", message)
            return True
        need = replace(rig.need("index", slot, task.index, "tooth count"), exact=True, workaround=self._workaround())
        if task.differential_indexing is None and self.can_index_differentially and slot not in rig.named:
            with suppress(InputError):
                rig.fill(need)
            return slot in rig.sets
        try:
            rig.fill(need)
        except InputError as error:
            if slot not in rig.named:
                raise
            message = f"{error.faults[0].message}. They index {float(task.starts / rig.train('index').ratio):.6g} teeth"
            hint = (
                "; if the differential makes that up, set differential_indexing = true"
                if self.can_index_differentially
                else ""
            )
            raise InputError(error.faults[0].field, f"{message}, not {task.teeth}{hint}") from None
        return True

    def _workaround(self) -> str:
        if self.can_index_differentially:
            return "Set differential_indexing = true to index a count nearby and let the differential make up the rest."
        return (
            f"Add a gear whose tooth count is a multiple of {_largest_prime_factor(self.task.teeth)}, "
            "or use differential indexing on a hobber that has a differential and an axial feed."
        )

    def _feed_and_differential(self) -> float:
        """Mount the feed and differential gears, and return the table's extra turns per mm."""
        helix = self.task.helix_turns_per_mm
        self._fill(self._feed_need(self.feed_mm, 0), self._differential_need(helix))
        return self._extra(helix)

    def _index_by_differential(self) -> float:
        """Index a nearby count and let the differential make up the rest. Returns the extra turns per mm."""
        task, helix = self.task, self.task.helix_turns_per_mm
        self._fill(self._feed_need(self.feed_mm, 0))
        # Aim at an index that leaves the differential's gears a ratio near 1, where a stock has most to offer.
        bridged = lay_out(self.rig.machine, "differential", {})
        aimed_extra = float(bridged.ratio / (bridged.input_mm_per_turn or 1) / self._index_gears_bridged(bridged))
        aimed_extra = math.copysign(aimed_extra, helix)
        self._approach_index(float(task.index) * (1 - aimed_extra * self.feed_mm) / (1 - helix * self.feed_mm))
        excess = self._index_excess()
        wanted = (helix - excess / self.feed_mm) / (1 - excess)
        self._fill(self._differential_need(wanted))
        if task.differential_indexing is None:
            self.rig.warnings.append(
                f"No set from the stock indexes {task.teeth} teeth exactly, so differential indexing is taken: the "
                f"index gears cut {task.teeth * (1 - excess):.4f} teeth, and the differential makes up the rest by "
                f"running the table {'faster' if wanted > 0 else 'slower'}. Keep the feed engaged and unchanged."
            )
        return self._extra(wanted)

    def _index_gears_bridged(self, differential: Train) -> Fraction:
        """The factor that the differential chain's ratio lacks while the index gears in it are left out."""
        slot = self.slots["index"] or ""
        if slot not in differential.slots:
            return Fraction(1)
        return Fraction(self.rig.need("index", slot, self.task.index, "").ratio) ** -differential.slots[slot]

    def _tie_index_to_feed(self) -> None:
        """Cut a helix without a differential: the index gears are off by what the helix needs at this feed."""
        rig, task, helix, asked_mm = self.rig, self.task, self.task.helix_turns_per_mm, self.feed_mm
        is_feed_fixed = self.slots["feed"] is None or self.slots["feed"] in rig.named
        offset = helix * (self._real_feed_mm() if is_feed_fixed else asked_mm)
        self._approach_index(
            float(task.index) / (1 - offset), within=LARGEST_FEED_CHANGE * abs(offset) / (1 + abs(offset))
        )
        feed_mm = self._index_excess() / helix
        if abs(feed_mm / asked_mm - 1) > LARGEST_FEED_CHANGE:
            raise InputError(
                f"setup.change_gears.{self.slots['index']}" if self.slots["index"] else "machine.chains.index",
                f"without a differential, this helix at a feed of {asked_mm:g} mm needs an index for "
                f"{task.teeth * (1 - helix * asked_mm):.8g} teeth, but the gears index "
                f"{task.teeth * (1 - self._index_excess()):.8g}"
                + (". Leave the gears for the check to pick" if rig.named else ""),
            )
        self._fill(self._feed_need(feed_mm, abs(helix) * task.slope_um_per_turn_per_mm / 1e6))
        self.wanted["index"] = float(task.index) / (1 - helix * self.feed_mm)
        changed = abs(self.feed_mm / asked_mm - 1) > NOTED_FEED_CHANGE
        rig.warnings.append(
            "The machine has no differential, so the index and feed gears make the helix together: keep the feed "
            f"engaged at {self.feed_mm:.6g} mm" + (f", which takes the place of {asked_mm:g} mm." if changed else ".")
        )

    def _approach_index(self, ratio: float, within: float | None = None) -> None:
        """Mount the index gears nearest to a ratio. The other trains are fitted to theirs, so it is then exact."""
        rig, slot = self.rig, self.slots["index"]
        if slot is not None:
            rig.fill(replace(rig.need("index", slot, ratio, "helix slope"), within=within))
            rig.needs[slot] = replace(rig.need("index", slot, rig.train("index").ratio, "tooth count"), exact=True)
        self.wanted["index"] = rig.train("index").ratio

    def _feed_need(self, feed_mm: float, um_per_ppm: float) -> Need | None:
        if "feed" not in self.slots:
            return None
        wanted = feed_mm / float(self.rig.train("feed").output_mm_per_turn or 1)
        return self._need("feed", wanted, "helix slope" if um_per_ppm else "feed", um_per_ppm or None)

    def _differential_need(self, turns_per_mm: float) -> Need | None:
        if "differential" not in self.slots or not turns_per_mm:
            return None
        wanted = abs(turns_per_mm) * float(self.rig.train("differential").input_mm_per_turn or 1)
        um_per_ppm = abs(turns_per_mm) * self.task.slope_um_per_turn_per_mm / 1e6
        return self._need("differential", wanted, "helix slope", um_per_ppm)

    def _need(self, chain: str, wanted: float, effect: str, um_per_ppm: float | None) -> Need | None:
        """The need for a chain's ratio. None for a chain without change gears, whose ratio must be close."""
        self.wanted[chain] = wanted
        if slot := self.slots[chain]:
            return self.rig.need(chain, slot, wanted, effect, um_per_ppm)
        error = float(self.rig.train(chain).ratio) / wanted - 1
        if abs(error) > LARGEST_FIXED_ERROR:
            raise InputError(
                f"machine.chains.{chain}", f"has no change gears, and is {100 * error:+.3g} % off this job"
            )
        return None

    def _fill(self, *needs: Need | None) -> None:
        self.rig.fill(*filter(None, needs))
        if "feed" in self.wanted:
            self.feed_mm = self._real_feed_mm()

    def _real_feed_mm(self) -> float:
        train = self.rig.train("feed")
        return float(train.ratio * (train.output_mm_per_turn or 1))

    def _extra(self, wanted_turns_per_mm: float) -> float:
        """The table's extra turns per mm, as the mounted differential gears give them."""
        if "differential" not in self.wanted:
            return wanted_turns_per_mm
        return wanted_turns_per_mm * float(self.rig.train("differential").ratio / self.wanted["differential"])

    def _index_excess(self) -> float:
        """The share of the table's motion by which the index gears run ahead of the tooth count."""
        return float(1 - self.task.index / self.rig.train("index").ratio) if "index" in self.slots else 0.0


def _largest_prime_factor(number: int) -> int:
    factor = 2
    while factor * factor <= number:
        number, factor = (number, factor + 1) if number % factor else (number // factor, factor)
    return number
