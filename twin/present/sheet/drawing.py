"""Blocks drawn on A4 pages."""

import re
from collections.abc import Iterable

from twin.base.problems import InputError
from twin.present import blocks
from twin.present.charts.style import FAIL, MARGINAL, MUTED, PASS
from twin.present.figures import NOTHING, capital, with_unit
from twin.present.sheet.document import Cell, Document, Strong, room_mm

COLOURS = {"pass": PASS, "marginal": MARGINAL, "fail": FAIL, "unknown": MUTED}


def draw(document: Document, content: Iterable[blocks.Block], *, is_nested: bool = False) -> None:
    for block in content:
        match block:
            case blocks.Section():
                (document.subheading if is_nested else document.heading)(block.title)
                draw(document, block.blocks, is_nested=True)
            case blocks.Beside():
                draw(document, [*block.main, *block.side], is_nested=is_nested)
            case blocks.Banner():
                document.banner(in_words(block), COLOURS[block.verdict], [block.reason, *block.notes])
            case blocks.Text():
                (document.note if block.style == "note" else document.paragraph)(block.text)
            case blocks.Notice():
                document.heading(block.title)
                document.bullets(block.lines)
            case blocks.Items():
                document.bullets([_item(item) for item in block.items])
            case blocks.Table():
                _table(document, block)
            case blocks.Facts():
                _facts(document, block)
            case blocks.Pictures():
                _pictures(document, block)


def in_words(banner: blocks.Banner) -> str:
    """A verdict with its tags, such as "PASS (provisional)"."""
    return banner.verdict.upper() + (f" ({', '.join(banner.tags)})" if banner.tags else "")


def _item(item: blocks.Item) -> str:
    lead = f"{item.subject.text}: " if item.subject and item.subject.text else ""
    return lead + blocks.in_one_line(item)


def _table(document: Document, table: blocks.Table) -> None:
    titles = [column.title for column in table.columns]
    document.table(
        [[_cell(blocks.cell_of(entry)) for entry in row.cells] for row in table.rows],
        [len(titles), *[1] * (len(titles) - 1)] if table.style == "series" else None,
        header=titles if any(titles) else (),
        numbers=[at for at, column in enumerate(table.columns) if column.kind == "number"],
        labels=[at for at, column in enumerate(table.columns) if column.kind == "label"],
    )


def _cell(cell: blocks.Cell) -> Cell:
    text = _typeset(with_unit(cell.text, cell.unit))
    if cell.tone:
        return Strong(text, COLOURS[cell.tone])
    return Strong(text) if cell.emphasis == "strong" else text


def _typeset(text: str) -> str:
    """A figure gets a true minus sign, and a missing one a dash."""
    if text == NOTHING:
        return "–"
    return re.sub(r"(?<!\S)-(?=\d)", "−", text) if re.match(r"-?\d", text) else text


def _facts(document: Document, facts: blocks.Facts) -> None:
    for group in facts.groups:
        if not group.is_main:
            document.subheading(group.title)
        if group.note:
            document.note(group.note)
        document.pairs([(capital(name), _typeset(value)) for name, value in group.pairs])


def _pictures(document: Document, block: blocks.Pictures) -> None:
    document.heading(block.title, room_mm=room_mm(block.pictures[0]))
    for picture in block.pictures:
        try:
            document.picture(picture)
        except InputError as error:
            document.note(f"{picture.title} is not drawn, since today's model refuses the stored job: {error}")
