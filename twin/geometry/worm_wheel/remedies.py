"""How far the profile shift, the face width and the hob's addendum may each go before a worm wheel is undercut.

Each answer is a round figure that was itself tried and found free of undercut, or None where no figure is.
"""

import math
from dataclasses import replace

from twin.geometry.hob.tooth import ToothError
from twin.geometry.solving import last_true
from twin.geometry.worm_wheel.undercut import is_undercut
from twin.geometry.worm_wheel.wheel import WormWheel

LARGEST_SHIFT = 3
TALLEST_ADDENDUM_FACTOR = 2.5
STEPS_PER_FACTOR = 1000
STEPS_PER_MM = 100
SHIFT_STRIDE = 125


def shifted(wheel: WormWheel, profile_shift: float) -> WormWheel:
    """The same wheel with another profile shift. The blank grows with the centre distance."""
    raised_mm = (profile_shift - wheel.profile_shift) * wheel.flank.screw.axial_module_mm
    return replace(
        wheel,
        centre_distance_mm=wheel.centre_distance_mm + raised_mm,
        throat_radius_mm=wheel.throat_radius_mm + raised_mm,
        outside_radius_mm=wheel.outside_radius_mm + raised_mm,
    )


def free_profile_shifts(wheel: WormWheel) -> tuple[float, float] | None:
    """The range of profile shifts without undercut: the one that the wheel is in, else the next above or below."""

    def is_free(steps: int) -> bool:
        trial = shifted(wheel, steps / STEPS_PER_FACTOR)
        # A cusp above the throat is outside the blank, but leaves no flank.
        has_flank = trial.contact(0.0, wheel.flank_end_mm).regularity_mm > -1e-6
        return bool(trial.root_radius_mm > 0 and has_flank) and not is_undercut(trial)

    # Too large a shift can bring undercut back, so the range is walked before it is halved.
    def walk(first: int, direction: int) -> list[int]:
        last = direction * LARGEST_SHIFT * STEPS_PER_FACTOR
        return [*range(first, last, direction * SHIFT_STRIDE), last]

    def end(free: int, direction: int) -> float:
        for steps in walk(free, direction)[1:]:
            if not is_free(steps):
                return last_true(is_free, free, steps) / STEPS_PER_FACTOR
            free = steps
        return free / STEPS_PER_FACTOR

    here = round(wheel.profile_shift * STEPS_PER_FACTOR)
    free = next(filter(is_free, walk(here, 1) + walk(here, -1)[1:]), None)
    return None if free is None else (end(free, -1), end(free, 1))


def largest_face_width_mm(wheel: WormWheel) -> float | None:
    """The largest face width without undercut, up to the width that the hob cuts."""

    def is_free(steps: int) -> bool:
        return not is_undercut(replace(wheel, face_width_mm=steps / STEPS_PER_MM))

    widest = math.ceil(max(2 * wheel.reach_mm, wheel.face_width_mm) * STEPS_PER_MM)
    return last_true(is_free, 1, widest + 1) / STEPS_PER_MM if is_free(1) else None


def largest_addendum_factor(wheel: WormWheel, module_mm: float, least_factor: float) -> float | None:
    """The hob's largest addendum without undercut, for the same corner radius and as far as its tooth has room."""

    def is_free(steps: int) -> bool:
        tip_mm = wheel.flank.screw.reference_radius_mm + module_mm * steps / STEPS_PER_FACTOR
        try:
            return not is_undercut(replace(wheel, hob_tip_radius_mm=tip_mm))
        except ToothError:
            return False

    least = math.ceil(round(least_factor * STEPS_PER_FACTOR, 6))
    beyond = round(TALLEST_ADDENDUM_FACTOR * STEPS_PER_FACTOR) + 1
    return last_true(is_free, least, beyond) / STEPS_PER_FACTOR if is_free(least) else None
