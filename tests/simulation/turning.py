"""A worm cut by brute force: real edges carried through a faulty lathe's motions, then probed.

Nothing here is linearised, and nothing comes from the product. The ideal ZI flank is a transverse involute in
screw motion, not a swept line. Lengths are in mm and angles in radians.
"""

from dataclasses import dataclass, field

import numpy as np

SIDES = (1, -1)
STEP = 1e-4


@dataclass(frozen=True)
class IdealWorm:
    normal_module: float
    starts: int
    lead_angle: float
    pressure_angle: float
    hand: int
    length: float
    lowest_radius: float | None = None
    form: str = "ZI"

    @property
    def pitch(self):
        return np.pi * self.normal_module / np.cos(self.lead_angle)

    @property
    def screw(self):
        return self.starts * self.pitch / (2 * np.pi)

    @property
    def radius(self):
        return self.starts * self.normal_module / (2 * np.sin(self.lead_angle))

    @property
    def base_radius(self):
        """Negative where the edge passes the axis on the other side."""
        if self.form == "ZI":
            return self.radius * np.cos(np.arctan(np.tan(self.pressure_angle) / np.sin(self.lead_angle)))
        start, run = self.straight_line()
        return np.cross(run, start)[2] / np.hypot(*run[:2])

    @property
    def edge_angle(self):
        if self.form == "ZI":
            return np.arctan(self.screw / self.base_radius)
        _, run = self.straight_line()
        return np.arctan2(-run[2], np.hypot(*run[:2]))

    def across_edge(self):
        """In the tool's face, towards the tool, with the edge's plane square to y."""
        if self.form != "ZN":
            return np.array([np.sin(self.edge_angle), 0, np.cos(self.edge_angle)])
        _, run = self.straight_line()
        across = _unit(np.cross(run, [0, np.cos(self.lead_angle), np.sin(self.lead_angle)]))
        flat = (across[0] + 1j * across[1]) * np.exp(-1j * np.arctan2(run[1], run[0]))
        return np.array([flat.real, flat.imag, across[2]])

    def straight_line(self):
        """A point and the direction of the line in the groove's normal section (ZN) or axial section (ZA)."""
        tilt = self.lead_angle if self.form == "ZN" else 0
        lateral = np.array([0, -np.sin(tilt), np.cos(tilt)])
        widening = np.tan(self.pressure_angle) / (1 if self.form == "ZN" else np.cos(self.lead_angle))
        return [self.radius, 0, 0] - lateral * np.pi * self.normal_module / 4, [1, 0, 0] - lateral * widening

    def rolls(self, count):
        """Roll lengths from the flank's lower end to its tip."""
        ends = np.array(
            [self.lowest_radius or self.radius - 1.25 * self.normal_module, self.radius + self.normal_module]
        )
        return np.linspace(*np.sqrt(ends**2 - self.base_radius**2), count)

    def z(self, side, start, radius, angle):
        def involute(at):
            pressure = np.arccos(self.base_radius / at)
            return np.tan(pressure) - pressure

        def swept_line(at):
            start, run = self.straight_line()
            square, cross = run[:2] @ run[:2], start[:2] @ run[:2]
            along = (np.sqrt(cross**2 + square * (at**2 - start[:2] @ start[:2])) - cross) / square
            x, y, z = (start[axis] + along * run[axis] for axis in range(3))
            return np.arctan2(y, x) - z / self.screw

        opening = involute if self.form == "ZI" else swept_line
        half_groove = self.pitch / 4 + self.screw * (opening(radius) - opening(self.radius))
        return self.hand * self.screw * angle + start * self.pitch - side * half_groove

    def groove_angle(self, start, z):
        return self.hand * (z - start * self.pitch) / self.screw

    def generator_angle(self, side, start, travel, radius):
        return self.groove_angle(start, travel) + side * self.hand * np.arcsin(self.base_radius / radius)


@dataclass(frozen=True)
class Cut:
    worm: IdealWorm
    leadscrew_pitch: float
    sizes: dict = field(default_factory=dict)
    """By source name, in the job's units."""
    phases: dict = field(default_factory=dict)
    start_offsets_um: tuple = ()

    def size(self, name):
        return self.sizes.get(name, 0.0)

    def edge(self, side, along):
        """The edge in the tool holder, set so that its pitch point lies on the ideal flank's reference helix."""
        worm = self.worm
        height = self.size("centre_height_um") / 1e3
        y = side * worm.hand * worm.base_radius + height * (side * worm.hand if worm.form == "ZI" else 1)
        x = np.sqrt(worm.radius**2 - y**2)
        z = worm.z(side, 0, worm.radius, np.arctan2(y, x))
        nominal = worm.edge_angle
        inner, outer = (worm.rolls(2) - np.sqrt(worm.radius**2 - worm.base_radius**2)) / np.cos(nominal)
        bulge = self.size("edge_form_um") / 1e3 * (along / np.where(along < 0, inner, outer)) ** 2
        turn = np.radians(self.size("edge_angle_arcmin") / 60)
        ahead, proud = along * np.cos(turn) - bulge * np.sin(turn), along * np.sin(turn) + bulge * np.cos(turn)
        run, across = np.array([np.cos(nominal), 0, -np.sin(nominal)]), worm.across_edge()
        step = [ahead * run[axis] - proud * across[axis] for axis in range(3)]
        return x + step[0], y + side * worm.hand * step[1], z + side * step[2]

    def surface(self, side, start, along, turned):
        """Where a point of the edge is in the frame of the worm's datum axis, once the spindle has `turned`."""
        worm = self.worm
        x, y, z = self.edge(side, along)
        commanded = worm.hand * worm.screw * turned + start * worm.pitch
        screw_angle = 2 * np.pi * commanded / self.leadscrew_pitch
        carriage = (
            commanded * (1 + self.size("leadscrew_error_um_per_m") / 1e6)
            + self.size("leadscrew_periodic_um")
            / 2e3
            * np.cos(screw_angle - self.phases.get("leadscrew_periodic_um", 0))
            + (self.start_offsets_um[start] / 1e3 if self.start_offsets_um else 0)
        )
        lean = self.size("feed_parallelism_um_per_m") / 1e6
        across = (x + carriage * np.sin(lean) + 1j * y) * np.exp(1j * turned)
        for name, to_offset in (("spindle_runout_um", 0.5e-3), ("blank_eccentricity_um", 1e-3)):
            across = across - self.size(name) * to_offset * np.exp(1j * self.phases.get(name, 0))
        spindle_z = self.size("spindle_float_um") / 2e3 * np.cos(turned - self.phases.get("spindle_float_um", 0))
        return np.stack([across.real, across.imag, z + carriage * np.cos(lean) - spindle_z], axis=-1)

    def ball_centres(self, side, start, along, turned, ball_radius):
        def point(d_along, d_turned):
            return self.surface(side, start, along + d_along, turned + d_turned)

        normal = np.cross(point(STEP, 0) - point(-STEP, 0), point(0, STEP) - point(0, -STEP))
        return point(0, 0) + ball_radius * _unit(normal * side * np.sign(normal[..., 2:]))

    def probe(self, side, start, radius, angle, *, along_normal=False, ball_radius=0):
        """From the ideal flank to the cut one, axially or along the normal, by Newton's method.

        With a ball, it is the distance to the ball's centre.
        """
        worm = self.worm
        radius, angle = np.broadcast_arrays(radius, angle)

        def ideal(at, turn):
            return np.stack([at * np.cos(turn), at * np.sin(turn), worm.z(side, start, at, turn)], axis=-1)

        origin = ideal(radius, angle)
        direction = np.broadcast_to([0.0, 0.0, side], origin.shape)
        if along_normal:
            outwards = ideal(radius + STEP, angle) - ideal(radius - STEP, angle)
            direction = side * _unit(np.cross(outwards, ideal(radius, angle + STEP) - ideal(radius, angle - STEP)))

        def reached(along, turned):
            if ball_radius:
                return self.ball_centres(side, start, along, turned, ball_radius)
            return self.surface(side, start, along, turned)

        along, turned = radius - worm.radius, angle - side * worm.hand * np.arcsin(worm.base_radius / radius)
        distance = np.zeros(radius.shape)
        for _ in range(30):
            here = reached(along, turned)
            miss = here - origin - distance[..., None] * direction
            if np.abs(miss).max() < 1e-7:
                return distance
            slopes = [(reached(along + STEP, turned) - here) / STEP, (reached(along, turned + STEP) - here) / STEP]
            step = np.linalg.solve(np.stack([*slopes, -direction], axis=-1), -miss[..., None])[..., 0]
            along, turned, distance = along + step[..., 0], turned + step[..., 1], distance + step[..., 2]
        raise ArithmeticError("the probe did not reach the flank")


def _unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def flank_um(cut, side, start, travels, radii):
    """Along the normal, a row for each generator."""
    angles = cut.worm.generator_angle(side, start, np.asarray(travels)[:, None], np.asarray(radii))
    return 1e3 * cut.probe(side, start, radii, angles, along_normal=True)


def measure(cut):
    """The six characteristics, in µm, each on its worst flank."""
    flanks = [(side, start) for side in SIDES for start in range(cut.worm.starts)]
    profiles = [_profile(cut, side) for side in SIDES]
    helices = [_lead_and_pitch(cut, *flank) for flank in flanks]
    worst = {name: max(reading[name] for reading in group) for group in (profiles, helices) for name in group[0]}
    return worst | {"runout": _runout(cut)}


def _profile(cut, side):
    worm, shares = cut.worm, np.linspace(0, 1, 151)
    radii = np.hypot(worm.rolls(len(shares)), worm.base_radius)
    traces = flank_um(cut, side, 0, [0], radii).T
    slopes, _ = np.polyfit(shares, traces, 1)
    return {
        "profile_total": np.ptp(traces, axis=0).max(),
        "profile_form": np.ptp(traces - np.outer(shares, slopes), axis=0).max(),
        "profile_slope": np.abs(slopes).max(),
    }


def _lead_and_pitch(cut, side, start):
    worm = cut.worm
    count = int(30 * worm.length / min(cut.leadscrew_pitch, worm.pitch))

    def angles(last_travel):
        return worm.generator_angle(side, start, np.linspace(-worm.length / 2, last_travel, count), worm.radius)

    def z(start, angle):
        return worm.z(side, start, worm.radius, angle) + side * cut.probe(side, start, worm.radius, angle)

    sections = angles(worm.length / 2 - worm.pitch)
    turns, following = divmod(start + 1, worm.starts)
    pitches = z(following, sections + worm.hand * 2 * np.pi * turns) - z(start, sections)
    return {
        "lead": 1e3 * np.ptp(cut.probe(side, start, worm.radius, angles(worm.length / 2))),
        "axial_pitch": 1e3 * np.abs(pitches - worm.pitch).max(),
    }


def _runout(cut):
    """Sink a ball into each groove until it touches both flanks."""
    worm = cut.worm
    ball_radius = np.pi * worm.normal_module / (4 * np.cos(worm.pressure_angle))
    seats = []
    for start in range(worm.starts):
        angles = worm.groove_angle(start, np.linspace(-0.5, 0.5, 73) * worm.pitch)

        def play(radius, start=start, angles=angles):
            lower, upper = (
                worm.z(side, start, radius, angles)
                + side * cut.probe(side, start, radius, angles, ball_radius=ball_radius)
                for side in SIDES
            )
            return upper - lower

        radius = np.full(angles.shape, worm.radius + ball_radius * np.sin(worm.pressure_angle))
        for _ in range(2):
            gap = play(radius)
            radius = radius - gap * 0.01 / (play(radius + 0.01) - gap)
        seats.append(radius)
    return 1e3 * np.ptp(seats)
