"""What the trains' errors do to the shaft that they drive: a wave for each gear's turn and for each of its teeth."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.base.options import JobOptions
from twin.base.units import RAD_PER_ARCSEC, UM_PER_MM
from twin.errors.owner import Bound, source_term
from twin.errors.sizes import ErrorSize
from twin.errors.sources import Source
from twin.errors.terms import Term
from twin.machines.machine import MACHINE_CLASS_FACTORS
from twin.machines.trains.grades import ASSUMED_GRADE, grade_bounds_um
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.sources import PER_TOOTH, PER_TURN, gear_sources
from twin.machines.trains.spectrum import harmonics_of
from twin.machines.trains.train import Member, Mesh, Train


@dataclass(frozen=True)
class Wave:
    """A periodic error of a train, as it shows at the output."""

    term: Term
    gear: str | None
    """None for a harmonic of a measured chain."""
    orders: Mapping[str, float]
    """Cycles in one turn of the output, by each chain through which the gear turns."""
    amplitude_rad: float
    """Of the output, for one unit of the term's size."""

    def influence_rad(self, output_rad: Mapping[str, Floats]) -> Floats:
        """The output's error as two columns, cosine and −sine, where each chain has turned it by these angles."""
        angle_rad = np.sum([order * output_rad[chain] for chain, order in self.orders.items()], axis=0)
        return self.amplitude_rad * np.column_stack([np.cos(angle_rad), -np.sin(angle_rad)])


def train_waves(machine: GearedMachine, trains: Sequence[Train], options: JobOptions) -> list[Wave]:
    """The waves of trains that end on the same shaft.

    A gear in several of them gives one wave, which each of them advances. A measured chain's harmonics replace its
    gears' errors in that chain alone.
    """
    waves: dict[str, Wave] = {}
    for train in trains:
        is_measured = machine.chains[train.chain].transmission_error is not None
        for wave in _measured_waves(machine, train) if is_measured else _gear_waves(machine, train, options):
            known = waves.get(wave.term.name)
            waves[wave.term.name] = replace(known, orders={**known.orders, **wave.orders}) if known else wave
    return list(waves.values())


@dataclass(frozen=True)
class _GearError:
    """One error of one gear in a train, with the estimate that stands for it where it is not known."""

    gear: str
    source: Source
    order: float
    amplitude_rad: float
    bound: Bound

    @property
    def bound_arcsec(self) -> float:
        return 2 * self.amplitude_rad * self.bound.largest / RAD_PER_ARCSEC


def _gear_waves(machine: GearedMachine, train: Train, options: JobOptions) -> Iterator[Wave]:
    """The waves of each gear, sized as stated or else as estimated."""
    for each in _at_least_the_class(machine, train, list(_graded_errors(machine, train))):
        term = source_term("machine", each.source, machine.errors.get(each.source.name), each.bound, options)
        yield Wave(term, each.gear, {train.chain: each.order}, each.amplitude_rad)


def _graded_errors(machine: GearedMachine, train: Train) -> Iterator[_GearError]:
    """Each gear's errors, estimated from its grade."""
    factor = MACHINE_CLASS_FACTORS[machine.accuracy_class or "standard"]
    for member in train.members:
        meshes = [mesh for mesh in train.meshes if member.place in (mesh.driver.place, mesh.driven.place)]
        per_turn_um, per_tooth_um = grade_bounds_um(member, meshes[0])
        grade = f"grade {member.gear.grade}" if member.gear.grade else f"an assumed grade {ASSUMED_GRADE}"
        origin = f"an estimate from {grade}" + (
            f", scaled for a {machine.accuracy_class} machine" if factor != 1 else ""
        )
        for source in gear_sources(member.name, member.gear.kind):
            is_per_turn = source.name.endswith(PER_TURN)
            yield _GearError(
                member.name,
                source,
                order_of(member, train) * (1 if is_per_turn else member.teeth),
                _amplitude_rad(train, meshes),
                Bound(factor * (per_turn_um if is_per_turn else per_tooth_um), origin),
            )


def _at_least_the_class(machine: GearedMachine, train: Train, errors: list[_GearError]) -> list[_GearError]:
    """The errors, with their estimates raised to what the machine's class gives without a train.

    A grade describes a new gear by itself, while the class also covers its mounting, bearings and wear. The errors that
    stand for one of the machine's own have random phases, so their root sum square must reach the class's figure.
    """
    raised = {}
    for name, makers, output_per_unit in _makers(machine, train, errors):
        least = machine.typical_bound(next(source for source in machine.SOURCES if source.name == name))
        together_arcsec = math.hypot(*(each.bound_arcsec for each in makers)) / output_per_unit
        for each in makers if together_arcsec < least.largest else ():
            raised[each] = Bound(each.bound.largest * least.largest / together_arcsec, least.origin)
    return [replace(each, bound=raised.get(each, each.bound)) for each in errors]


def _makers(
    machine: GearedMachine, train: Train, errors: list[_GearError]
) -> Iterator[tuple[str, list[_GearError], float]]:
    """Each machine error that a train's gears make: its name, their errors, and the output's angle for one unit."""
    if machine.RIPPLE_ERROR:
        yield (
            machine.RIPPLE_ERROR,
            [each for each in errors if each.source.name.endswith(PER_TOOTH)],
            float(train.ratio),
        )
    if train.meshes and not train.output_mm_per_turn:
        last = train.meshes[-1]
        theirs = [each for each in errors if each.gear in (last.driver.name, last.driven.name)]
        for name, order in zip(machine.LAST_MESH_ERRORS, (1, last.driven.teeth), strict=False):
            yield name, [each for each in theirs if math.isclose(each.order, order)], 1


def is_in_last_mesh(train: Train, wave: Wave, order: int) -> bool:
    """Whether a wave has this order, and comes from the train's last two gears or from a measurement of it all."""
    last = train.meshes[-1]
    is_theirs = wave.gear in (None, last.driver.name, last.driven.name)
    return is_theirs and math.isclose(wave.orders.get(train.chain, 0), order)


def order_of(member: Member, train: Train) -> float:
    """A gear's order: its turns in one turn of the output."""
    return float(member.turns / train.ratio)


def _amplitude_rad(train: Train, meshes: Sequence[Mesh]) -> float:
    # An idler acts at two meshes. Their angle is not known, so the two are taken to add, as they do in line.
    return math.fsum(train.output_rad_per_mm(mesh) for mesh in meshes) / UM_PER_MM / 2


def _measured_waves(machine: GearedMachine, train: Train) -> Iterator[Wave]:
    """A wave for each harmonic of a chain's measured transmission error."""
    measured = machine.chains[train.chain].transmission_error
    assert measured is not None
    field = f"machine.chains.{train.chain}.transmission_error"
    harmonics, rest_arcsec = (measured.harmonics or [], 0.0)
    if measured.trace_arcsec:
        harmonics, rest_arcsec = harmonics_of(measured.trace_arcsec, measured.trace_turns)
    sizes = [
        (f"order_{each.order:g}", each.order, each.peak_to_peak_arcsec, each.sd_arcsec, each.phase_deg)
        for each in harmonics
    ]
    if measured.trace_arcsec and rest_arcsec > 1e-6:
        # What the harmonics leave out must not vanish: it becomes one fast wave that keeps step with no tooth count.
        fast_order = len(measured.trace_arcsec) / measured.trace_turns / math.pi
        sizes.append(("rest", fast_order, min(rest_arcsec, 1e6), 0, None))
    labels = [label for label, *_ in sizes]
    for number, (label, order, range_arcsec, sd_arcsec, phase_deg) in enumerate(sizes):
        size = ErrorSize(
            value=range_arcsec,
            sd=sd_arcsec,
            phase_deg=phase_deg,
            measured_at=measured.measured_at,
            origin=measured.origin,
        )
        name = f"{field}.{label}" + (f"_{number}" if labels.count(label) > 1 else "")
        term = Term(name, "measured", "periodic", size, "arcsec")
        yield Wave(term, None, {train.chain: order}, RAD_PER_ARCSEC / 2)
