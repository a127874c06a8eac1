"""The interval method: bounds on a chain's ratio over one stroke, with every gear's error at its worst.

After Son, Mui and Son, "Evaluate Error in Transmission Ration of Envelope Chain and Indexing Chain in Spiral-Bevel-Gear
Manufacturing Machine Gleason ZFTKK250X5".

A gear that makes n turns has the error F = per tooth + frac(n) · per turn, or the angle Δφ = 2 F / (m z). A mesh's
ratio lies between (out − Δout) / (in + Δin) and (out + Δout) / (in − Δin), and the chain's bounds are the products.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from twin.base.problems import InputError, suggest
from twin.base.units import UM_PER_MM
from twin.machines.machine import MACHINE_CLASS_FACTORS
from twin.machines.trains.grades import grade_bounds_um
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.sources import PER_TOOTH, PER_TURN
from twin.machines.trains.train import Member, Mesh, Train


def interval_bounds(
    machine: GearedMachine, train: Train, input_turns: Fraction | float, radius_mm: float
) -> dict[str, Any]:
    """The bounds of a chain's ratio and output, for a stroke in which the first shaft makes `input_turns`.

    `bound_um` is peak to peak, at `radius_mm`. The bounds are None where the stroke is so short that a gear's error
    exceeds its whole movement.
    """
    typed_um = _typed_errors_um(machine, train)
    table: dict[str, dict[str, Any]] = {}
    lowest = highest = 1.0
    carried_rad, last_place = 0.0, ""
    for mesh in train.meshes:
        driver, driven = (
            table.setdefault(member.place, _row(machine, member, mesh, input_turns, typed_um))
            for member in (mesh.driver, mesh.driven)
        )
        in_error_rad = math.radians(driver["angle_error_deg"]) + (0 if mesh.driver.place == last_place else carried_rad)
        out_error_rad = carried_rad = math.radians(driven["angle_error_deg"])
        last_place = mesh.driven.place
        if mesh.driver.gear.kind == "rack":
            # A rack has no ratio of its own to bound; the next driver carries its error.
            carried_rad += in_error_rad
            continue
        in_share, out_share = in_error_rad / (math.tau * driver["turns"]), out_error_rad / (math.tau * driven["turns"])
        if max(in_share, out_share) >= 1:
            lowest = highest = math.nan
            continue
        lowest *= ((1 - out_share) / (1 + in_share)) ** float(mesh.transfer_factor)
        highest *= ((1 + out_share) / (1 - in_share)) ** float(mesh.transfer_factor)
    ratio = float(train.ratio)
    angle_rad = (highest - lowest) * ratio * math.tau * float(input_turns)
    bounds = {
        "lowest_ratio": lowest * ratio,
        "highest_ratio": highest * ratio,
        "bound_percent": 100 * (highest - lowest),
        "bound_deg": math.degrees(angle_rad),
        "bound_um": angle_rad * radius_mm * UM_PER_MM,
    }
    return {name: None if math.isnan(value) else value for name, value in bounds.items()} | {
        "interval_table": list(table.values())
    }


def _typed_errors_um(machine: GearedMachine, train: Train) -> Mapping[str, float]:
    """The errors F that the machine states by gear, in place of computed ones."""
    typed_um = machine.chains[train.chain].interval_errors_um
    places = [member.place for member in train.members] + [f"{slot}_{at}" for slot in train.slots for at in "abcdef"]
    for place in typed_um:
        if place not in places:
            field = f"machine.chains.{train.chain}.interval_errors_um.{place}"
            raise InputError(field, f"is no gear of this chain; {suggest(place, places)}")
    return typed_um


def _row(
    machine: GearedMachine, member: Member, mesh: Mesh, input_turns: Fraction | float, typed_um: Mapping[str, float]
) -> dict[str, Any]:
    """One gear's turns, its error F and its angle Δφ. A worm's angle is taken on its wheel's diameter."""
    turns = float(member.turns * input_turns)
    factor = MACHINE_CLASS_FACTORS[machine.accuracy_class or "standard"]
    per_turn_um, per_tooth_um = (
        size.centre + size.reach if (size := machine.errors.get(member.name + ending)) else factor * bound_um
        for ending, bound_um in zip((PER_TURN, PER_TOOTH), grade_bounds_um(member, mesh), strict=True)
    )
    odd_turn = 0 if member.gear.kind == "rack" else round(turns, 9) % 1
    error_um = typed_um.get(member.place, per_tooth_um + odd_turn * per_turn_um)
    teeth = (
        (mesh.driven if member is mesh.driver else mesh.driver).teeth if member.gear.kind == "worm" else member.teeth
    )
    diameter_um = (member.gear.module_mm or 0) * teeth * UM_PER_MM
    return {
        "gear": member.name,
        "place": member.place,
        "teeth": member.gear.teeth,
        "turns": turns,
        "error_um": error_um,
        "angle_error_deg": math.degrees(2 * error_um / diameter_um),
    }
