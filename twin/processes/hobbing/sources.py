"""The error sources of hobbing. Each typical size is an estimate."""

from twin.specs.sources import Source

HOBBER_SOURCES = (
    Source(
        "table_error_arcsec",
        "periodic",
        "The table's angular error once per turn, peak to peak.",
        "Turn the table under an encoder, or a polygon and an autocollimator; take the first harmonic.",
        60,
    ),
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
    ),
)

HOB_SOURCES = (
    Source(
        "pressure_angle_error_arcmin",
        "signed",
        "The edge's pressure angle less the nominal one.",
        "Trace an edge on a hob checker and take the slope of its mean line.",
    ),
    Source(
        "edge_form_um",
        "signed",
        "A bow of the edge, tangent at the datum line: the extra tool material one module above and below it.",
        "Trace an edge on a hob checker; compare both ends with the middle.",
    ),
    Source(
        "lead_error_um",
        "signed",
        "The axial pitch less the nominal one, the same at every tooth.",
        "Follow the thread over several turns on a hob checker; divide the trend by the pitches passed.",
    ),
    Source(
        "lead_wave_um",
        "periodic",
        "The thread's axial wander once per hob turn, peak to peak.",
        "Follow the thread over one turn on a hob checker, with the hubs running true.",
    ),
    Source(
        "lead_step_um",
        "scattered",
        "The largest axial error from one cutting edge to the next along the thread.",
        "Read the edge-to-edge lead deviation from the hob checker's report.",
    ),
    Source(
        "start_spacing_um",
        "scattered",
        "The largest axial pitch error between neighbouring starts. It has no effect with one start.",
        "Measure the pitch from tooth to tooth along one gash.",
    ),
    Source(
        "gash_spacing_um",
        "scattered",
        "The largest spacing error between neighbouring cutting faces, at the tip.",
        "Index the hob after sharpening and read a dial on each cutting face.",
    ),
    Source(
        "rake_error_um",
        "signed",
        "How far the cutting face is ground back 2.25 modules below the tip, against the tip.",
        "Run a dial radially down a cutting face that is set on centre.",
    ),
    Source(
        "gash_lead_um_per_100mm",
        "signed",
        "How far the cutting face departs from its nominal helix along the hob.",
        "Run a dial along one cutting face while the hob follows the gash's lead.",
        100,
    ),
    Source(
        "flank_wear_um",
        "magnitude",
        "The width of the wear land behind the edge at the tip.",
        "Look at the most worn tooth under a measuring microscope.",
        200,
    ),
)

SETUP_SOURCES = (
    Source(
        "blank_eccentricity_um",
        "periodic",
        "The offset of the gear's datum axis from the table's, at mid-face: half the runout.",
        "Turn the clamped blank under a dial on its proof diameter and halve the reading.",
        10,
    ),
    Source(
        "blank_wobble_um_per_m",
        "periodic",
        "The tilt of the gear's datum axis against the table's.",
        "Read the face runout of the clamped blank and divide it by the diameter where it was read.",
        100,
    ),
    Source(
        "hob_eccentricity_um",
        "periodic",
        "The offset of the hob's axis from the spindle's: half the runout.",
        "Turn the mounted hob under a dial on each hub and halve the part that the readings have in common.",
    ),
    Source(
        "hob_wobble_um",
        "periodic",
        "The hob's tilt, as the axial amplitude that it gives at the reference radius.",
        "Halve the face runout of the mounted hob's hub, and scale it from the hub's radius to the reference radius.",
    ),
)
