"""The error sources of a hob. Each typical size is an estimate."""

from twin.errors.sources import Source
from twin.machines.tool_condition import FLANK_WEAR

# Sharpening grinds the cutting faces and renews the edge. The relieved flanks, and so the thread, stay as they are.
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
        sharpened=True,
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
        keeps_shape=True,
    ),
    Source(
        "lead_step_um",
        "scattered",
        "The largest axial error from one cutting edge to the next along the thread.",
        "Read the edge-to-edge lead deviation from the hob checker's report.",
        keeps_shape=True,
    ),
    Source(
        "start_spacing_um",
        "scattered",
        "The largest axial pitch error between neighbouring starts. It has no effect with one start.",
        "Measure the pitch from tooth to tooth along one gash.",
        keeps_shape=True,
    ),
    Source(
        "gash_spacing_um",
        "scattered",
        "The largest spacing error between neighbouring cutting faces, at the tip.",
        "Index the hob after sharpening and read a dial on each cutting face.",
        keeps_shape=True,
        sharpened=True,
    ),
    Source(
        "rake_error_um",
        "signed",
        "How far the cutting face is ground back 2.25 modules below the tip, against the tip.",
        "Run a dial radially down a cutting face that is set on centre.",
        sharpened=True,
    ),
    Source(
        "gash_lead_um_per_100mm",
        "signed",
        "How far the cutting face departs from its nominal helix along the hob.",
        "Run a dial along one cutting face while the hob follows the gash's lead.",
        100,
        sharpened=True,
    ),
    FLANK_WEAR,
)
