"""Turns a train of gears step by step, solving each mesh for the angle at which the teeth touch."""

from itertools import pairwise

import numpy as np


class Wheel:
    """Its flanks stand ahead of their ideal places by a wave per turn and a wave per tooth, each given peak to peak."""

    def __init__(self, teeth, module_mm, per_turn_um=0, per_tooth_um=0, phases_rad=(0, 0)):
        self.teeth, self.radius_mm = teeth, teeth * module_mm / 2
        self.waves = [(1, per_turn_um / 2000, phases_rad[0]), (teeth, per_tooth_um / 2000, phases_rad[1])]

    def arc_mm(self, angle_rad):
        return self.radius_mm * angle_rad + sum(
            size * np.sin(order * angle_rad + phase) for order, size, phase in self.waves
        )

    def angle_rad(self, arc_mm):
        return settle(lambda angle_rad: (self.arc_mm(angle_rad) - arc_mm) / self.radius_mm, arc_mm / self.radius_mm)


def settle(miss, guess):
    for _ in range(12):
        guess = guess - miss(guess)
    return guess


def in_line(wheels, angle_rad):
    """The last wheel's angle. An idler meets its two neighbours at opposite sides."""
    for number, (driver, driven) in enumerate(pairwise(wheels)):
        side_rad = np.pi if number else 0
        angle_rad = driven.angle_rad(driver.arc_mm(angle_rad + side_rad) - driver.radius_mm * side_rad)
    return angle_rad


def sun_to_carrier(wheels, sun_rad):
    """With the ring held. Seen from the carrier, the stage is a plain train whose ring runs backwards."""
    slope = 1 + wheels[0].teeth / wheels[-1].teeth
    return settle(lambda carrier_rad: (carrier_rad - in_line(wheels, sun_rad - carrier_rad)) / slope, 0 * sun_rad)
