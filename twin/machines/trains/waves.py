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
from twin.errors.terms import Term
from twin.machines.machine import MACHINE_CLASS_FACTORS
from twin.machines.trains.grades import ASSUMED_GRADE, grade_bounds_um
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.sources import PER_TURN, gear_sources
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


def _gear_waves(machine: GearedMachine, train: Train, options: JobOptions) -> Iterator[Wave]:
    """The waves of each gear, sized as stated or else by its grade."""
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
            bound = Bound(factor * (per_turn_um if is_per_turn else per_tooth_um), origin)
            yield Wave(
                source_term("machine", source, machine.errors.get(source.name), bound, options),
                member.name,
                {train.chain: order_of(member, train) * (1 if is_per_turn else member.teeth)},
                _amplitude_rad(train, meshes),
            )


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
