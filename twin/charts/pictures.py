"""The pictures that go with a check."""

from collections.abc import Mapping
from typing import Any

from twin.charts.picture import Picture
from twin.charts.tooth import tooth_picture
from twin.verdict.result import Result

__all__ = ["Picture", "pictures_of"]


def pictures_of(job: Mapping[str, Any], result: Result) -> list[Picture]:
    """`job` has its assets inline, as a stored check keeps it. Nothing is computed until a picture is drawn."""
    return [tooth_picture(result.details)] if "tooth_outline_mm" in result.details else []
