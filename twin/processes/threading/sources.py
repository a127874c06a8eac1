"""The error sources of turning a worm. Each typical size is an estimate."""

from twin.errors.sources import Source

LATHE_SOURCES = (
    Source(
        "feed_parallelism_um_per_m",
        "signed",
        "The feed's lean from the work's axis, positive where the tool draws away towards the headstock.",
        "Run a dial on the carriage along the front of a test bar; average two readings half a spindle turn apart.",
        40,
    ),
    Source(
        "leadscrew_error_um_per_m",
        "signed",
        "The carriage's travel less the nominal one while threading, as a steady trend.",
        "Compare the travel over many whole spindle turns with a laser or a scale; take the slope.",
        100,
    ),
    Source(
        "leadscrew_periodic_um",
        "periodic",
        "The carriage's position error once per leadscrew turn, peak to peak.",
        "Read the carriage against a laser or a scale at eight or more steps in one turn of the leadscrew.",
        6,
    ),
    Source(
        "feed_ripple_arcsec",
        "periodic",
        "The short waves in the carriage's following of the spindle, peak to peak, as an angle of the spindle: from "
        "gear teeth, a belt or an encoder. With a thread chain, it counts only if stated.",
        "Record spindle angle and carriage travel while threading; take what is left without the once-a-turn waves.",
        200,
    ),
    Source(
        "spindle_float_um",
        "periodic",
        "The spindle's axial movement once per turn, peak to peak.",
        "Set a dial on a ball in the spindle's centre and turn the spindle under light end load.",
        8,
    ),
    Source(
        "spindle_runout_um",
        "periodic",
        "The radial runout of the centre or chuck that holds the work, as the dial's full swing.",
        "Turn the spindle under a dial on its centre, or on a true bar in the chuck.",
        10,
    ),
)

TOOL_SOURCES = (
    Source(
        "edge_form_um",
        "signed",
        "A bow of the edge, tangent at the pitch point: the extra tool material at both ends of the flank.",
        "Trace the edge on a projector or a contour gauge; compare both ends with the tangent at the pitch point.",
        8,
    ),
    Source(
        "edge_angle_arcmin",
        "signed",
        "The edge's angle from the infeed direction, as ground and clamped, less the nominal one.",
        "Sight the clamped edge with a setting microscope that is aligned with the work's axis.",
        4,
    ),
    Source(
        "edge_wear_um",
        "magnitude",
        "How far the edges have worn back since the tool was set to size.",
        "Measure over three wires on the first and the last worm of a batch; multiply the growth by half of sin α.",
        5,
    ),
)

SETUP_SOURCES = (
    Source(
        "centre_height_um",
        "signed",
        "The edge plane's distance from the axis, less the base radius. For ZA and ZN, the tool's height error.",
        "Compare the height of each cutting face with the top of a test bar of known diameter.",
        varies_per="setup",
    ),
    Source(
        "blank_eccentricity_um",
        "periodic",
        "The offset of the worm's datum axis from the centres or the seat that it is held by: half the runout.",
        "Turn the blank between dead centres under a dial on its journals and halve the reading. "
        "A reading taken on the running spindle includes the spindle's runout, so state that as 0.",
        8,
        varies_per="part",
    ),
    Source(
        "start_spacing_um",
        "scattered",
        "The largest axial error in indexing from one start to the next. It has no effect with one start.",
        "Scribe each start lightly on a trial bar and measure the spacing along one axial line.",
        10,
        varies_per="setup",
    ),
    Source(
        "depth_um",
        "signed",
        "How much deeper the tool stands than the middle of the thickness tolerance calls for.",
        "Measure the first worm over three wires, take that from the middle of its tolerance, and halve it.",
        15,
        varies_per="setup",
    ),
)
