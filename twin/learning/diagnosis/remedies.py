"""What a setter calls each cause, where it lies, what to do about it, and how to tell it from its look-alikes."""

from collections.abc import Sequence
from typing import NamedTuple

from twin.errors.sources import Source
from twin.learning.diagnosis.answer import Cause, Effect, Place, Size
from twin.learning.diagnosis.explained import EDGES, HOB_FORM, MARKS
from twin.machines.trains.sources import PER_TOOTH, PER_TURN
from twin.processes.hobbing.trains import HELIX_RATIO
from twin.processes.job import AnyJob
from twin.processes.unexplained import UNEXPLAINED
from twin.verdict.phrases import label


class Known(NamedTuple):
    title: str
    remedy: str
    place: Place | None = None
    """Where it is not the source's owner."""


RESHARPEN = "Have the hob resharpened, with its cutting faces on centre and on their lead."
OTHER_HOB = "Have the hob checked, and use a better one if it is out of its class."
REMOUNT_HOB = "Clean the arbor and the spacers, remount the hob, and clock both hubs until they run true together."
ALIGN = "Correct it by the settings for helix and taper, or have the slide aligned with the table's axis."
HOBBING = {
    "table_error_arcsec": Known(
        "table error once per turn",
        "Have the index wheel centred or recut. Centring the blank better will not help.",
    ),
    "table_cyclic_arcsec": Known(
        "index worm", "Check the index worm's end float and runout, and set its backlash. Replace it if it is worn."
    ),
    "slide_tangential_um_per_m": Known("sideways lean of the slide", ALIGN),
    "slide_radial_um_per_m": Known("radial lean of the slide", ALIGN),
    "hob_spindle_float_um": Known("hob spindle's end float", "Adjust or replace the hob spindle's thrust bearing."),
    "pressure_angle_error_arcmin": Known("hob's pressure angle", OTHER_HOB),
    "edge_form_um": Known("form of the hob's edges", OTHER_HOB),
    "lead_error_um": Known("hob's lead", OTHER_HOB),
    "lead_wave_um": Known("wave in the hob's thread", OTHER_HOB),
    "start_spacing_um": Known(
        "spacing of the hob's starts", "Use a hob of one start, or one whose starts do not divide the tooth count."
    ),
    "rake_error_um": Known("rake left by sharpening", RESHARPEN),
    "gash_lead_um_per_100mm": Known("gash lead left by sharpening", RESHARPEN),
    "flank_wear_um": Known("hob wear", "Shift the hob to fresh teeth, or have it sharpened."),
    "blank_eccentricity_um": Known(
        "eccentric blank",
        "Clock each blank on its proof diameter before cutting, and check the fit of the bore on the arbor.",
    ),
    "blank_wobble_um_per_m": Known(
        "tilted blank", "Clean and deburr the seating faces, and clock the blank's face after clamping."
    ),
    "hob_eccentricity_um": Known("hob runout", REMOUNT_HOB),
    "hob_wobble_um": Known("hob wobble", REMOUNT_HOB),
    MARKS: Known("feed marks", "Lower the feed: the marks' depth goes with its square.", "process"),
    EDGES: Known(
        "single cutting edges standing proud",
        "Look for a chipped or built-up edge, shift the hob, and have the spacing of its gashes checked.",
        "tool",
    ),
    "generating_flats": Known("generating flats", "Use a hob with more gashes, or with fewer starts.", "process"),
    "lead_step_um": Known("steps between the hob's edges", OTHER_HOB),
    "gash_spacing_um": Known("gash spacing left by sharpening", RESHARPEN),
    HOB_FORM: Known("hob's nominal flank form", "Use an involute hob, or one that is made for this gear.", "tool"),
    HELIX_RATIO: Known("ratio of the change gears", "Pick change gears that come closer to the helix.", "process"),
}
PLACES: dict[str, Place] = {"machine": "machine", "tool": "tool", "setup": "mounting"}
TABLE_OR_DRIVE = (
    "A gear cannot show whether the wheel's own pitch is wrong or the wheel runs eccentric. To see which, turn the "
    "table with a dial on the wheel's rim."
)
MOST_NAMED = 4


def cause_of(job: AnyJob, sources: Sequence[str], effect: Effect, size: Size | None, hint: str = "") -> Cause:
    """`sources` has the likeliest first. `hint` says what more the checker could measure to separate them."""
    known = [known_of(job, name) for name in sources]
    titles = [each.title for each in known[:MOST_NAMED]]
    if len(known) > MOST_NAMED:
        titles[-1] = f"{len(known) - MOST_NAMED + 1} others"
    if len(sources) == 1:
        remedy = known[0].remedy
        to_separate = TABLE_OR_DRIVE if _is_of_the_table(job, sources[0]) else None
    else:
        remedy = "Find out which it is before you change anything."
        tests = [
            f"For the {each.title}: {source.how_to_measure[0].lower()}{source.how_to_measure[1:]}"
            for name, each in zip(sources[:MOST_NAMED], known, strict=False)
            if (source := _source(job, name))
        ]
        to_separate = " ".join(filter(None, [hint, *tests])) or None
    return Cause(
        title=listed(titles, "or"),
        sources=list(sources),
        lies_in=list(dict.fromkeys(each.place or "process" for each in known)),
        size=size,
        effect=effect,
        remedy=remedy,
        to_separate=to_separate,
    )


def known_of(job: AnyJob, term: str) -> Known:
    if term == UNEXPLAINED:
        remedy = "Look for what is not modelled: cutting forces, heat, hardening, or the mounting on the checker."
        return Known("something that is not modelled", remedy, "process")
    name, place = term.rpartition("errors.")[2], PLACES.get(term.partition(".")[0], "process")
    if job.machine and job.machine.kind == "hobber" and name in HOBBING:
        return HOBBING[name]._replace(place=HOBBING[name].place or place)
    gear = name.removesuffix(PER_TURN).removesuffix(PER_TOOTH).replace("_", " ")
    if name.endswith(PER_TURN):
        remedy = f"Clock the {gear} and its shaft for runout and end float. Replace it if it runs true."
        return Known(f"{gear}'s error once per turn", remedy, place)
    if name.endswith(PER_TOOTH):
        remedy = f"Look at the teeth of the {gear} for wear and damage, and set its backlash."
        return Known(f"{gear}'s error once per tooth", remedy, place)
    source = _source(job, term)
    remedy = f"Measure it to be sure, and have it put right. {source.how_to_measure}" if source else ""
    return Known(label(term.removeprefix("machine.chains.")), remedy or "Have it checked.", place)


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _source(job: AnyJob, term: str) -> Source | None:
    role, _, name = term.partition(".errors.")
    owner = getattr(job, role) if role in PLACES else None
    return owner.sources().get(name) if owner else None


def _is_of_the_table(job: AnyJob, term: str) -> bool:
    index = getattr(job.machine, "chains", {}).get("index")
    wheel = [f"{index.steps[-1].gears[-1]}{PER_TURN}"] if index else []
    return term.removeprefix("machine.errors.") in ("table_error_arcsec", *wheel)
