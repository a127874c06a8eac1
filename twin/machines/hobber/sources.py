"""The error sources of a hobber, and of mounting a blank and a hob on it. Each typical size is an estimate."""

from twin.errors.sources import Source
from twin.machines.workholding import BLANK_SOURCES, TABLE_ERROR

HOBBER_SOURCES = (
    TABLE_ERROR,
    Source(
        "table_cyclic_arcsec",
        "periodic",
        "The table's angular error once per tooth of the index wheel, peak to peak.",
        "Record the transmission error from hob spindle to table; take the harmonic at the wheel's tooth count.",
        12,
    ),
    Source(
        "slide_tangential_um_per_m",
        "signed",
        "The axial slide's lean from the table's axis, sideways.",
        "Run a dial on the slide along the side of a test arbor; average two readings half a table turn apart.",
        80,
    ),
    Source(
        "slide_radial_um_per_m",
        "signed",
        "The axial slide's lean from the table's axis, positive away from the work going up.",
        "Run a dial on the slide along the front of a test arbor; average two readings half a table turn apart.",
        80,
    ),
    Source(
        "hob_spindle_float_um",
        "periodic",
        "The hob spindle's axial movement once per turn, peak to peak.",
        "Set a dial on a ball in the spindle's centre and turn the spindle under light end load.",
        5,
        keeps_shape=True,
    ),
)
SETUP_SOURCES = (
    *BLANK_SOURCES,
    Source(
        "hob_eccentricity_um",
        "periodic",
        "The offset of the hob's axis from the spindle's: half the runout.",
        "Turn the mounted hob under a dial on each hub and halve the part that the readings have in common.",
        varies_per="setup",
        keeps_shape=True,
    ),
    Source(
        "hob_wobble_um",
        "periodic",
        "The hob's tilt, as the axial amplitude that it gives at the reference radius.",
        "Halve the face runout of the mounted hob's hub, and scale it from the hub's radius to the reference radius.",
        varies_per="setup",
        keeps_shape=True,
    ),
)
