"""A file's preview: its options as a form, its unknown names, and its rows and faults in a page's words."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import quote

from api.web import facts
from api.web.forms import Form, Typed
from api.web.forms.values import as_text
from api.web.forms.wording import label_and_unit, label_with_unit
from twin.base.assets import ROLES
from twin.base.problems import Fault
from twin.present import figures
from twin.services.checks import checks
from twin.services.imports import imports
from twin.services.imports.mappings import IGNORE, USAGES, Meaning
from twin.services.imports.run import ImportOptions
from twin.services.records import entries
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop
from twin.services.shared.views import ImportPreview, UnmappedName

ROWS_SHOWN = 20
MOST_COLUMNS = 12
CHECKS_OFFERED = 100
HELPS = {
    "machine": "Unless the file's rows name it.",
    "tool": "Unless the file's rows name it.",
    "part": "For an inspection report.",
    "check": "The one that predicted the inspected piece.",
    "axis": "For axis runs. By default the feed axis.",
    "chain": "For a transmission error, such as index.",
    "measured_at": "For rows that have no time.",
}
# The readers speak of the command line's options. Each becomes a page's words, and may point at an input.
REWORDED = (
    (
        r"give --date-order dmy or --date-order mdy(?:, or ymd)?|use --date-order dmy",
        "choose the date order",
        "date_order",
    ),
    (r"with --decimal (\w+)", r"with a decimal \1", "decimal"),
    (r"give --machine, --tool, --part or --check", "choose a machine, tool, part or check", ""),
    (r"give --machine", "choose the machine", "machine"),
    (r"give --measured-at", "fill in “Measured at”", "measured_at"),
    (r"--measured-at", "“Measured at”", ""),
    (r"give --sheet", "fill in “Sheet”", "sheet"),
    (r"with --insist", "by ticking “Insist”", "insist"),
    (r"Give --deviation-unit", "Under “Deviation unit”, write", "deviation_unit"),
    (r"--sheet", "“Sheet”", ""),
    (r"with --encoding", "under “Encoding”", "encoding"),
    (r'map it as in ".*"\.$', "choose it beside the name.", ""),
)


def reworded(message: str) -> str:
    for pattern, words, _ in REWORDED:
        message = re.sub(pattern, words, message)
    return message


def placed(fault: Fault) -> Fault:
    """A fault, put beside the option that settles it, if there is one."""
    option = next((option for pattern, _, option in REWORDED if option and re.search(pattern, fault.message)), None)
    if option or fault.field in ImportOptions.model_fields:
        return Fault(option or fault.field, reworded(fault.message))
    return Fault("", reworded(str(fault)))


def grouped(faults: Iterable[Fault]) -> dict[str, list[str]]:
    """The places that have each fault."""
    places: dict[str, list[str]] = {}
    for fault in faults:
        places.setdefault(reworded(fault.message), []).append(fault.field.removeprefix("row "))
    return places


def options_form(shop: Shop, typed: Typed, suited: Collection[str] = imports.TARGETS) -> Form:
    """The form of an import's options, with the targets that suit the file and any that is already chosen."""
    leave_out = [name for name in imports.TARGETS if name not in suited and not typed.get(name)]
    offered: dict[str, dict[str, str]] = {
        role: {each.name: each.name for each in every(entries.page, shop, role)} for role in ROLES
    }
    offered["check"] = {
        str(each.id): f"{each.id}: {each.name or ', '.join(used.name for used in each.evidence.values())}"
        for each in checks.page(shop, limit=CHECKS_OFFERED).items
    }
    for name, choices in offered.items():
        if typed.get(name):
            choices.setdefault(typed[name], typed[name])
    offered["date_order"] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
    return Form(ImportOptions, {}, leave_out=[*leave_out, "map"], offered=offered, helps=HELPS)


@dataclass(frozen=True)
class Mapped:
    unknown: UnmappedName
    key: str
    """Ends the names of its inputs."""
    quantity: str
    unit: str
    remembered: Meaning | None = None

    @classmethod
    def of(cls, unknown: UnmappedName, typed: Typed, remembered: Meaning | None = None) -> "Mapped":
        key = quote(unknown.name, safe="")
        quantity = typed.get(f"map.{key}", "")
        # A choice that was made for another machine or tool no longer counts.
        quantity = quantity if quantity in (*unknown.choices, *USAGES, IGNORE) else ""
        if remembered and not quantity:
            return cls(unknown, key, remembered.quantity or IGNORE, remembered.unit or "", remembered)
        return cls(unknown, key, quantity, typed.get(f"unit.{key}", ""), remembered)

    @property
    def is_new(self) -> bool:
        """Whether a meaning is chosen that the import would not take unasked."""
        if not self.quantity:
            return False
        chosen, known = Meaning.of(self.meaning), self.remembered
        # No unit is asked for where the file has its own.
        return known is None or (chosen.quantity != known.quantity if self.unknown.unit else chosen != known)

    @staticmethod
    def label(quantity: str) -> str:
        return label_with_unit(quantity)

    @property
    def meaning(self) -> str:
        return f"{self.quantity}:{self.unit}" if self.unit else self.quantity


def table(preview: ImportPreview) -> tuple[list[str], list[list[str]]]:
    rows = [dict(facts.flattened(row)) for row in preview.rows[:ROWS_SHOWN]]
    columns = list(dict.fromkeys(name for row in rows for name in row if name != "unit"))[:MOST_COLUMNS]
    heads = [label_with_unit(name) for name in columns]
    unknown = {each.name for each in preview.unmapped}
    return heads, [[_cell(row, name, row.get("quantity") in unknown) for name in columns] for row in rows]


def _cell(row: dict[str, Any], name: str, is_foreign: bool) -> str:
    value = row.get(name)
    if isinstance(value, datetime):
        return figures.moment(value)
    if value is not None and name in ("value", "sd") and "quantity" in row:
        unit = row.get("unit", "") if is_foreign else label_and_unit(row["quantity"])[1]
        return facts.with_unit(as_text(value), unit)
    if name == "quantity" and value and not is_foreign:
        return label_and_unit(value)[0]
    return f"{value:.6g}" if isinstance(value, float) else as_text(value)[:200]
