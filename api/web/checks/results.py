"""A result arranged for a page. It knows no process: everything comes from the result's own fields."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from api.cli.checks.report import LEAST_SHARE, critical, is_certain
from twin.base.assets import ROLES
from twin.errors.sizes import ErrorSize
from twin.present import figures
from twin.verdict.result import Characteristic, Contribution, Result

BAR_LENGTH = 100
LIMIT_AT = 70
MOST_CONTRIBUTIONS = 6
SHOWN_ELSEWHERE = ("chains", "meshing_mm", "map")


@dataclass(frozen=True)
class Row:
    name: str
    found: Characteristic

    @property
    def holds(self) -> str:
        return figures.chance(self.found.probability, certain=is_certain(self.found))

    @property
    def causes(self) -> list[Contribution]:
        return [cause for cause in self.found.contributions if cause.share >= LEAST_SHARE][:MOST_CONTRIBUTIONS]

    @property
    def limit(self) -> str:
        """A limit that the check worked out has more digits than a drawing would give it."""
        limit, unit = self.found.limit, self.found.unit
        if limit is None:
            return figures.NOTHING
        return f"{figures.limit(limit) if round(limit, 4) == limit else figures.amount(limit, unit)} {unit}"

    def shown(self, value: float | None) -> str:
        return figures.NOTHING if value is None else figures.scalar(value, self.found.unit)

    def reach(self, value: float | None) -> float:
        """Along a bar on which every limit stands at the same place."""
        if not value:
            return 0
        return round(min(LIMIT_AT * value / self.found.limit, BAR_LENGTH), 1) if self.found.limit else BAR_LENGTH


class Arranged:
    limit_at = LIMIT_AT

    def __init__(self, result: Result) -> None:
        self._result = result
        self.rows = [Row(name, found) for name, found in result.characteristics.items()]
        first = critical(result.characteristics)
        self.critical = [Row(name, result.characteristics[name]) for name in first]
        self.others = [row for row in self.rows if row.name not in first and row.causes]

    @property
    def limit_sources(self) -> dict[str, list[str]]:
        names_by_source = defaultdict(list)
        for row in self.rows:
            if row.found.limit_source:
                names_by_source[row.found.limit_source].append(figures.words(row.name))
        return names_by_source

    @property
    def errors(self) -> list[tuple[str, str, str, str]]:
        """Each one's source, size, basis and origin."""
        return [
            (
                source_name(error.source),
                f"{ErrorSize.model_validate(error.size)} {error.unit}",
                error.basis,
                ", ".join(filter(None, (figures.moment(error.measured_at) if error.measured_at else "", error.origin))),
            )
            for error in self._result.errors
        ]

    @property
    def groups(self) -> list[tuple[str, list[tuple[str, str]]]]:
        return list(figure_groups(self._result.details))


def figure_groups(
    table: Mapping[str, Any], title: str = "", group_unit: str = ""
) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """A table's own figures, and then those of each table within it. Outlines and maps are left to the pictures."""
    rows = []
    within: list[tuple[str, list[tuple[str, str]]]] = []
    for name, value in table.items():
        label, unit = _name_and_unit(name)
        if name in SHOWN_ELSEWHERE:
            continue
        if isinstance(value, Mapping):
            within += figure_groups(value, ", ".join(filter(None, (title, label))), unit or group_unit)
        elif isinstance(value, str):
            rows.append((label, value.replace("_", " ")))
        elif isinstance(value, int | float):
            rows.append((label, figures.scalar(value, unit or group_unit)))
        elif isinstance(value, list) and len(value) == 2 and all(isinstance(each, int | float) for each in value):
            rows.append((label, " and ".join(figures.scalar(each, unit or group_unit) for each in value)))
    if rows:
        yield title, rows
    yield from within


def _name_and_unit(name: str) -> tuple[str, str]:
    if name.endswith("_per_mm"):
        return figures.words(name.removesuffix("_per_mm")), "1/mm"
    return figures.name_and_unit(name)


def source_name(field: str) -> str:
    """`tool.errors.edge_form_um` is "edge form (tool)"."""
    owner = field.partition(".")[0]
    if owner not in (*ROLES, "setup") or owner == field:
        return field.replace("_", " ").replace(".", " ")
    return f"{figures.words(field)} ({owner})"


def setup_figures(setup: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A job's `setup`, with all the digits that were given."""
    rows = []
    for name, value in setup.items():
        label, unit = figures.name_and_unit(name)
        if name == "errors":
            for source, size in value.items():
                label, unit = figures.name_and_unit(source)
                rows.append((label, f"{ErrorSize.model_validate(size)} {unit}"))
        elif isinstance(value, Mapping):
            rows += [(f"{label}, {slot}", ", ".join(map(str, gears))) for slot, gears in value.items()]
        elif isinstance(value, bool | str):
            rows.append((label, figures.scalar(value)))
        # A safety factor says nothing without its force.
        elif name != "feed_safety_factor" or "feed_force_n" in setup:
            rows.append((label, f"{figures.limit(value)} {unit}"))
    return rows
