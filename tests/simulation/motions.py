"""The hobber's motions, with the errors of machine and setup as rigid displacements.

The table turns about z. The hob stands on +x, and the table's commanded angle serves as the clock.
"""

import numpy as np

MM_PER_UM = 1e-3
RAD_PER_UM_PER_M = 1e-6
RAD_PER_ARCSEC = np.pi / 648_000


def turned(first, second, angle_rad):
    """Two coordinates after a turn that takes the first axis towards the second."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return cos * first - sin * second, sin * first + cos * second


def tilted(x, y, z, tilt_rad, towards_rad):
    """A point after the z axis is tilted about the origin, towards a polar angle."""
    along, across = turned(x, y, -towards_rad)
    z, along = turned(z, along, tilt_rad)
    return *turned(along, across, towards_rad), z


class Hobber:
    def __init__(self, job, gear, hob, chance):
        self.gear, self.hob, self.chance = gear, hob, chance
        self.errors = job["machine"].get("errors", {}) | job["setup"].get("errors", {})
        self.index_wheel_teeth = job["machine"].get("index_wheel_teeth")
        index = job["machine"].get("chains", {}).get("index", {})
        (self.harmonic,) = index.get("transmission_error", {}).get("harmonics", [None])
        self.feed_mm = job["setup"]["feed_mm_per_rev"]
        self.centre_distance_mm = gear.radius_mm + gear.shift * gear.module_mm + hob.radius_mm
        self.swivel_rad = hob.hand * hob.lead_angle_rad - gear.helix_rad

    def slide_mm(self, clock_rad):
        return self.feed_mm * (clock_rad / (2 * np.pi) + self.chance.feed_offset)

    def spindle_rad(self, clock_rad):
        """The index train, and the differential that adds the helix's twist over the slide's travel."""
        indexed_rad = clock_rad + self.gear.twist_rad_per_mm * self.slide_mm(clock_rad)
        return -self.hob.hand * self.gear.teeth / self.hob.starts * indexed_rad

    def table_rad(self, clock_rad):
        table_rad = clock_rad
        for name, cycles in (("table_error_arcsec", 1), ("table_cyclic_arcsec", self.index_wheel_teeth)):
            if range_arcsec := self.errors.get(name):
                wave = np.sin(cycles * clock_rad + self.chance.phases_rad[name])
                table_rad = table_rad + range_arcsec / 2 * RAD_PER_ARCSEC * wave
        if self.harmonic:
            wave = np.cos(self.harmonic["order"] * clock_rad + self.chance.phases_rad["harmonic"])
            table_rad = table_rad + self.harmonic["peak_to_peak_arcsec"] / 2 * RAD_PER_ARCSEC * wave
        return table_rad

    def seen_from_hob(self, point_mm, clock_rad):
        """A point of the gear as radius, angle and axial position on the hob. The angle counts whole turns."""
        spindle_rad = self.spindle_rad(clock_rad)
        x, y, z = self._on_table(*point_mm)
        x, y = turned(x, y, self.table_rad(clock_rad))
        inward, across, axial = self._from_hob_head(x, y, z, self.slide_mm(clock_rad))
        inward, across, axial = self._from_mounted_hob(inward, across, axial, spindle_rad)
        return np.sqrt(inward**2 + across**2), np.arctan2(across, inward) - spindle_rad, axial

    def _on_table(self, x, y, z):
        phases_rad = self.chance.phases_rad
        if wobble := self.errors.get("blank_wobble_um_per_m"):
            x, y, z = tilted(x, y, z, wobble * RAD_PER_UM_PER_M, phases_rad["blank_wobble_um_per_m"])
        if offset_um := self.errors.get("blank_eccentricity_um"):
            x_mm, y_mm = turned(offset_um * MM_PER_UM, 0, phases_rad["blank_eccentricity_um"])
            x, y = x + x_mm, y + y_mm
        return x, y, z

    def _from_hob_head(self, x, y, z, slide_mm):
        """Right-handed coordinates at the hob's centre: towards the work, across, and along the spindle."""
        radial_rad = self.errors.get("slide_radial_um_per_m", 0) * RAD_PER_UM_PER_M
        tangential_rad = self.errors.get("slide_tangential_um_per_m", 0) * RAD_PER_UM_PER_M
        axial, across = turned(y - tangential_rad * slide_mm, z - slide_mm, -self.swivel_rad)
        return self.centre_distance_mm + radial_rad * slide_mm - x, across, axial

    def _from_mounted_hob(self, inward, across, axial, spindle_rad):
        """The same about the hob's own axis, which the spindle carries round."""
        phases_rad = self.chance.phases_rad
        if float_um := self.errors.get("hob_spindle_float_um"):
            axial = axial - float_um / 2 * MM_PER_UM * np.sin(spindle_rad + phases_rad["hob_spindle_float_um"])
        if offset_um := self.errors.get("hob_eccentricity_um"):
            phase_rad = spindle_rad + phases_rad["hob_eccentricity_um"]
            inward = inward - offset_um * MM_PER_UM * np.cos(phase_rad)
            across = across - offset_um * MM_PER_UM * np.sin(phase_rad)
        if wobble_um := self.errors.get("hob_wobble_um"):
            tilt_rad = wobble_um * MM_PER_UM / self.hob.radius_mm
            inward, across, axial = tilted(inward, across, axial, -tilt_rad, spindle_rad + phases_rad["hob_wobble_um"])
        return inward, across, axial
