"""A wheel hob moved through its blank. It uses no normal, no meshing equation and nothing of the product.

The wheel turns about z. The hob lies along y on the +x side, with a thread in the gap that is centred on +x.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

FORMS = ("ZA", "ZI", "ZN", "arc")
ROUNDING_RAD = 1e-14


def random_job(seed):
    draw = np.random.default_rng(seed)
    module, starts, form = float(draw.choice([1, 2.5, 4, 8])), 1 + seed % 6, FORMS[seed // 3 % 4]
    teeth, shift = round(math.exp(draw.uniform(math.log(12), math.log(70)))), draw.uniform(-0.6, 0.9)
    diameter, angle = module * draw.uniform(8 + starts, 14 + starts), draw.uniform(15, 25)
    worm = {"flank": form, "axial_module_mm": module, "starts": starts, "reference_diameter_mm": diameter}
    worm |= {"hand": str(draw.choice(["right", "left"])), "addendum_factor": 0.9, "dedendum_factor": 1.1}
    if form == "arc":
        arc = module * draw.uniform(5, 9)
        worm |= {"arc_radius_mm": arc, "arc_centre_mm": diameter / 2 + arc * math.sin(math.radians(angle + 3))}
    else:
        worm["normal_pressure_angle_deg"] = angle
    throat = module * (teeth + 2 * shift + 1.8)
    return {
        "assume": "perfect",
        "machine": {"kind": "hobber"},
        "tool": {
            "kind": "wheel_hob",
            "addendum_factor": draw.uniform(1.1, 1.25),
            "tip_radius_mm": module * float(draw.choice([0, draw.uniform(0.05, 0.2)])),
        },
        "part": {
            "kind": "worm_wheel",
            "teeth": teeth,
            "profile_shift": shift,
            "face_width_mm": diameter * draw.uniform(0.4, 0.7),
            "throat_diameter_mm": throat,
            "outside_diameter_mm": throat + module * draw.uniform(0.5, 2),
            "worm": worm,
        },
    }


def _axial_section(worm):
    """Each form from its definition, up to a constant."""
    middle, module = worm["reference_diameter_mm"] / 2, worm["axial_module_mm"]
    lead = worm["starts"] * module / 2
    climb, angle = math.atan(lead / middle), math.radians(worm.get("normal_pressure_angle_deg", 0))
    if worm["flank"] == "arc":
        return lambda radius: -np.sqrt(worm["arc_radius_mm"] ** 2 - (radius - worm["arc_centre_mm"]) ** 2), 0
    if worm["flank"] == "ZA":
        return lambda radius: -radius * math.tan(angle) / math.cos(climb), 0
    if worm["flank"] == "ZI":
        base = middle * math.cos(math.atan(math.tan(angle) / math.sin(climb)))
        return lambda radius: -lead * (np.tan(np.arccos(base / radius)) - np.arccos(base / radius)), base
    height = np.linspace(-2, 2, 2001) * module
    across = -math.pi * module * math.cos(climb) / 4 - height * math.tan(angle)
    x, y = middle + height, -across * math.sin(climb)
    return CubicSpline(np.hypot(x, y), across * math.cos(climb) - lead * np.arctan2(y, x)), 0


class Loss(NamedTuple):
    """In each plane, of flank that the hob forms and then cuts away."""

    present: np.ndarray
    radius_mm: np.ndarray
    height_mm: np.ndarray
    depth_mm: np.ndarray


class Sweep:
    def __init__(self, job):
        self.part, worm = job["part"], job["part"]["worm"]
        module, middle = worm["axial_module_mm"], worm["reference_diameter_mm"] / 2
        self.pitch, self.rolling = math.pi * module, self.part["teeth"] * module / 2
        self.lead = worm["starts"] * module / 2 * (1 if worm["hand"] == "right" else -1)
        self.centres = middle + self.rolling + self.part["profile_shift"] * module
        self.tip, self.corner = middle + job["tool"]["addendum_factor"] * module, job["tool"]["tip_radius_mm"]
        self.throat_arc = self.centres - self.part["throat_diameter_mm"] / 2
        shape, least = _axial_section(worm)
        self.flank = lambda radius: shape(radius) - shape(middle) + self.pitch / 4
        self.lowest = max(self.throat_arc, least * (1 + 1e-9))

        # The corner is a circle in the section narrowed by the lead angle's cosine, pushed out until it touches.
        self.narrowing = middle / math.hypot(middle, self.lead)
        self.flank_end, self.corner_centre = self.tip, self.flank(self.tip) * self.narrowing
        if self.corner:
            touch = minimize_scalar(
                lambda radius: self.flank(radius) * self.narrowing - self._bulge(radius),
                bounds=(self.tip - self.corner, self.tip),
                options={"xatol": 1e-12},
            )
            self.flank_end, self.corner_centre = touch.x, touch.fun

    def _bulge(self, radius):
        return np.sqrt(np.maximum(self.corner**2 - (radius - self.tip + self.corner) ** 2, 0))

    def half_thickness(self, radius):
        on_corner = (self.corner_centre + self._bulge(radius)) / self.narrowing
        return np.where(radius > self.flank_end, on_corner, self.flank(np.clip(radius, self.lowest, self.flank_end)))

    def blank_radius(self, z):
        throat = self.centres - np.sqrt(np.maximum(self.throat_arc**2 - z**2, 0))
        return np.minimum(throat, self.part["outside_diameter_mm"] / 2)

    def planes(self, count):
        return np.linspace(-0.5, 0.5, count) * self.part["face_width_mm"]

    def deepest_entry_mm(self, points):
        """How far each point of the wheel ever gets into any thread, along the hob's axis. Zero on the cut surface."""
        x, y, z = (column[:, None] for column in points.T)

        def entry(turn):
            towards, along = self.centres - x * np.cos(turn) + y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn)
            radius = np.hypot(towards, z)
            from_thread = along - self.lead * np.arctan2(z, towards) - self.rolling * turn
            from_thread = np.abs((from_thread + self.pitch / 2) % self.pitch - self.pitch / 2)
            return np.where(radius <= self.tip, self.half_thickness(radius) - from_thread, -np.inf)

        # From where the point comes within the hob's tip cylinder to where it leaves.
        nearest = self.centres - np.sqrt(self.tip**2 - z**2)
        reach = np.arccos(np.minimum(nearest / np.hypot(x, y), 1)) * (1 - 1e-12)
        shares = np.linspace(-1, 1, 601) * np.ones_like(x)
        step = 2 / 600
        for _ in range(4):
            entries = entry(shares * reach - np.arctan2(y, x))
            best = np.take_along_axis(shares, entries.argmax(axis=1)[:, None], axis=1)
            shares, step = np.clip(best + step * np.linspace(-1, 1, 41), -1, 1), step / 20
        return entries.max(axis=1)

    def _grazes(self, z, radius, samples):
        """Of the circles about the wheel's axis: whether the flank grazes each, and how much is cut behind that.

        Each point of the tooth crosses a circle twice. The flank grazes where a point cuts farther than its neighbours.
        """
        on_flank = self.flank_end - (self.flank_end - self.lowest) * np.linspace(1, 0, samples) ** 2
        on_corner = self.flank_end + (self.tip - self.flank_end) * np.sin(np.linspace(0, 1, 150)[1:] ** 2 * np.pi / 2)
        hob = np.r_[on_flank, on_corner] if self.corner else on_flank
        z, radius = z[..., None], radius[..., None]
        with np.errstate(invalid="ignore"):
            towards = np.sqrt(hob**2 - z**2)
            place = np.arccos((self.centres - towards) / radius)
        thread = self.half_thickness(hob) + self.lead * np.arctan2(z, towards)
        cut = np.maximum(*(each - (radius * np.sin(each) - thread) / self.rolling for each in (place, -place)))
        inner = cut[..., 1 : samples - 1]
        peaks = (inner > cut[..., : samples - 2]) & (inner >= cut[..., 2:samples])
        behind = np.where(peaks, np.nan_to_num(cut, nan=-np.inf).max(axis=-1, keepdims=True) - inner, 0).max(axis=-1)
        return peaks.any(axis=-1), behind

    def loss(self, z, samples=300):
        """On the gap's +y flank."""
        root = self.centres - np.sqrt(self.tip**2 - z**2)
        radii = np.linspace(root, np.maximum(self.blank_radius(z), root), 24, axis=1)
        grazed, behind = self._grazes(z[:, None], radii, samples)
        rows, first = np.arange(len(z)), grazed.argmax(axis=1)
        lowest = _edge(lambda at: self._grazes(z, at, samples)[0], radii[rows, first], root)
        depth = self._grazes(z, lowest, samples)[1]
        highest = _edge(lambda at: self._grazes(z, at, samples)[1] > ROUNDING_RAD, lowest, radii[:, -1])
        present = (depth > ROUNDING_RAD) | (behind > ROUNDING_RAD).any(axis=1)
        return Loss(present, lowest, highest - lowest, depth * lowest)


def _edge(holds, inside, outside):
    for _ in range(30):
        middle = (inside + outside) / 2
        good = holds(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return inside
