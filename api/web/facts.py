"""An asset's stored fields, as a person reads them."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from api.web.forms import Form
from api.web.forms.values import as_text
from api.web.forms.wording import label_and_unit, limit_units
from twin.base import settings
from twin.base.assets import Role
from twin.base.models import join_fields
from twin.errors.sizes import ErrorSize
from twin.present import figures
from twin.processes.registry import kinds
from twin.services.shared.times import now
from twin.services.shared.views import Entry

Data = Mapping[str, Any]

MOST_LISTED_NUMBERS = 400
MOST_IN_BRIEF = 3
NOT_FACTS = ("kind", "name", "description", "errors")
IN_BRIEF = (
    "teeth", "normal_module_mm", "axial_module_mm", "mean_normal_module_mm", "normal_diametral_pitch",
    "outer_transverse_module_mm", "outer_diametral_pitch", "axial_diametral_pitch", "threads_per_inch", "starts",
    "face_width_mm", "rollers", "diameter_mm", "accuracy_class", "index_wheel_teeth", "max_diameter_mm",
    "leadscrew_pitch_mm",
)  # fmt: skip


def with_unit(text: str, unit: str) -> str:
    return text + (unit if unit in ("", "°") else f"\xa0{unit}")


def unit_of(key: str) -> str:
    return label_and_unit(key)[1]


def facts(role: Role, data: Data) -> list[tuple[str, list[tuple[str, str]]]]:
    """The fields that a form shows, under their groups' titles, with all the digits that were given."""
    form = Form(kinds(role)[data["kind"]], data, leave_out=NOT_FACTS).filled()
    titled, groups = [], deque([("", form.root)])
    while groups:
        title, group = groups.popleft()
        given = [each for each in group.inputs if each.text and (each.default is not False or each.text != "no")]
        rows = [(each.label, with_unit(_shortened(each.text), each.unit)) for each in given]
        if rows and (group.key != "change_gears" or data["change_gears"]["stock"]):
            titled.append((title, rows))
        groups += [(f"{title}, {inner.label.lower()}" if title else inner.label, inner) for inner in group.groups]
    return titled


def _shortened(text: str) -> str:
    count = len(text.split())
    return f"{count:,} figures in" if count > MOST_LISTED_NUMBERS else text.replace("\n", "; ")


def in_brief(entry: Entry) -> str:
    data, shown = entry.data, []
    for key in [key for key in IN_BRIEF if key in data][:MOST_IN_BRIEF]:
        label, unit = label_and_unit(key)
        shown.append(f"{label.lower()} {with_unit(as_text(data[key]), unit)}")
    if gears := data.get("gears"):
        shown.append(f"{len(gears)} gears")
    tolerance = data.get("tolerance", {})
    if "standard" in tolerance:
        name, declared = tolerance["standard"], getattr(kinds("part").get(data.get("kind", "")), "STANDARDS", ())
        standard = next((each for each in declared if each.is_called(name)), None)
        shown.append(standard.title_of(tolerance["class"]) if standard else f"{name} class {tolerance['class']}")
    elif tolerance.get("limits"):
        shown.append("limits from the drawing")
    return " · ".join(shown)


def flattened(data: Data, at: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from flattened(value, join_fields(at, key))
        else:
            yield join_fields(at, key), value


def differences(before: Data, after: Data) -> dict[str, tuple[str, str]]:
    """The old and the new text of each field that differs, by its dotted path."""
    old, new = dict(flattened(before)), dict(flattened(after))
    return {
        path: (as_text(old.get(path)), as_text(new.get(path))) for path in old | new if old.get(path) != new.get(path)
    }


def changes(before: Entry | None, after: Entry) -> list[str]:
    """What a revision changed, a line for each field."""
    if before is None:
        return ["Registered"]
    lines = ["Retired" if after.retired else "Reinstated"] if before.retired != after.retired else []
    for path, texts in differences(before.data, after.data).items():
        old, new = (value_text(path, text) for text in texts)
        lines.append(f"{field_words(path)}: {old} → {new}")
    return lines


def field_words(path: str) -> str:
    return ", ".join(map(figures.words, path.split(".")))


def value_text(path: str, text: str, *, longest: int = 40) -> str:
    """A field's text with its unit."""
    unit = next((unit for _, unit in map(figures.name_and_unit, reversed(path.split("."))) if unit), "")
    unit = limit_units().get(path.removeprefix("tolerance.limits."), unit)
    unit = "" if path.endswith(("measured_at", "origin", "distribution")) else unit
    return with_unit(text if len(text) <= longest else f"{text[:longest]}…", unit) if text else "none"


def size(error: ErrorSize, unit: str) -> str:
    if error.value is None:
        return with_unit(f"{figures.amount(error.min, unit)} to {figures.amount(error.max, unit)}", unit)
    return measured(error.value, error.sd, unit)


def measured(value: float, sd: float | None, unit: str) -> str:
    """A value ± its standard deviation, both to the sd's first digit, or its second if the first is below 3."""
    if not sd:
        return with_unit(figures.amount(value, unit), unit)
    decimals = min(max(-math.floor(math.log10(sd / 3)), 0), 4)
    return with_unit(f"{value:z.{decimals}f} ± {sd:.{decimals}f}", unit)


def reading(value: float, sd: float | None, unit: str) -> str:
    """A stored measurement, with the digits that it was given."""
    return with_unit(" ± ".join(map(figures.as_typed, (value, sd) if sd else (value,))), unit)


def age(moment: datetime) -> str:
    zone = settings.timezone()
    days = (now().astimezone(zone).date() - moment.astimezone(zone).date()).days
    return "today" if days <= 0 else "yesterday" if days == 1 else f"{days:,} days ago"
