"""Whether a gear runs with its mate: backlash, contact ratio, the two clearances, and room in the fillet."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import floor, sin

import numpy as np

from twin.base.remarks import Advice, Assumption, Basis
from twin.base.units import UM_PER_MM
from twin.geometry.interference import deepest_overlap, swept_by_mate
from twin.geometry.mesh import normal_backlash_mm, tight_centre_distance_mm
from twin.geometry.pinion_cut import PinionCut
from twin.geometry.rack_cut import RackCut
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import BACKLASH, CONTACT_RATIO, MATE_INTERFERENCE, ROOT_CLEARANCE, TIP_CLEARANCE
from twin.parts.gear.drawing import LEAST_CLEARANCE_FACTOR, CylindricalGear
from twin.parts.gear.mate import Mesh
from twin.tolerances.limits import Fixed

# All in modules. Drawings round their shifts, so this much too close a centre distance is no jam.
TIGHTNESS_IGNORED = 0.002
USUAL_DEDENDUM, USUAL_CORNER, USUAL_CLEARANCE = 1.25, 0.2, 0.2
DEDENDUM_DOUBT = 0.15
# An estimate of the most that a tooth is thinned where its drawing is silent: so many modules, and so many mm.
LIKELY_THINNING = 0.02, 0.05
MOUNTED_AXIALLY = "The mate cannot be moved into mesh radially. It must be slid into the ring along its axis."


def running_characteristics(part: CylindricalGear, mesh: Mesh, fillet_advice: Sequence[Advice] = ()) -> list[Fixed]:
    """`fillet_advice` is the process's own on making room for the mate's tip."""
    limits = part.fitting_limits()
    found = [_backlash(part, mesh), _contact_ratio(mesh), _root_clearance(mesh), _tip_clearance(part, mesh)]
    found.append((_ring_interference if part.internal else _interference)(mesh, fillet_advice))
    return [replace(each, limit=limits[each.characteristic]) for each in found]


def running_faults(part: CylindricalGear, mesh: Mesh) -> list[str]:
    """Sentences on a pair that jams or runs unevenly."""
    limits = part.fitting_limits()
    found = _backlash(part, mesh), _contact_ratio(mesh)
    return [each.fault for each in found if each.value < (limits[each.characteristic].lower or 0)]


def running_warnings(mesh: Mesh) -> list[str]:
    warnings = []
    if mesh.reach_roll_mm < 0:
        warnings.append(
            "The mate's tip reaches past the start of this gear's involute, which no tool can put right: "
            "raise this gear's profile shift, or shorten the mate's tip."
        )
    if mesh.tooth.gear.internal:
        return [MOUNTED_AXIALLY] * (_as_cutter(mesh).trimming_mm > 0)
    if mesh.tooth.tip_form_roll_mm > mesh.line_mm:
        warnings.append(
            "This gear's tip reaches past the start of the mate's involute, so the mate must be undercut to clear it. "
            "Contact is counted only as far as the mate's base circle."
        )
    return warnings


def mate_assumptions(part: CylindricalGear, mesh: Mesh) -> list[Assumption]:
    texts = {
        "tip_diameter_mm": f"The mate's tip diameter is taken as {2 * mesh.mate.tip_radius_mm:.3f} mm.",
        "root_diameter_mm": f"The mate's root diameter is taken as {2 * _mate_root_mm(part, mesh):.3f} mm.",
        "centre_distance_mm": f"The centre distance is taken as {mesh.centre_distance_mm:.3f} mm, from the two shifts.",
        "allowance_um": "The mate's teeth are taken at their full thickness, with no allowance for backlash.",
    }
    return [
        Assumption(field=f"part.mate.{name}", text=text)
        for name, text in texts.items()
        if getattr(mesh.spec, name) is None
    ]


def _basis(is_in_doubt: bool) -> Basis:
    return "assumed" if is_in_doubt else "computed"


def _backlash(part: CylindricalGear, mesh: Mesh) -> Fixed:
    allowances = part.allowances_um(), mesh.spec.allowance_um
    gear, mate = (
        each.with_allowance(allowed.max / UM_PER_MM if allowed else 0)
        for each, allowed in zip((part.gear(), mesh.mate), allowances, strict=True)
    )
    backlash_mm = normal_backlash_mm(gear, mate, mesh.centre_distance_mm)
    if -2 * TIGHTNESS_IGNORED * gear.module_mm * sin(gear.normal_pressure_angle_rad) < backlash_mm < 0:
        backlash_mm = 0.0
    thinning_mm = allowances.count(None) * (LIKELY_THINNING[0] * gear.module_mm + LIKELY_THINNING[1])
    in_doubt = backlash_mm < 0 and (backlash_mm + thinning_mm >= 0 or mesh.spec.centre_distance_mm is None)
    tight_mm = tight_centre_distance_mm(gear, mate) or mesh.centre_distance_mm
    change, side = ("narrow", "below") if part.internal else ("widen", "more than")
    text = f"Thin the teeth of this gear or its mate, or {change} the centre distance to {side} {tight_mm:.3f} mm."
    jams = "above" if part.internal else "below"
    if None in allowances:
        text += " If the drawings thin them already, give both thickness tolerances."
    return Fixed(
        BACKLASH,
        round(UM_PER_MM * backlash_mm, 3),
        advice=[Advice(field="part.thickness", text=text)],
        basis=_basis(in_doubt),
        fault=f"With the thickest teeth allowed, the pair jams {jams} a centre distance of {tight_mm:.3f} mm.",
    )


def _contact_ratio(mesh: Mesh) -> Fixed:
    ratio = if_undercut = mesh.contact_ratio()
    module_mm = mesh.mate.module_mm
    usual = RackCut(mesh.mate, USUAL_DEDENDUM * module_mm, USUAL_CORNER * module_mm)
    if usual.root_radius_mm > 0 and usual.is_undercut:
        with suppress(ConvergenceError):
            if_undercut = mesh.contact_ratio(usual.form_roll_mm)
    text = "Lengthen the path of contact: larger tip diameters, less chamfer or undercut, or a closer centre distance."
    if mesh.tooth.gear.internal:
        text = "Lengthen the path of contact: a smaller bore, a larger tip on the mate, or a wider centre distance."
    return Fixed(
        CONTACT_RATIO,
        ratio,
        advice=[Advice(field="part.tip_diameter_mm", text=text)],
        basis=_basis(if_undercut < 1 <= ratio),
        fault=f"At a contact ratio of {floor(100 * ratio) / 100:.2f} the pair cannot run evenly.",
    )


def _root_clearance(mesh: Mesh) -> Fixed:
    clearance_mm = round(mesh.root_clearance_mm, 6) + 0.0
    lacking_mm = USUAL_CLEARANCE * mesh.mate.module_mm - clearance_mm
    text = (
        f"Use a tool that cuts {lacking_mm:.2f} mm deeper, or turn the mate's tip to "
        f"{2 * (mesh.mate.top_radius_mm - lacking_mm):.2f} mm, for a clearance of {USUAL_CLEARANCE} module."
    )
    fault = "The mate's tip has no room in this gear's root."
    return Fixed(ROOT_CLEARANCE, clearance_mm, advice=[Advice(field="tool", text=text)], fault=fault)


def _mate_root_mm(part: CylindricalGear, mesh: Mesh) -> float:
    if mesh.spec.root_diameter_mm:
        return mesh.spec.root_diameter_mm / 2
    own_mm = mesh.tooth.gear.sense * (part.gear().datum_radius_mm - mesh.tooth.root_radius_mm)
    return mesh.mate.datum_radius_mm - max(own_mm, USUAL_DEDENDUM * part.module_mm)


def _tip_clearance(part: CylindricalGear, mesh: Mesh) -> Fixed:
    top_mm, sense, module_mm = mesh.tooth.gear.top_radius_mm, mesh.tooth.gear.sense, part.module_mm
    clearance_mm = round(sense * (mesh.centre_distance_mm - top_mm) - _mate_root_mm(part, mesh), 6) + 0.0
    is_near = abs(clearance_mm / module_mm - LEAST_CLEARANCE_FACTOR) < DEDENDUM_DOUBT
    tip_mm = round(2 * (top_mm + sense * (clearance_mm - USUAL_CLEARANCE * module_mm)), 2)
    text = f"Turn the tip to {tip_mm:g} mm, for a clearance of {USUAL_CLEARANCE} module in the mate's root."
    return Fixed(
        TIP_CLEARANCE,
        clearance_mm,
        advice=[Advice(field="part.tip_diameter_mm", text=text, changes={"part.tip_diameter_mm": tip_mm})],
        basis=_basis(is_near and mesh.spec.root_diameter_mm is None),
        fault="This gear's tip has no room in the mate's root.",
    )


def _interference(mesh: Mesh, advice: Sequence[Advice]) -> Fixed:
    tooth = mesh.tooth
    clearance = deepest_overlap(tooth.fillet, swept_by_mate(tooth.gear, mesh.mate, mesh.centre_distance_mm))
    if clearance is None:
        return Fixed(MATE_INTERFERENCE, 0.0)
    fault = f"The mate's tip runs into the fillet at a diameter of {2 * clearance.radius_mm:.3f} mm."
    shorten = Advice(field="part.mate.tip_diameter_mm", text="Shorten the mate's tip, so that it clears the fillet.")
    return Fixed(MATE_INTERFERENCE, max(0.0, -UM_PER_MM * clearance.least_mm), advice=[*advice, shorten], fault=fault)


def _as_cutter(mesh: Mesh) -> PinionCut:
    """What the mate would cut away of a ring is what it runs into."""
    return PinionCut(
        mesh.tooth.gear, replace(mesh.mate, tip_radius_mm=mesh.mate.top_radius_mm), 0, mesh.centre_distance_mm
    )


def _ring_interference(mesh: Mesh, advice: Sequence[Advice]) -> Fixed:
    """The worst of three: the mate's tip in the fillet, the two tips on each other, and the tip in the mate's root."""
    gear, swept, (radius_mm, angle_rad) = mesh.tooth.gear, _as_cutter(mesh), mesh.tooth.fillet
    path = swept.fillet(len(radius_mm))
    # The flanks are in contact, so the corner's path starts on the ring's involute, whatever the backlash.
    path_rad = path.angle_rad - path.angle_rad[-1] + gear.half_angle_rad(swept.form_radius_mm)
    order, reached = np.argsort(path.radius_mm), radius_mm < swept.root_radius_mm
    edge_rad = np.interp(radius_mm, path.radius_mm[order], path_rad[order])
    edge_rad = np.where(radius_mm < swept.form_radius_mm, gear.half_angles_rad(radius_mm), edge_rad)
    in_fillet_mm = float((radius_mm * (angle_rad - edge_rad))[reached].max(initial=0))
    in_root_mm = swept.generated_top_radius_mm - gear.top_radius_mm
    bore = Advice(field="part.tip_diameter_mm", text="Enlarge the ring's bore, or raise the mate's profile shift.")
    shorten = Advice(field="part.mate.tip_diameter_mm", text="Shorten the mate's tip, so that it clears the ring.")
    overlap_mm, fault, remedies = max(
        (in_fillet_mm, "The mate's tip runs into the ring's fillet.", [*advice, shorten]),
        (swept.trochoid_overlap_mm, "The mate's tips strike the ring's as they leave the gaps.", [bore, shorten]),
        (in_root_mm, "The ring's tips reach past the start of the mate's involute, into its root.", [bore]),
        key=lambda found: found[0],
    )
    # A mate that is undercut may have room for the ring's tips.
    basis = _basis(in_root_mm > 0 and in_fillet_mm + swept.trochoid_overlap_mm < 1e-6)
    return Fixed(MATE_INTERFERENCE, UM_PER_MM * overlap_mm, advice=remedies, basis=basis, fault=fault)
