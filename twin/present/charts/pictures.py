"""The pictures that go with a check."""

from collections.abc import Iterator, Mapping
from typing import Any

from twin.present.charts.chain import checked_chain_picture
from twin.present.charts.contact import contact_picture
from twin.present.charts.picture import Picture
from twin.present.charts.specimen import Specimen
from twin.present.charts.tooth import tooth_picture
from twin.present.charts.traces import pitch_picture, trace_picture
from twin.present.charts.worms import error_map_picture, meshing_picture
from twin.processes.registry import PROCESSES
from twin.verdict.result import Result

__all__ = ["Picture", "is_todays_model", "pictures_of"]


def pictures_of(job: Mapping[str, Any], result: Result) -> list[Picture]:
    """`job` has its assets inline, as a stored check keeps it. Nothing is computed until a picture is drawn."""
    return [*_traces(job, result), *_shapes(job, result.details), *_chains(job, result.details)]


def is_todays_model(result: Result) -> bool:
    return (result.process, result.model_version) in ((each.name, each.model_version) for each in PROCESSES)


def _traces(job: Mapping[str, Any], result: Result) -> Iterator[Picture]:
    """They are computed afresh, so those of another model version might contradict the stored figures."""
    predicted = {name for name, found in result.characteristics.items() if found.p95 is not None}
    if "total_pitch" in predicted and is_todays_model(result):
        specimen = Specimen(job, result)
        yield from (trace_picture(specimen, name) for name in ("profile", "helix") if f"{name}_total" in predicted)
        yield pitch_picture(specimen)


def _shapes(job: Mapping[str, Any], details: Mapping[str, Any]) -> Iterator[Picture]:
    if "tooth_outline_mm" in details:
        yield tooth_picture(details)
    if "flank" in details:
        yield error_map_picture(details["flank"])
    if "meshing_mm" in details:
        yield meshing_picture(details["meshing_mm"])
    if "pairs" in details:
        yield contact_picture(details, job["part"].get("allowed_contact_stress_mpa"))
    if "feed_screw" in details:
        yield contact_picture(
            details["feed_screw"], job["machine"].get("feed_screw", {}).get("allowed_contact_stress_mpa")
        )


def _chains(job: Mapping[str, Any], details: Mapping[str, Any]) -> Iterator[Picture]:
    for name, chain in details.get("chains", {}).items():
        if chain.get("gears"):
            yield checked_chain_picture(job["machine"], name, chain["gears"])
