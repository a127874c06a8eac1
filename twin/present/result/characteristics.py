"""Each characteristic against its limit, and the error sources that make it up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from twin.present import figures
from twin.present.blocks import Block, Cell, Column, Form, Gauge, Row, Section, Table, Text
from twin.present.figures import NOTHING, amount, capital, chance, share, source_name, words
from twin.verdict.phrases import criticality
from twin.verdict.result import Characteristic, Contribution, Result

LIMIT_AT_PERCENT = 70
MARK_PERCENT = 1.5
MOST_CRITICAL = 3
FEWEST_ON_SHEET = 2
MOST_CAUSES = 6
LEAST_SHARE = 0.01
SHORT_FORMS = Form.BRIEF | Form.PREVIEW

COLUMNS = (
    Column("Characteristic"),
    Column("Limit", "number"),
    Column("Expected", "number"),
    Column("95 %", "number", is_minor=True, forms=~Form.PREVIEW),
    Column("Worst", "number", is_minor=True, forms=~Form.PREVIEW),
    Column(kind="gauge", is_minor=True),
    Column("Holds", "number", is_minor=True, forms=~Form.PREVIEW),
    Column("Verdict"),
    Column("Main cause", forms=Form.TERMINAL),
)
FIXED_COLUMNS = (
    Column("The same on every part"),
    Column("Limit", "number"),
    Column("Value", "number"),
    Column("Verdict"),
)
GAUGE_NOTE = "The dark bar is the expected value, the light one what 95 % of parts stay within, and the line the limit."
COLUMNS_NOTE = (
    "Expected is the mean, on the worst flank. 95 % of parts stay within the next figure. "
    "Worst is every source at its extreme."
)
CAUSES_NOTE = "Alone is the mean if only that source acted. The share is of the sum of mean squares."


def characteristics(result: Result) -> Section:
    """A row for each characteristic, and where the limits come from."""
    blocks: list[Block] = []
    if result.characteristics:
        needed = f"A pass needs all limits to hold together with {100 * result.pass_probability:g} %."
        unlimited = _without_limits(result)
        listed = result.characteristics.items()
        scattered = [_row(name, found, name in unlimited) for name, found in listed if found.scatters]
        fixed = [_fixed_row(name, found, name in unlimited) for name, found in listed if not found.scatters]
        notes = [
            Text(GAUGE_NOTE, "note", forms=Form.PAGE | Form.PREVIEW),
            Text(COLUMNS_NOTE, "note", forms=Form.SHEET),
        ]
        blocks = [
            Table(COLUMNS, scattered),
            *(notes if scattered else []),
            Table(FIXED_COLUMNS, fixed),
            *_in_one_line(unlimited),
            *_limit_sources(result.characteristics),
            Text(needed, "note", forms=Form.FULL | Form.PAGE | Form.SHEET),
        ]
    return Section("Characteristics", blocks, key="characteristics")


def _without_limits(result: Result) -> dict[str, Characteristic]:
    """Those that a short form can leave out of its table, because most others have a limit."""
    unlimited = {name: found for name, found in result.characteristics.items() if found.limit_source is None}
    return unlimited if 2 * len(unlimited) < len(result.characteristics) else {}


def _in_one_line(unlimited: Mapping[str, Characteristic]) -> list[Text]:
    listed = (f"{words(name)} {figures.scalar(found.expected, found.unit)}" for name, found in unlimited.items())
    return [Text(f"Expected, with no limit: {', '.join(listed)}.", "note", forms=SHORT_FORMS)] if unlimited else []


def _row(name: str, found: Characteristic, is_minor: bool) -> Row:
    return Row(
        [
            capital(words(name)),
            _limit(found),
            figure(found.expected, found.unit),
            _spread(found),
            replace(figure(found.worst_case, found.unit), emphasis="muted"),
            gauge(found) or "",
            chance(found.probability, certain=_is_certain(found)),
            _verdict(found),
            words(found.contributions[0].source) if found.contributions else NOTHING,
        ],
        forms=~SHORT_FORMS if is_minor else Form.ALL,
    )


def _fixed_row(name: str, found: Characteristic, is_minor: bool) -> Row:
    cells: list[str | Cell] = [capital(words(name)), _limit(found), figure(found.expected, found.unit), _verdict(found)]
    return Row(cells, forms=~SHORT_FORMS if is_minor else Form.ALL)


def _verdict(found: Characteristic) -> Cell:
    if found.verdict:
        return Cell(found.verdict, tone=found.verdict)
    return Cell("not judged" if found.limit_source else "no limit", emphasis="muted")


def figure(value: float | None, unit: str) -> Cell:
    return Cell(NOTHING) if value is None else Cell(amount(value, unit), unit)


def _spread(found: Characteristic) -> Cell:
    """What 95 % of parts stay within, on the side of the nearer limit."""
    low, high, lower, upper = found.p05, found.p95, found.lower_limit, found.limit
    if low is None or high is None or lower is None:
        return figure(high, found.unit)
    return figure(low if upper is None or low - lower < upper - high else high, found.unit)


def _limit(found: Characteristic) -> Cell:
    """A drawing's limit keeps all its digits. One that the check worked out is rounded like any figure."""
    shown = [
        figures.limit(value) if round(value, 3) == value else amount(value, found.unit)
        for value in (found.lower_limit, found.limit)
        if value is not None
    ]
    if not shown:
        return Cell(NOTHING)
    before = "≥ " if found.limit is None else "≈ " if found.limit_is_estimate else ""
    return Cell(before + " to ".join(shown), found.unit)


def gauge(found: Characteristic) -> Gauge | None:
    """The expected value and the spread of 95 % of parts, on a scale that puts every limit at the same place."""
    if found.probability is None or found.p95 is None:
        return None
    if found.lower_limit is not None:
        return _gauge_with_lower_limit(found, found.lower_limit)

    def reach(value: float | None) -> float:
        if not value:
            return 0
        return round(min(LIMIT_AT_PERCENT * value / found.limit, 100), 1) if found.limit else 100

    return Gauge(
        bar=(0, reach(found.expected)),
        spread=(0, reach(found.p95)),
        track=(0, LIMIT_AT_PERCENT),
        limits=[LIMIT_AT_PERCENT],
        tone=found.verdict,
    )


def _gauge_with_lower_limit(found: Characteristic, lower: float) -> Gauge:
    """A mark at the expected value, within the band that is allowed."""
    expected, first = found.expected or 0, 100 - LIMIT_AT_PERCENT
    width = max(abs(lower), abs(expected - lower)) if found.limit is None else found.limit - lower

    def place(value: float | None, beyond: float = 0) -> float:
        percent = first + (LIMIT_AT_PERCENT - first) * ((expected if value is None else value) - lower) / (width or 1)
        return round(min(max(percent, MARK_PERCENT), 100 - MARK_PERCENT) + beyond, 1)

    return Gauge(
        bar=(place(expected, -MARK_PERCENT), place(expected, MARK_PERCENT)),
        spread=(place(found.p05), place(found.p95)),
        track=(first, 100 if found.limit is None else LIMIT_AT_PERCENT),
        limits=[first] if found.limit is None else [first, LIMIT_AT_PERCENT],
        tone=found.verdict,
    )


def _is_certain(found: Characteristic) -> bool:
    """Whether even the worst case holds, or a miss has no scatter at all."""
    if (worst := found.worst_case) is None or found.probability is None:
        return False
    if not found.probability:
        return worst == found.expected
    return (found.limit is None or worst <= found.limit) and (found.lower_limit is None or worst >= found.lower_limit)


def _limit_sources(found: Mapping[str, Characteristic]) -> Iterator[Text]:
    names_by_source = defaultdict(list)
    for name, each in found.items():
        if each.limit_source:
            names_by_source[each.limit_source].append(words(name))
    for source, names in names_by_source.items():
        # The terminal keeps the reason for a shape's limit until that limit is missed.
        is_minor = all(
            not each.scatters and each.verdict == "pass" for each in found.values() if each.limit_source == source
        )
        forms = ~SHORT_FORMS if is_minor else ~Form.PREVIEW
        yield Text(f"Limit of {', '.join(names)}: {source}.", "note", forms=forms)


def contributions(result: Result) -> Section:
    """The causes of the characteristics that do not pass, or else of the one nearest its limit. The rest are folded."""
    found = {name: each for name, each in result.characteristics.items() if each.scatters}
    judged = [name for name, each in found.items() if each.probability is not None and each.contributions]
    ranked = sorted(judged, key=lambda name: criticality(found[name]), reverse=True)
    missed = [name for name in ranked if found[name].verdict != "pass"]
    critical = missed[:MOST_CRITICAL] or ranked[:1]
    # Paper cannot be unfolded, so the sheet explains more of them.
    printed = ranked[: max(FEWEST_ON_SHEET, len(missed))]
    first = [_causes(name, found[name], Form.ALL if name in critical else Form.SHEET) for name in printed]
    others = [_causes(name, each, Form.FULL | Form.PAGE) for name, each in found.items() if name not in critical]
    blocks: list[Block] = [*first, Section("The other characteristics", others, is_folded=True)] if first else [*others]
    if first:
        blocks.append(Text(CAUSES_NOTE, "note", forms=Form.SHEET))
    return Section("Contributions", blocks, key="contributions")


def _causes(name: str, found: Characteristic, forms: Form) -> Table:
    columns = (
        Column(f"What makes up {words(name)}"),
        Column("Basis", "remark"),
        Column("Alone", "number"),
        Column("Share", "number"),
        Column(kind="gauge"),
    )
    rows = [_cause(cause, found.unit, rank) for rank, cause in enumerate(found.contributions)]
    return Table(columns, rows, "series", forms=forms)


def _basis(cause: Contribution) -> str:
    others = " and ".join(map(source_name, cause.inseparable_from))
    return f"{cause.basis} only together with {others}" if others else cause.basis


def _cause(cause: Contribution, unit: str, rank: int) -> Row:
    return Row(
        [
            Cell(capital(source_name(cause.source)), field=cause.source),
            Cell(_basis(cause), emphasis="tag" if cause.basis == "assumed" else None),
            figure(cause.alone, unit),
            share(cause.share),
            Gauge(bar=(0, round(100 * cause.share, 1))),
        ],
        forms=Form.ALL if rank < MOST_CAUSES and cause.share >= LEAST_SHARE else Form.FULL,
    )
