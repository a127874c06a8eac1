"""The hob's separate cutting edges, each displaced by the tool's errors.

An edge is the curve in which a gash's cutting face meets one flank of a tooth.
"""

import numpy as np

from tests.simulation.motions import MM_PER_UM

RAKE_DEPTH_MODULES = 2.25


class Edges:
    def __init__(self, job, hob, chance):
        self.hob, self.chance = hob, chance
        self.errors = job["tool"].get("errors", {})

    def gashes_passed(self, angle_rad, axial_mm):
        """A count that is a whole number on each nominal cutting face."""
        untwisted_rad = angle_rad - self.hob.gash_twist_rad_per_mm * axial_mm
        return untwisted_rad * self.hob.gashes / (2 * np.pi) - self.chance.gash_offset

    def miss(self, gash, side, radius_mm, angle_rad, axial_mm):
        """How a point misses the edge of the nearest tooth on this gash. It is on the edge when both are zero.

        Returns its distance from the cutting face in gash pitches, and its axial distance from the flank in mm.
        """
        hob = self.hob
        thread_mm = hob.hand * hob.lead_mm_per_rad * angle_rad
        tooth = np.rint((axial_mm - thread_mm) / hob.axial_pitch_mm - side / 4).astype(int)
        centre_mm = thread_mm + tooth * hob.axial_pitch_mm

        # Grinding a face back slides its edge along the relieved tooth: backwards, and towards the axis.
        ground_mm = self._ground_back_um(gash, radius_mm, axial_mm) * MM_PER_UM
        off_face = self.gashes_passed(angle_rad - ground_mm / hob.tip_radius_mm, axial_mm) - gash
        unground_radius_mm = radius_mm + ground_mm * np.tan(hob.tip_clearance_rad)

        # An involute worm's normal makes the same angle with the axis everywhere.
        proud_mm = self._proud_um(radius_mm - hob.radius_mm) * MM_PER_UM / np.cos(hob.base_lead_angle_rad)
        centre_mm = centre_mm + self._advance_um(gash, tooth, angle_rad, centre_mm) * MM_PER_UM
        return off_face, side * (axial_mm - centre_mm) - hob.half_thickness_mm(unground_radius_mm) - proud_mm

    def _patterned_um(self, name, index):
        size_um = self.errors.get(name)
        return size_um * self.chance.patterns[name][index % len(self.chance.patterns[name])] if size_um else 0

    def _advance_um(self, gash, tooth, angle_rad, centre_mm):
        """Of a whole tooth along the hob's axis."""
        advance_um = self._patterned_um("lead_step_um", gash) + self._patterned_um("start_spacing_um", tooth)
        if excess_um := self.errors.get("lead_error_um"):
            advance_um = advance_um + excess_um * centre_mm / self.hob.axial_pitch_mm
        if wave_um := self.errors.get("lead_wave_um"):
            advance_um = advance_um + wave_um / 2 * np.sin(angle_rad + self.chance.phases_rad["lead_wave_um"])
        return advance_um

    def _ground_back_um(self, gash, radius_mm, axial_mm):
        ground_um = self._patterned_um("gash_spacing_um", gash)
        if rake_um := self.errors.get("rake_error_um"):
            depth_modules = (self.hob.tip_radius_mm - radius_mm) / self.hob.module_mm
            ground_um = ground_um + rake_um * depth_modules / RAKE_DEPTH_MODULES
        if lead_um := self.errors.get("gash_lead_um_per_100mm"):
            ground_um = ground_um + lead_um * axial_mm / 100
        return ground_um

    def _proud_um(self, height_mm):
        """Extra tool material normal to the edge, at a height above the datum line."""
        hob, proud_um = self.hob, 0
        if turn_arcmin := self.errors.get("pressure_angle_error_arcmin"):
            along_edge_um = height_mm / np.cos(hob.normal_angle_rad) / MM_PER_UM
            proud_um = proud_um - along_edge_um * np.tan(np.radians(turn_arcmin / 60))
        if bow_um := self.errors.get("edge_form_um"):
            proud_um = proud_um + bow_um * (height_mm / hob.module_mm) ** 2
        if land_um := self.errors.get("flank_wear_um"):
            worn_mm = hob.tip_radius_mm - hob.radius_mm + hob.module_mm
            share = np.maximum(height_mm + hob.module_mm, 0) / worn_mm
            proud_um = proud_um - land_um * np.tan(hob.tip_clearance_rad) * np.sin(hob.normal_angle_rad) * share
        return proud_um
