"""The axial loads that a roller screw can carry. The weaker of its two pairs governs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from twin.base.models import join_fields
from twin.base.problems import Fault, InputError
from twin.base.remarks import Assumption
from twin.parts.roller_screw import Material, RollerScrew
from twin.processes.roller_screw import threads
from twin.processes.roller_screw.contacts import Contact, LineContact

THREADS = ("screw", "roller", "nut")
LIKELY_ADDENDUM_SHARES = (0.6, 0.95)
LIKELY_CROWN_SPHERES = (0.5, 2.0)
CRITERION = (
    "The static capacity is an elastic criterion: a flattening of 0.0001 of the smaller diameter of curvature. "
    "It is not a catalogue's static rating, which allows a small permanent dent."
)


@dataclass(frozen=True)
class Capacity:
    load_n: float
    pair: str
    point: int

    def where(self, model: str) -> str:
        pair = f"roller against {self.pair}"
        return f"{pair}, point {self.point + 1} of the contact line" if model == "line" else pair


@dataclass(frozen=True)
class Rating:
    model: str
    static: Capacity
    permissible: Capacity
    overhang_mm: float
    """How far a contact ellipse runs over a crest, under the load times its safety factor."""
    details: dict[str, Any]
    assumptions: list[Assumption]
    warnings: list[str]
    lead_mismatch_deg: float | None
    """From the rollers' lead angle to the nearest at which they do not walk. None without the three threads."""


def rate(spec: RollerScrew, load_n: float, safety_factor: float, *, at: str) -> Rating:
    """`at` is the roller screw's field in the job."""
    try:
        contacts, leads_rad = _contacts(spec)
    except InputError as error:
        raise InputError.of(Fault(join_fields(at, fault.field), fault.message) for fault in error.faults) from None
    pairs: dict[str, dict[str, Any]] = {}
    statics, permissibles, overhang_mm = [], [], 0.0
    for partner, contact in contacts.items():
        material = spec.nut_material if partner == "nut" and spec.nut_material else spec.screw_material
        modulus_mpa = 1 / (_compliance_per_mpa(material) + _compliance_per_mpa(spec.roller_material))
        axial_per_normal = _contacts_carrying(spec) * math.cos(leads_rad[partner])
        strength = contact.strength(modulus_mpa, spec.allowed_contact_stress_mpa)
        statics.append(Capacity(axial_per_normal * strength.static_n, partner, strength.static_point))
        permissibles.append(Capacity(axial_per_normal * strength.permissible_n, partner, strength.permissible_point))
        pairs[partner] = contact.under(load_n / axial_per_normal, modulus_mpa) | {
            "static_capacity_n": statics[-1].load_n,
            "permissible_load_n": permissibles[-1].load_n,
        }
        factored = contact.under(safety_factor * load_n / axial_per_normal, modulus_mpa)
        overhang_mm = max(overhang_mm, factored.get("overhang_mm", 0))
    model = contacts["screw"].model
    static, permissible = (min(found, key=lambda one: one.load_n) for found in (statics, permissibles))
    governing = min(static, permissible, key=lambda one: one.load_n)
    details = {
        "contact_model": model,
        "load_limit_n": governing.load_n,
        "static_capacity_n": static.load_n,
        "permissible_load_n": permissible.load_n,
        "max_contact_stress_mpa": max(pair["max_contact_stress_mpa"] for pair in pairs.values()),
        "governing": {
            "criterion": "static_capacity" if governing is static else "permissible_load",
            "pair": governing.pair,
            "point": governing.point + 1,
        },
        "pairs": pairs,
    }
    assumptions = _assumed_geometry(spec, at) + _assumed_material(spec, contacts, at)
    return Rating(
        model, static, permissible, overhang_mm, details, assumptions, _warnings(contacts), _lead_mismatch_deg(spec)
    )


def likely_others(spec: RollerScrew) -> Iterator[RollerScrew]:
    """The roller screw with other likely sizes for the crests and the crown that it leaves out."""
    if not (spec.screw and spec.roller):
        return
    angle_rad = math.radians(spec.flank_half_angle_deg)
    sharp_mm = (spec.screw.pitch_mm or 0) / (4 * math.tan(angle_rad))
    lacking = {name: thread for name in THREADS if (thread := getattr(spec, name)) and thread.tip_diameter_mm is None}
    for share in LIKELY_ADDENDUM_SHARES if lacking else ():
        crests = {}
        for name, thread in lacking.items():
            tip_mm = thread.pitch_diameter_mm + 2 * share * sharp_mm * (-1 if name == "nut" else 1)
            crests[name] = thread.model_copy(update={"tip_diameter_mm": tip_mm})
        yield spec.model_copy(update=crests)
    if spec.roller.profile == "crowned" and spec.roller.profile_radius_mm is None:
        for spheres in LIKELY_CROWN_SPHERES:
            crown_mm = spheres * spec.roller.pitch_diameter_mm / (2 * math.sin(angle_rad))
            yield spec.model_copy(update={"roller": spec.roller.model_copy(update={"profile_radius_mm": crown_mm})})


def _lead_mismatch_deg(spec: RollerScrew) -> float | None:
    """Rollers stay put against the nut or the screw whose lead angle they share. Plain rings are led back by a cam."""
    if not (spec.screw and spec.nut):
        return None
    screw_rad, roller_rad, nut_rad = (body.lead_angle_rad for body in _bodies(spec).values())
    return math.degrees(min(abs(roller_rad - rad) for rad in (nut_rad, -screw_rad, 0)))


def _compliance_per_mpa(material: Material) -> float:
    return (1 - material.poisson_ratio**2) / material.youngs_modulus_mpa


def _contacts_carrying(spec: RollerScrew) -> float:
    """As if all were loaded like the worst, and counted by the axial part of their normal."""
    contacts = spec.rollers * spec.turns_in_contact * spec.load_sharing_factor
    return contacts * math.cos(math.radians(spec.flank_half_angle_deg))


def _contacts(spec: RollerScrew) -> tuple[dict[str, Contact], dict[str, float]]:
    """By the roller's partner: the contact, and that partner's lead angle."""
    if spec.screw and spec.roller:
        bodies = _bodies(spec)
        angle_rad = math.radians(spec.flank_half_angle_deg)
        found = threads.contacts(bodies, spec.screw, spec.roller, angle_rad, spec.rollers)
        return found, {name: body.lead_angle_rad for name, body in bodies.items()}
    lines: dict[str, Contact] = {}
    if line := spec.contact_line:
        lines["screw"] = LineContact(line.length_mm, np.array(line.roller_radii_mm), np.array(line.screw_radii_mm))
    if nut := spec.nut_contact_line:
        lines["nut"] = LineContact(nut.length_mm, np.array(nut.roller_radii_mm), -np.array(nut.nut_radii_mm))
    return lines, dict.fromkeys(lines, math.radians(spec.lead_angle_deg or 0))


def _bodies(spec: RollerScrew) -> dict[str, threads.Body]:
    pitch_mm, angle_rad = (spec.screw and spec.screw.pitch_mm) or 0, math.radians(spec.flank_half_angle_deg)
    given = {name: thread for name in THREADS if (thread := getattr(spec, name))}
    return {name: threads.body(name, thread, pitch_mm, angle_rad) for name, thread in given.items()}


def _assumed_geometry(spec: RollerScrew, at: str) -> list[Assumption]:
    text = f"Not given; the crest is taken at {100 * threads.ASSUMED_ADDENDUM_SHARE:g} % of a sharp thread's addendum."
    assumptions = [
        Assumption(field=f"{at}.{name}.tip_diameter_mm", text=text)
        for name in THREADS
        if (thread := getattr(spec, name)) and thread.tip_diameter_mm is None
    ]
    if spec.roller and spec.roller.profile == "crowned" and spec.roller.profile_radius_mm is None:
        text = "Not given; the crown is taken as a sphere about the roller's axis."
        assumptions.append(Assumption(field=f"{at}.roller.profile_radius_mm", text=text))
    return assumptions


def _assumed_material(spec: RollerScrew, contacts: dict[str, Contact], at: str) -> list[Assumption]:
    if "nut" not in contacts or spec.nut_material:
        return []
    return [Assumption(field=f"{at}.nut_material", text="Not given; taken as the screw's.")]


def _warnings(contacts: dict[str, Contact]) -> list[str]:
    touch = "along a line" if contacts["screw"].model == "line" else "in an ellipse"
    warnings = [f"The threads are taken to touch {touch}, by Hertz's theory. {CRITERION}"]
    if "nut" not in contacts:
        warnings.append("No nut is given, so roller against nut is not checked.")
    return warnings
