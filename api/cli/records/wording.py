"""Stored records in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from twin.base.assets import ROLES
from twin.errors.sizes import ErrorSize
from twin.present.figures import as_typed, moment, name_and_unit
from twin.services.shared.views import Measurement, Quantity


def asset_of(measurement: Measurement) -> str:
    return next(name for role in ROLES if (name := getattr(measurement, role)))


def measured_size(measurement: Measurement) -> str:
    """A measurement's value in words, with the digits that were entered."""
    return as_typed(measurement.value) + (f" (sd {as_typed(measurement.sd)})" if measurement.sd else "")


def describe_measurement(measurement: Measurement) -> str:
    label, unit = name_and_unit(measurement.quantity)
    return (
        f"measurement {measurement.id}: {label} of {asset_of(measurement)}, "
        f"{measured_size(measurement)} {unit}, measured {moment(measurement.measured_at)}"
    )


def other_knowledge(quantity: Quantity) -> dict[str, str]:
    """What stands beside the size that counts, by its heading."""
    found = {}
    if quantity.assumed:
        found["Assumed"] = str(ErrorSize.model_validate(quantity.assumed))
    if learned := quantity.learned:
        if quantity.measurement or quantity.stated:
            found["Before"] = describe_knowledge(quantity.model_copy(update={"learned": None}))
        found["Pieces"] = ", ".join(f"{each.piece or 'unnamed'} (inspection {each.id})" for each in learned.pieces)
    return found | ({"Warning": quantity.contradiction} if quantity.contradiction else {})


def describe_knowledge(quantity: Quantity) -> str:
    if learned := quantity.learned:
        return f"{ErrorSize(value=learned.value, sd=learned.sd)}, learned from inspected pieces"
    if newest := quantity.measurement:
        return f"{measured_size(newest)}, measured {moment(newest.measured_at)} (measurement {newest.id})"
    if quantity.stated:
        return f"{ErrorSize.model_validate(quantity.stated)}, stated"
    return "not known, so a check assumes it"


def field_rows(fields: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Fields as rows under dotted names, as a job file would have them. An error's size stays on one row."""
    for name, value in fields.items():
        if isinstance(value, Mapping) and prefix.endswith("errors."):
            yield prefix + name, ", ".join(" ".join(row) for row in field_rows(value))
        elif isinstance(value, Mapping):
            yield from field_rows(value, f"{prefix}{name}.")
        elif value is not None:
            yield prefix + name, f"{value:.10g}" if isinstance(value, float) else str(value)
