"""The surface that a straight edge sweeps in a screw motion."""

from dataclasses import dataclass

import numpy as np

from twin.arrays import Floats


@dataclass(frozen=True)
class RuledHelicoid:
    """The flank that faces +z on a right-hand thread. The other flank and the other hand are its mirror images.

    The edge lies in a plane parallel to the axis. With no offset it sweeps a ZA flank; with an offset of
    lead parameter / slope it is tangent to the base helix and sweeps a ZI flank.
    """

    edge_offset_mm: float | Floats
    """From the axis to the edge's plane."""
    edge_slope: float
    """Axial fall for each unit of reach."""
    lead_parameter_mm: float
    """Axial advance for each radian."""

    def reach_mm(self, radius_mm: float | Floats) -> Floats:
        """From the edge's point nearest the axis to its point at this radius, seen along the axis."""
        return np.sqrt(np.square(radius_mm) - np.square(self.edge_offset_mm))

    def angle_ahead(self, radius_mm: float | Floats) -> Floats:
        """From the direction of reach to the edge's point at this radius, about the axis."""
        return np.arcsin(self.edge_offset_mm / radius_mm)

    def axial_mm(self, radius_mm: float | Floats) -> Floats:
        """The flank's axial section in the direction of reach, with the edge's point nearest the axis as zero."""
        return -self.edge_slope * self.reach_mm(radius_mm) - self.lead_parameter_mm * self.angle_ahead(radius_mm)
