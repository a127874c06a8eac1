"""The inch form of a field: `face_width_in` for `face_width_mm`. Models convert it on entry and hold only the other."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from twin.base.problems import Fault, InputError
from twin.base.units import MM_PER_INCH, UM_PER_MM

# For each metric unit in a name: its inch form, the factor from that, and how a message calls it.
FORMS = (
    (re.compile(r"_mm(?=$|_per_(?:rev|stroke|min|tooth)$)"), "_in", MM_PER_INCH, "mm"),
    (re.compile(r"_um$"), "_in", MM_PER_INCH * UM_PER_MM, "µm"),
    (re.compile(r"_m(?=_per_min$)"), "_ft", 12 * MM_PER_INCH / 1000, "m/min"),
)
# The fields of an error's size that are no lengths.
NOT_SCALED = ("distribution", "phase_deg", "measured_at", "origin")


@dataclass(frozen=True)
class InchForm:
    name: str
    metric_name: str
    factor: float
    metric_unit: str


@lru_cache(maxsize=1024)
def inch_form(metric_name: str) -> InchForm | None:
    for pattern, ending, factor, unit in FORMS:
        if pattern.search(metric_name):
            return InchForm(pattern.sub(ending, metric_name), metric_name, factor, unit)
    return None


def inch_name(name: str) -> str | None:
    return form.name if (form := inch_form(name)) else None


def to_metric(fields: Mapping[str, Any], forms: Mapping[str, InchForm]) -> dict[str, Any]:
    """The fields with each of these inch forms converted. Raises `InputError` for one given in both units."""
    converted = dict(fields)
    for form in (forms[name] for name in fields if name in forms):
        if (value := converted.pop(form.name)) is None:
            continue
        if fields.get(form.metric_name) is not None:
            raise InputError(form.name, f"give only one of {form.metric_name} and {form.name}")
        try:
            converted[form.metric_name] = scaled(value, form.factor)
        except (TypeError, OverflowError):
            raise InputError(form.name, "must be a number of ordinary size, or a range or list of them") from None
    return converted


def scaled(value: Any, factor: float) -> Any:
    """Every length in a number, range or list, times a factor. Other text and truth values are left to be refused."""
    if isinstance(value, Mapping):
        return {key: each if key in NOT_SCALED else scaled(each, factor) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [scaled(each, factor) for each in value]
    if value is None or isinstance(value, bool):
        return value
    try:
        # Rounded, so that 1.25 in is exactly the 31.75 mm that another job holds.
        return float(f"{float(value) * factor:.14g}")
    except ValueError:
        return value


def as_typed(fault: Fault, data: Any, *, at: str = "") -> Fault:
    """A fault with its field in the unit in which `data` gives it. `at` is the field of `data` itself."""
    path = fault.field.split(".")
    for depth in range(len(at.split(".")) if at else 0, len(path)):
        step, form = path[depth], inch_form(path[depth])
        if isinstance(data, list) and step.isdecimal() and int(step) < len(data):
            data = data[int(step)]
        elif not isinstance(data, Mapping):
            break
        elif form and data.get(step) is None and data.get(form.name) is not None:
            return Fault(".".join([*path[:depth], form.name, *path[depth + 1 :]]), _for_inches(fault.message, form))
        else:
            data = data.get(step)
    return fault


def _for_inches(message: str, form: InchForm) -> str:
    if message.startswith("unknown"):
        return re.sub(r"\w+_um\b", lambda name: inch_name(name[0]) or name[0], message)
    lacks_unit = re.search(r"\d", message) and f" {form.metric_unit}" not in message
    return f"{message}; these figures are in {form.metric_unit}" if lacks_unit else message


@contextmanager
def faults_as_typed(job: Any) -> Iterator[None]:
    """Name the field of each fault that is raised within as the job does."""
    try:
        yield
    except InputError as error:
        raise type(error).of(as_typed(fault, job) for fault in error.faults) from None
