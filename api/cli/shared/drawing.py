"""Blocks drawn as text on the terminal."""

from collections.abc import Iterable, Iterator, Sequence

from api.cli.shared import output
from twin.present import blocks
from twin.present.figures import with_unit

INDENT = 2
FACTS_WIDTH = 48


def draw(content: Iterable[blocks.Block], *, indent: int = 0) -> None:
    for at, block in enumerate(content):
        match block:
            case blocks.Section():
                output.heading(block.title)
                draw(block.blocks, indent=INDENT)
            case blocks.Beside():
                draw([*block.main, *block.side], indent=indent)
            case blocks.Banner():
                output.verdict(block.verdict, block.reason)
                for note in block.notes:
                    output.paragraph(note, lead=" " * (len(block.verdict) + 2))
            case blocks.Text():
                if at and not indent:
                    output.line()
                output.paragraph(block.text, lead=" " * indent)
            case blocks.Notice():
                output.bullets(block.title, block.lines)
            case blocks.Items():
                for item in block.items:
                    lead = f"{item.subject.field or item.subject.text}: " if item.subject else ""
                    output.paragraph(lead + blocks.in_one_line(item), lead="  - ")
            case blocks.Table():
                if at:
                    output.line()
                _table(block, indent)
            case blocks.Facts():
                output.table([row for group in block.groups for row in _fact_rows(group)], indent=indent)
            case blocks.Pictures():
                pass


def _table(table: blocks.Table, indent: int) -> None:
    rows = [[blocks.cell_of(entry) for entry in row.cells] for row in table.rows]
    if table.style == "list":
        for first, *rest in ([with_unit(cell.field or cell.text, cell.unit) for cell in row] for row in rows):
            output.paragraph(f"{first}: {', '.join(filter(None, rest))}", lead="  - ")
        return
    header, texts = _with_units_apart([column.title for column in table.columns], rows)
    numbers = [at for at, column in enumerate(table.columns) if column.kind == "number"]
    output.table(texts, header=header if any(header) else (), numbers=numbers, indent=indent)


def _with_units_apart(titles: list[str], rows: list[list[blocks.Cell]]) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. To save width, a unit stands once for its row or for its column where it can."""
    texts = [[cell.field or cell.text for cell in row] for row in rows]
    by_row = [_units(row) for row in rows]
    by_column = [_units(column) for column in zip(*rows, strict=True)]
    if sum(map(bool, by_column)) > 1 and all(len(units) == 1 for units in by_row):
        row_units = ["".join(units) for units in by_row]
        usual = max(filter(None, row_units), key=row_units.count)
        for row, unit in zip(texts, row_units, strict=True):
            row[0] += "" if unit == usual else f", {unit or 'no unit'}"
        return [f"In {usual}", *titles[1:]], texts
    if all(len(units) <= 1 for units in by_column):
        return [", ".join([title, *units]) for title, units in zip(titles, by_column, strict=True)], texts
    return titles, [[with_unit(cell.field or cell.text, cell.unit) for cell in row] for row in rows]


def _units(cells: Iterable[blocks.Cell]) -> set[str]:
    return {cell.unit for cell in cells if cell.unit}


def _fact_rows(group: blocks.Group) -> Sequence[tuple[str, str]]:
    """The main group has a row for each value. Any other is run together beside its title."""
    if group.is_main:
        return group.pairs
    phrases = [f"{name}{':' * value[:1].isalpha()} {value}" for name, value in group.pairs]
    lines = _packed(filter(None, [group.note, *phrases]))
    return [("" if at else group.title.lower(), line) for at, line in enumerate(lines)]


def _packed(phrases: Iterable[str]) -> Iterator[str]:
    """Lines that break between phrases, so that a figure stays with its name and unit."""
    line = ""
    for phrase in phrases:
        if line and len(f"{line}, {phrase}") > FACTS_WIDTH:
            yield line
            line = ""
        line = f"{line}, {phrase}" if line else phrase
    yield line
