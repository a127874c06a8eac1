"""A rack rolled past a blank in small steps, with no use of the law of gearing; and a whole check of one gear."""

from math import cos, pi, radians, sin, tan

import numpy as np

import twin
from tests.hobbing.test_shape import HOB, RACK


def rack(module, addendum, angle_deg=20, ramps=()):
    """Half the tooth's width at a depth below its sharp tip. A ramp is a depth and an angle."""

    def half_width(depth):
        width, slope = pi * module / 4 + (depth - addendum) * tan(radians(angle_deg)), tan(radians(angle_deg))
        for start, steeper_deg in ramps:
            width = width + np.maximum(depth - start, 0) * (tan(radians(steeper_deg)) - slope)
            slope = tan(radians(steeper_deg))
        return width

    return half_width


def protuberance_rack(module, addendum, corner, amount, angle_deg):
    """A 20° tooth whose round corner stands `amount` proud, with a tangent that leads back to the flank."""
    main, back = rack(module, addendum), radians(angle_deg)
    centre = main(corner) + (amount - corner) / cos(radians(20))

    def half_width(depth):
        arc = centre + np.sqrt(np.maximum(corner**2 - (depth - corner) ** 2, 0))
        tangent = centre + corner / cos(back) + (depth - corner) * tan(back)
        return np.where(depth < corner * (1 - sin(back)), arc, np.maximum(tangent, main(depth)))

    return half_width


def left_rad(half_width, teeth, module, root_radius, radius, helix_deg=0):
    """Half the angle of the tooth that is left at a radius."""
    stretch = 1 / cos(radians(helix_deg))
    pitch_radius = teeth * module * stretch / 2
    swing = np.linspace(-1, 1, 20001) * np.arccos(root_radius / radius)
    along = stretch * (pi * module / 2 - half_width(radius * np.cos(swing) - root_radius))
    return float(((along - radius * np.sin(swing)) / pitch_radius + swing).min())


def involute_rad(teeth, module, radius, shift=0, helix_deg=0):
    """Half the angle of a 20° tooth at a radius."""
    transverse = np.arctan(tan(radians(20)) / cos(radians(helix_deg)))
    at_radius = np.arccos(teeth * module / 2 / cos(radians(helix_deg)) * cos(transverse) / radius)
    return (pi / 2 + 2 * shift * tan(radians(20))) / teeth + tan(transverse) - transverse - tan(at_radius) + at_radius


def checked(teeth=40, *, hob=None, setup=None, **part):
    drawing = {"kind": "cylindrical_gear", "teeth": teeth, "face_width_mm": 30}
    return twin.check(
        {
            "assume": "perfect",
            "machine": {"kind": "hobber"},
            "tool": HOB | {"kind": "hob", "tip_radius_mm": 0.6} | (hob or {}),
            "part": RACK | drawing | {"tolerance": {"standard": "ISO 1328-1:2013", "class": 9}} | part,
            "setup": {"feed_mm_per_rev": 0.2} | (setup or {}),
        }
    )
