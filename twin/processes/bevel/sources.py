"""The error sources of generating a bevel gear, besides the gears of its trains. Each typical size is an estimate."""

from twin.errors.sources import Source

GENERATOR_SOURCES = (
    Source(
        "table_error_arcsec",
        "periodic",
        "The work spindle's angular error once per turn, peak to peak. With chains, it counts only if stated.",
        "Turn the spindle under an encoder, or a polygon and an autocollimator; take the first harmonic.",
        30,
    ),
    Source(
        "table_cyclic_arcsec",
        "periodic",
        "The work spindle's angular error once per tooth of its index wheel, peak to peak. Without chains, the wheel "
        "is taken to have 96 teeth. With chains or a known roll error, it counts only if stated.",
        "Turn the spindle under an encoder; take the harmonic at the wheel's tooth count.",
        40,
    ),
    Source(
        "roll_error_arcsec",
        "periodic",
        "The work's angular error against the cradle within one pitch of roll, peak to peak. "
        "With chains, it counts only if stated.",
        "Record cradle and work spindle with two encoders over a roll; take the swing about the mean line.",
        10,
    ),
    Source(
        "index_scatter_arcsec",
        "scattered",
        "The largest error of one index step that does not repeat: the seating of the latch, or the drive's scatter.",
        "Index through several whole turns under an encoder; compare the same step from turn to turn.",
        6,
    ),
    Source(
        "work_spindle_runout_um",
        "periodic",
        "The radial runout of the work spindle's seat, as the dial's full swing.",
        "Turn the spindle under a dial on a true arbor, where the teeth will be.",
        8,
    ),
)

FACE_MILL_SOURCES = (
    Source(
        "blade_angle_error_arcmin",
        "signed",
        "The blades' angle less the one that the setup calls for; of inside and outside blades, the worse.",
        "On a truing fixture, read a blade near its tip and near its base; divide by the distance.",
        3,
    ),
    Source(
        "radial_runout_um",
        "magnitude",
        "The radial runout of the blades on the cutter spindle, as the dial's full swing.",
        "Turn the mounted cutter backwards under a dial on the outside blades, then the inside ones; take the larger.",
        6,
        varies_per="setup",
    ),
    Source(
        "axial_runout_um",
        "magnitude",
        "The axial runout of the blades on the cutter spindle, as the dial's full swing.",
        "Turn the mounted cutter backwards under a dial on the blades' tips.",
        10,
        varies_per="setup",
    ),
)

SETUP_SOURCES = (
    Source(
        "blank_eccentricity_um",
        "periodic",
        "The offset of the blank's datum axis from the spindle's seat, at mid-face: half the runout.",
        "Turn the clamped blank under a dial on its proof diameter and halve the reading. "
        "That reading includes the spindle's runout, so state that as 0.",
        8,
        varies_per="part",
    ),
    Source(
        "blank_face_runout_um",
        "periodic",
        "The axial runout of the clamped blank at its mean pitch radius, as the dial's full swing.",
        "Turn the clamped blank under a dial on its back face; scale the reading to the mean pitch radius.",
        10,
        varies_per="part",
    ),
)
