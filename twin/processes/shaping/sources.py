"""The error sources of a gear shaper, its cutter and their setup. Each typical size is an estimate."""

from twin.errors.sources import Source
from twin.machines.tool_condition import FLANK_WEAR
from twin.machines.workholding import BLANK_SOURCES, TABLE_ERROR

SHAPER_SOURCES = (
    TABLE_ERROR,
    Source(
        "table_cyclic_arcsec",
        "periodic",
        "The table's angular error once per tooth of its worm wheel, peak to peak.",
        "Record the table's angle against its worm's; take the harmonic at the wheel's tooth count.",
        12,
    ),
    Source(
        "spindle_error_arcsec",
        "periodic",
        "The cutter spindle's angular error once per turn, peak to peak.",
        "Turn the spindle under an encoder, with the stroke at rest; take the first harmonic.",
        60,
    ),
    Source(
        "spindle_cyclic_arcsec",
        "periodic",
        "The cutter spindle's angular error once per tooth of its worm wheel, peak to peak.",
        "Record the spindle's angle against its worm's; take the harmonic at the wheel's tooth count.",
        12,
    ),
    Source(
        "stroke_tangential_um_per_m",
        "signed",
        "The stroke's lean from the table's axis, sideways.",
        "Run a dial on the spindle along the side of a test arbor; average two readings half a table turn apart.",
        80,
    ),
    Source(
        "stroke_radial_um_per_m",
        "signed",
        "The stroke's lean from the table's axis, positive away from the table's centre going up.",
        "Run a dial on the spindle along the front of a test arbor; average two readings half a table turn apart.",
        80,
    ),
    Source(
        "guide_lead_um_per_100mm",
        "signed",
        "How far the guide, straight or helical, turns the cutter off its lead, on the cutter's reference circle.",
        "Mount a master of the guide's lead, or a straight edge, and stroke it past a dial.",
        10,
    ),
)
CUTTER_SOURCES = (
    Source(
        "teeth_runout_um",
        "periodic",
        "The runout of the cutter's teeth against its bore.",
        "Read the runout from the cutter's inspection report.",
        16,
    ),
    Source(
        "pitch_step_um",
        "scattered",
        "The cutter's largest single pitch error.",
        "Read the single pitch deviation from the cutter's inspection report.",
        4,
    ),
    Source(
        "pressure_angle_error_arcmin",
        "signed",
        "The cutting edge's pressure angle less the nominal one. A wrong rake angle adds to it.",
        "Trace an edge on a gear checker and take the slope of its mean line.",
    ),
    Source(
        "edge_form_um",
        "signed",
        "A bow of the edge, tangent at the datum circle: the extra tool material one module above and below it.",
        "Trace an edge on a gear checker; compare both ends with the middle.",
        3,
        sharpened=True,
    ),
    FLANK_WEAR,
)
SETUP_SOURCES = (
    *BLANK_SOURCES,
    Source(
        "cutter_eccentricity_um",
        "periodic",
        "The offset of the cutter's bore from the spindle's axis: half the runout.",
        "Turn the spindle under a dial on the cutter's seat or proof diameter, and halve the reading.",
        4,
        varies_per="setup",
    ),
    Source(
        "depth_um",
        "signed",
        "How much deeper the cutter stands than the middle of the thickness tolerance calls for.",
        "Measure the first part's size over or between balls, and halve its distance from the middle of its tolerance.",
        10,
        varies_per="setup",
    ),
)
