"""The errors that a hobber's trains give its table, for any part that is hobbed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from twin.base.arrays import Floats
from twin.base.options import JobOptions
from twin.base.units import RAD_PER_ARCSEC
from twin.errors.terms import Term
from twin.machines.hobber.drive import Drive
from twin.machines.hobber.specs import Hobber
from twin.machines.trains.waves import Wave, is_in_last_mesh, train_waves

TABLE_SOURCES = Hobber.LAST_MESH_ERRORS


@dataclass(frozen=True)
class Table:
    """The periodic errors of a hobber's table."""

    drive: Drive
    waves: list[Wave]
    """With an index chain they hold the machine's own two table errors too, where those are known."""
    warnings: list[str]

    def errors_rad(self, table_rad: Floats) -> dict[str, Floats]:
        """The table's angular error for a unit of each term, by term name.

        `table_rad` is how far the table has turned since the cut began, whole turns included.
        """
        drive = self.drive
        differential_rad = table_rad * drive.extra_turns_per_mm * drive.feed_mm * ("differential" in drive.trains)
        angles_rad = {"index": table_rad - differential_rad, "differential": differential_rad}
        if feed := drive.trains.get("feed"):
            angles_rad["feed"] = table_rad * float(feed.ratio)
        return {wave.term.name: wave.influence_rad(angles_rad) for wave in self.waves}


def table_of(drive: Drive, machine_terms: Mapping[str, Term], options: JobOptions) -> Table:
    """The table's errors from the gears that drive it. `machine_terms` is keyed by source name.

    A known error of the table replaces that of the index worm or wheel which it includes, unless the gear's is newer.
    """
    machine = drive.rig.machine
    trains = [train for name, train in drive.trains.items() if name != "feed"]
    waves = _without_measured_gears(drive, train_waves(machine, trains, options))
    waves, warnings = [_follow_table(drive, wave) for wave in waves], list[str]()
    if "index" in drive.trains:
        for source, gear, order in _table_sources(drive):
            term = machine_terms[source]
            if term.basis == "assumed":
                continue
            matching = [wave for wave in waves if is_in_last_mesh(drive.trains["index"], wave, order)]
            newer = [wave for wave in matching if _is_newer(wave.term, term)]
            matching = [wave for wave in matching if wave not in newer]
            warnings += [
                f"The {_said(wave.term)} is newer than the {_said(term)}, so both are counted. Measure the table again."
                for wave in newer
            ]
            warnings += [
                f"The {_said(wave.term)} is not used, because the {_said(term)} is known and holds it."
                for wave in matching
                if wave.term.basis != "assumed"
            ]
            known = Wave(term, gear, {"index": order, "differential": order}, RAD_PER_ARCSEC / 2)
            waves = [*(wave for wave in waves if wave not in matching), known]
    return Table(drive, waves + _feed_waves(drive, waves, options), warnings)


def _is_newer(term: Term, other: Term) -> bool:
    when, other_when = term.size.measured_at, other.size.measured_at
    return when is not None and (other_when is None or when.timestamp() > other_when.timestamp())


def _table_sources(drive: Drive) -> list[tuple[str, str, int]]:
    """Each of the table's two error sources, with the gear that causes it and its order."""
    last = drive.trains["index"].meshes[-1]
    return list(zip(TABLE_SOURCES, (last.driven.name, last.driver.name), (1, last.driven.teeth), strict=True))


def _said(term: Term) -> str:
    """An error of the table, of a gear or of a measured chain, as a person would say it."""
    name = term.name.rpartition("errors.")[2].removesuffix("_um").removesuffix("_arcsec")
    if ".transmission_error." in name:
        return "index chain's measured error"
    gear, per, period = name.replace("_", " ").rpartition(" per ")
    return f"{gear}'s error per {period}" if per else f"{period.removesuffix(' error')} error"


def _without_measured_gears(drive: Drive, waves: list[Wave]) -> list[Wave]:
    """A measured index chain holds the errors of its gears, even while the differential turns them."""
    index = drive.trains.get("index")
    if index is None or drive.rig.machine.chains["index"].transmission_error is None:
        return waves
    measured = {member.name for member in index.members}
    return [wave for wave in waves if wave.gear not in measured]


def _follow_table(drive: Drive, wave: Wave) -> Wave:
    """A wave of a measured index chain, made to follow the table whichever chain turns it."""
    if wave.gear is None and "index" in wave.orders:
        return replace(wave, orders=dict.fromkeys(("index", "differential"), wave.orders["index"]))
    return wave


def _feed_waves(drive: Drive, others: list[Wave], options: JobOptions) -> list[Wave]:
    """The feed gears' errors as errors of the table.

    They count where the index gears make part of the helix, since the table then does not follow the slide's error.
    """
    if drive.indexing == "exact":
        return []
    feed = drive.trains["feed"]
    table_per_feed = (drive.extra_turns_per_mm - drive.task.helix_turns_per_mm) * float(feed.output_mm_per_turn or 0)
    on_table = {member.name for member in drive.trains["index"].members} | {wave.gear for wave in others if wave.gear}
    return [
        replace(wave, amplitude_rad=table_per_feed * wave.amplitude_rad)
        for wave in train_waves(drive.rig.machine, [feed], options)
        if wave.gear not in on_table
    ]
