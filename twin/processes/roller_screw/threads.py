"""The contacts of screw, roller and nut, from their threads. A fault's field is relative to the roller screw."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.geometry import helicoid
from twin.geometry.helicoid import Section
from twin.geometry.parallel_threads import NoContactError, Touching
from twin.geometry.solving import ConvergenceError, find_root
from twin.parts.roller_screw import Roller, Screw, ScrewThread
from twin.processes.roller_screw.contacts import Contact, LineContact, PointContact

LINE_POINTS = 21
ASSUMED_ADDENDUM_SHARE = 0.8
NUT_DIAMETER_TOLERANCE_PITCHES = 0.05
Flank = Callable[[Floats], Section]


@dataclass(frozen=True)
class Body:
    name: str
    pitch_radius_mm: float
    tip_radius_mm: float
    lead_parameter_mm: float

    @property
    def lead_angle_rad(self) -> float:
        return math.atan(self.lead_parameter_mm / self.pitch_radius_mm)


def body(name: str, thread: ScrewThread, pitch_mm: float, half_angle_rad: float) -> Body:
    if thread.pitch_mm is not None and not math.isclose(thread.pitch_mm, pitch_mm, rel_tol=1e-4):
        raise InputError(f"{name}.pitch_mm", f"{thread.pitch_mm:g} mm cannot mesh with the screw's {pitch_mm:g} mm")
    radius_mm, outwards = thread.pitch_diameter_mm / 2, -1 if name == "nut" else 1
    sharp_mm = pitch_mm / (4 * math.tan(half_angle_rad))
    if radius_mm <= 2 * sharp_mm:
        raise InputError(f"{name}.pitch_diameter_mm", "is too small for threads of this pitch and flank angle")
    addendum_mm = ASSUMED_ADDENDUM_SHARE * sharp_mm
    if thread.tip_diameter_mm is not None:
        addendum_mm = outwards * (thread.tip_diameter_mm / 2 - radius_mm)
    if not 0 < addendum_mm <= sharp_mm * (1 + 1e-9):
        ends = f"{2 * radius_mm:g} mm and {2 * (radius_mm + outwards * sharp_mm):.4f} mm"
        raise InputError(f"{name}.tip_diameter_mm", f"must lie between {ends}, where the thread comes to a point")
    lead_mm = thread.starts * pitch_mm * (1 if thread.hand == "right" else -1)
    return Body(name, radius_mm, radius_mm + outwards * addendum_mm, lead_mm / math.tau)


def contacts(
    bodies: dict[str, Body], screw: Screw, roller: Roller, half_angle_rad: float, rollers: int
) -> dict[str, Contact]:
    """By the roller's partner."""
    _require_room(bodies, screw, rollers)
    flank = _screw_flank(bodies, screw, half_angle_rad)
    try:
        if roller.profile == "conjugate":
            return _lines(bodies, flank)
        return _points(bodies, flank, _crown(bodies, roller, half_angle_rad), math.tan(half_angle_rad))
    except NoContactError:
        raise InputError(
            "roller.starts", "the threads cannot mesh: their leads differ too much for this flank"
        ) from None


def _require_room(bodies: dict[str, Body], screw: Screw, rollers: int) -> None:
    roller = bodies["roller"]
    orbit_mm = bodies["screw"].pitch_radius_mm + roller.pitch_radius_mm
    most = math.floor(math.pi / math.asin(roller.tip_radius_mm / orbit_mm))
    if rollers > most:
        raise InputError("rollers", f"at most {most} rollers of this size fit round the screw")
    if nut := bodies.get("nut"):
        wanted_mm = 2 * (orbit_mm + roller.pitch_radius_mm)
        if abs(2 * nut.pitch_radius_mm - wanted_mm) > NUT_DIAMETER_TOLERANCE_PITCHES * (screw.pitch_mm or 0):
            raise InputError("nut.pitch_diameter_mm", f"cannot mesh: the screw and two rollers make {wanted_mm:g} mm")


def _screw_flank(bodies: dict[str, Body], screw: Screw, half_angle_rad: float) -> Flank:
    # Only the axial section is taken from here, so the thread may as well be plain rings.
    rings = helicoid.Screw(screw.pitch_diameter_mm / 2, (screw.pitch_mm or 0) / math.pi, 0)
    if screw.profile_radius_mm is None:
        return helicoid.archimedean(rings, half_angle_rad).section
    _require_span(bodies, "screw", screw.profile_radius_mm, half_angle_rad)
    centre_mm = rings.reference_radius_mm + screw.profile_radius_mm * math.sin(half_angle_rad)
    return helicoid.circular_arc(rings, screw.profile_radius_mm, centre_mm).section


def _crown(bodies: dict[str, Body], roller: Roller, half_angle_rad: float) -> Flank:
    radius_mm = roller.pitch_diameter_mm / 2
    crown_mm = roller.profile_radius_mm or radius_mm / math.sin(half_angle_rad)
    _require_span(bodies, "roller", crown_mm, half_angle_rad)

    def section(at_mm: Floats) -> Section:
        from_centre_mm = at_mm - radius_mm + crown_mm * math.sin(half_angle_rad)
        run_mm = np.sqrt(crown_mm**2 - from_centre_mm**2)
        return Section(run_mm, -from_centre_mm / run_mm, -(crown_mm**2) / run_mm**3)

    return section


def _require_span(bodies: dict[str, Body], name: str, arc_mm: float, half_angle_rad: float) -> None:
    tallest_mm = max(abs(one.tip_radius_mm - one.pitch_radius_mm) for one in bodies.values())
    least_mm = 1.5 * tallest_mm / min(math.sin(half_angle_rad), 1 - math.sin(half_angle_rad))
    if arc_mm < least_mm:
        raise InputError(f"{name}.profile_radius_mm", f"must be at least {least_mm:.3g} mm to span the flank")


@dataclass(frozen=True)
class _Pair:
    first: Body
    second: Body
    flank: Flank
    """The first one's. `Touching` says how the two are placed."""

    def at(self, radius_mm: Floats | float) -> Touching:
        radius_mm = np.atleast_1d(radius_mm)
        other_mm = self.second.pitch_radius_mm
        centre_mm = self.first.pitch_radius_mm + (-other_mm if self.second.name == "nut" else other_mm)
        leads_mm = self.first.lead_parameter_mm, self.second.lead_parameter_mm
        return Touching(radius_mm, self.flank(radius_mm).slope, *leads_mm, centre_mm)

    def overlap_mm(self) -> tuple[float, float]:
        """The first one's radii at the second one's crest and at its own."""
        tip_mm = self.first.tip_radius_mm
        depth_mm = 1.2 * abs(self.second.tip_radius_mm - self.second.pitch_radius_mm)
        try:
            lowest_mm = find_root(
                lambda radius_mm: float(self.at(radius_mm).other_radius_mm[0]) - self.second.tip_radius_mm,
                self.first.pitch_radius_mm - depth_mm,
                tip_mm,
            )
        except ConvergenceError:
            raise self.refusal("their leads put the contact off the flanks") from None
        return lowest_mm, tip_mm

    def conjugate_bend_per_mm(self, radius_mm: Floats) -> Floats:
        step_mm = 1e-4 * (self.first.tip_radius_mm - self.first.pitch_radius_mm)
        inner, outer = self.at(radius_mm - step_mm), self.at(radius_mm + step_mm)
        return (outer.other_slope - inner.other_slope) / (outer.other_radius_mm - inner.other_radius_mm)

    def refusal(self, why: str) -> InputError:
        return InputError(self.second.name, f"cannot mesh with the {self.first.name}: {why}")


def _lines(bodies: dict[str, Body], flank: Flank) -> dict[str, Contact]:
    pair = _Pair(bodies["screw"], bodies["roller"], flank)
    found: dict[str, Contact] = {"screw": _line(pair)}
    if "nut" in bodies:
        found["nut"] = _line(_Pair(bodies["roller"], bodies["nut"], _conjugate(pair, bodies["nut"])))
    return found


def _conjugate(pair: _Pair, nut: Body) -> Flank:
    """The roller's far flank, which mirrors the one that is conjugate to the screw."""
    lowest_mm, tip_mm = pair.overlap_mm()
    margin_mm = 0.5 * (tip_mm - lowest_mm) + (nut.pitch_radius_mm - nut.tip_radius_mm) / 2
    radius_mm = np.linspace(lowest_mm, tip_mm + margin_mm / 2, LINE_POINTS)
    touching = pair.at(radius_mm)
    height_mm = -touching.other_section_mm(pair.flank(radius_mm).half_thickness_mm)
    curve = np.polynomial.Chebyshev.fit(touching.other_radius_mm, height_mm, 8)
    slope, bend = curve.deriv(), curve.deriv(2)
    return lambda at_mm: Section(curve(at_mm), slope(at_mm), bend(at_mm))


def _line(pair: _Pair) -> LineContact:
    radius_mm = np.linspace(*pair.overlap_mm(), LINE_POINTS)
    touching, section = pair.at(radius_mm), pair.flank(radius_mm)
    first, second = touching.curvatures_per_mm(section.bend_per_mm, pair.conjugate_bend_per_mm(radius_mm))
    gap_per_mm, directions = np.linalg.eigh(first + second)
    if np.any(gap_per_mm.sum(axis=1) <= 0) or len(set(np.sign(np.diff(touching.other_radius_mm)))) > 1:
        raise pair.refusal("the conjugate flank would cut into its partner")
    across = directions[..., 1]
    first_mm, second_mm = (1 / np.einsum("pi,pij,pj->p", across, tensor, across) for tensor in (first, second))
    points_mm = np.column_stack(
        [touching.place_mm.real, touching.place_mm.imag, touching.height_mm(section.half_thickness_mm)]
    )
    profile_mm = touching.other_section_mm(section.half_thickness_mm)
    geometry = {
        "points_mm": points_mm.round(6).tolist(),
        "conjugate_profile_mm": np.column_stack([touching.other_radius_mm, profile_mm - profile_mm[0]])
        .round(6)
        .tolist(),
        "principal_curvatures_per_mm": {
            one.name: np.linalg.eigvalsh(tensor).tolist()
            for one, tensor in ((pair.first, first), (pair.second, second))
        },
    }
    length_mm = float(np.linalg.norm(np.diff(points_mm, axis=0), axis=1).sum())
    roller_mm, partner_mm = (first_mm, second_mm) if pair.first.name == "roller" else (second_mm, first_mm)
    return LineContact(length_mm, roller_mm, partner_mm, geometry)


def _points(bodies: dict[str, Body], flank: Flank, crown: Flank, nut_slope: float) -> dict[str, Contact]:
    def near_side(radius_mm: Floats) -> Section:
        height_mm, slope, bend_per_mm = crown(radius_mm)
        return Section(-height_mm, -slope, -bend_per_mm)

    def straight(radius_mm: Floats) -> Section:
        return Section(-nut_slope * radius_mm, np.full_like(radius_mm, -nut_slope), np.zeros_like(radius_mm))

    found: dict[str, Contact] = {"screw": _point(_Pair(bodies["screw"], bodies["roller"], flank), near_side)}
    if "nut" in bodies:
        found["nut"] = _point(_Pair(bodies["roller"], bodies["nut"], crown), straight)
    return found


def _point(pair: _Pair, other_flank: Flank) -> PointContact:
    def mismatch(radius_mm: float) -> float:
        touching = pair.at(radius_mm)
        return float((touching.other_slope - other_flank(touching.other_radius_mm).slope)[0])

    ends_mm = pair.overlap_mm()
    try:
        touching = pair.at(radius_mm := find_root(mismatch, *ends_mm))
    except ConvergenceError:
        raise pair.refusal("they would touch on a crest's edge; a smaller crown radius moves the contact in") from None
    bends_per_mm = pair.flank(touching.radius_mm).bend_per_mm, other_flank(touching.other_radius_mm).bend_per_mm
    (first,), (second,) = touching.curvatures_per_mm(*bends_per_mm)
    gap_per_mm, directions = np.linalg.eigh(first + second)
    if gap_per_mm[0] <= 1e-9 * gap_per_mm[1]:
        raise pair.refusal("the crown is no more curved than its partner's flank")
    sharper_per_mm = np.abs([np.diag(directions.T @ tensor @ directions) for tensor in (first, second)]).max(axis=0)
    radial = np.array([np.cos(touching.angle_rad[0]), np.sin(touching.angle_rad[0])])
    return PointContact(
        (float(gap_per_mm[0]), float(gap_per_mm[1])),
        (float(sharper_per_mm[0]), float(sharper_per_mm[1])),
        room_mm=min(abs(radius_mm - end_mm) for end_mm in ends_mm) * math.hypot(1, touching.slope[0]),
        radial_share=float(radial @ directions[:, 0]) ** 2,
        geometry={
            f"{pair.first.name}_radius_mm": radius_mm,
            f"{pair.second.name}_radius_mm": float(touching.other_radius_mm[0]),
            "off_centre_mm": float(touching.place_mm.imag[0]),
        },
    )
