"""Gear shaping by brute force: every stroke of a turn, with rigid motions and a cutter's involutes.

It knows no law of gearing and no influence. Each point of the gear is carried into the cutter's frame at every stroke,
and keeps its least distance from the cutter's teeth.
"""

from math import atan, cos, pi, radians, sin, tan, tau

import numpy as np
from scipy.optimize import brentq

ARCSEC = pi / 648_000


def inv(angle):
    return np.tan(angle) - angle


class Teeth:
    """Half the angle that a tooth takes up, by radius. `sense` is −1 for a ring."""

    def __init__(self, count, module, shift, helix, sense=1, angle_error=0.0):
        self.count, self.sense, self.radius = count, sense, count * module / 2 / cos(helix)
        self.angle = atan(tan(radians(20) + angle_error) / cos(helix))
        self.base = self.radius * cos(self.angle)
        self.half = (pi / 2 + 2 * shift * tan(radians(20))) / count
        self.twist = tan(helix) / self.radius

    def half_angle(self, radius):
        return self.half + self.sense * (inv(self.angle) - inv(np.arccos(np.minimum(self.base / radius, 1))))


class Shaping:
    def __init__(self, job):
        self.job, part, tool = job, job["part"], job["tool"]
        self.sense, self.module = -1 if part.get("internal") else 1, part["normal_module_mm"]
        self.helix = radians(part.get("helix_angle_deg", 0)) * (-1 if part.get("hand") == "left" else 1)
        self.gear = Teeth(part["teeth"], self.module, part.get("profile_shift", 0), self.helix, self.sense)
        self.cutter = self._cutter(0)
        self.tip = tool["tip_diameter_mm"] / 2

        def play(distance):
            """On the two rolling circles, the teeth fill one pitch between them."""
            total = self.gear.count + self.sense * self.cutter.count
            both = (each.count * each.half_angle(distance * each.count / total) for each in (self.gear, self.cutter))
            return pi - sum(both)

        least = self.gear.base + self.sense * self.cutter.base
        self.distance = brentq(play, least, 1.5 * least, xtol=1e-12)

    def _cutter(self, angle_error):
        tool = self.job["tool"]
        return Teeth(
            tool["teeth"], self.module, tool["profile_shift"], -self.sense * self.helix, angle_error=angle_error
        )

    def deviations_um(self, tooth, side, roll, height, errors, phase=0.0, pitch_um=None):
        """Along the base tangent. `side` is +1 for a right flank, and `height` counts from the lower face."""
        gear, machine, size = self.gear, self.job["machine"], lambda name: errors.get(name, 0)
        cutter = self._cutter(60 * ARCSEC * size("pressure_angle_error_arcmin"))
        step = self.job["setup"]["rotary_feed_mm_per_stroke"] / gear.radius
        time = np.append(np.arange(0, tau, step), tau)[:, None]
        radius, z = np.hypot(gear.base, roll), height - self.job["part"]["face_width_mm"] / 2
        angle = self.sense * (tau * (tooth - 0.5) / gear.count - side * gear.half_angle(radius)) + gear.twist * z

        # The gear's datum on the table, and the table in the machine.
        point, towards = radius * np.exp(1j * angle), np.exp(1j * phase)
        tilt = 1e-6 * size("blank_wobble_um_per_m")
        point, z = point + tilt * z * towards, z - tilt * (point / towards).real
        point = point + size("blank_eccentricity_um") / 1000 * towards
        table = -self.sense * time + _wander(time, phase, size("table_error_arcsec"))
        table += _wander(machine.get("index_wheel_teeth", 1) * time, phase, size("table_cyclic_arcsec"))
        point = point * np.exp(1j * table)

        # The spindle as its face passes each point's height, and the cutter on it.
        turn = time * gear.count / cutter.count
        spindle = turn + _wander(turn, phase, size("spindle_error_arcsec"))
        spindle += _wander(machine.get("spindle_wheel_teeth", 1) * turn, phase, size("spindle_cyclic_arcsec"))
        guide = cutter.twist
        for each in machine.get("guides", ()):
            guide = tau / each["lead_mm"] * (1 if each["hand"] == "right" else -1)
        spindle = spindle + z * (guide + size("guide_lead_um_per_100mm") / 1e5 / cutter.radius)
        lean = 1e-6 * (size("stroke_radial_um_per_m") + 1j * size("stroke_tangential_um_per_m"))
        axis = self.distance - self.sense * size("depth_um") / 1000 + lean * z
        point = (point - axis) * np.exp(-1j * spindle)
        point -= (size("cutter_eccentricity_um") + size("teeth_runout_um") / 2) / 1000 * towards

        # Tooth 0 points at the work when the turn begins.
        radius, angle = np.abs(point), np.angle(-self.sense * point)
        nearest = np.rint(angle * cutter.count / tau)
        off = angle - nearest * tau / cutter.count
        if pitch_um is not None:
            off += pitch_um[nearest.astype(int) % cutter.count] / 1000 / cutter.radius
        clear_um = 1000 * cutter.base * (np.abs(off) - cutter.half_angle(radius))
        datum = cutter.radius + self.job["tool"]["profile_shift"] * self.module
        above, per_normal = (radius - datum) / self.module, np.hypot(1, cutter.twist * cutter.base)
        clear_um -= per_normal * size("edge_form_um") * above**2
        worn = np.maximum(above + 1, 0) / ((self.tip - datum) / self.module + 1)
        clear_um += per_normal * size("flank_wear_um") * worn * tan(radians(6)) * sin(radians(20))
        return np.where((radius <= self.tip) & (radius >= cutter.base), clear_um, np.inf).min(axis=0)

    def cutter_outline(self, corner, points=400):
        """Half a tooth from the base circle to the middle of its tip, as complex numbers."""
        cutter = self.cutter
        radius = np.linspace(cutter.base, self.tip + corner, 50 * points)
        flank = radius * np.exp(1j * cutter.half_angle(radius))
        if not corner:
            return np.append(flank[49::50], self.tip * np.exp(1j * np.linspace(np.angle(flank[-1]), 0, 20)))

        def centre(angle):
            return (self.tip - corner) * np.exp(1j * angle)

        widest = cutter.half_angle(self.tip - corner)
        angle = brentq(lambda angle: np.abs(flank - centre(angle)).min() - corner, 0, widest)
        last = np.abs(flank - centre(angle)).argmin()
        arc = centre(angle) + corner * np.exp(1j * np.linspace(np.angle(flank[last] - centre(angle)), angle, points))
        return np.concatenate([flank[:last:50], arc, self.tip * np.exp(1j * np.linspace(angle, 0, 20))])

    def swept(self, outline, turns):
        """The radii of an outline's points, and their angles from the middle of their gap, as the cutter turns."""
        points = self.distance - self.sense * (outline[:, None] * np.exp(1j * turns)).conj()
        return np.abs(points), self.sense * np.angle(points) - turns * self.cutter.count / self.gear.count


def _wander(angle, phase, arcsec):
    return arcsec * ARCSEC / 2 * np.sin(angle + phase)
