"""Blocks: finished text, tables and pictures, which the terminal, the pages and the PDF draw as they are.

A block holds words and marks, such as a verdict's tone or a bar's length, and never a figure that is still to be
rounded. A medium chooses only the type, the colour and the layout.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from typing import TYPE_CHECKING, Literal

from twin.present.plain import plain_figures, plain_sentence
from twin.verdict.result import Verdict

if TYPE_CHECKING:
    from twin.present.charts.picture import Picture


class Form(Flag):
    """Where blocks are read. A block, a column, a row or a list's item names the forms that show it."""

    BRIEF = auto()
    """The terminal."""
    FULL = auto()
    """The terminal, with --full."""
    PAGE = auto()
    PREVIEW = auto()
    """Beside a form that is being filled in."""
    SHEET = auto()
    """The PDF."""
    TERMINAL = BRIEF | FULL
    ALL = BRIEF | FULL | PAGE | PREVIEW | SHEET


@dataclass(frozen=True)
class Shown:
    """Anything that some forms may leave out."""

    forms: Form = field(default=Form.ALL, kw_only=True)


@dataclass(frozen=True)
class Cell:
    """Words or a figure, with the marks that a medium may draw."""

    text: str
    unit: str = ""
    field: str = ""
    """The job's field that the text names. The terminal prints it instead, since its user edits the job file."""
    tone: Verdict | None = None
    emphasis: Literal["strong", "muted", "tag"] | None = None


@dataclass(frozen=True)
class Gauge:
    """A bar in a cell. Each span is a start and an end, in percent of the cell's width."""

    bar: tuple[float, float]
    spread: tuple[float, float] = (0, 0)
    track: tuple[float, float] = (0, 100)
    limits: Sequence[float] = ()
    tone: Verdict | None = None


@dataclass(frozen=True)
class Column(Shown):
    """A `remark` qualifies the column before it, and may share its cells. Only pages draw a `gauge` column."""

    title: str = ""
    kind: Literal["text", "label", "number", "remark", "gauge"] = "text"
    is_minor: bool = False
    """A phone leaves it out."""


@dataclass(frozen=True)
class Row(Shown):
    """One entry for each column of its table."""

    cells: Sequence[str | Cell | Gauge]


@dataclass(frozen=True)
class Table(Shown):
    """Rows under columns. It has no header if no column has a title."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    style: Literal["plain", "series", "list"] = "plain"
    """The tables of a `series` line up under one another. A narrow medium may print a `list` as a line a row."""


@dataclass(frozen=True)
class Text(Shown):
    """A paragraph. A `note` explains what stands above it, in small type."""

    text: str
    style: Literal["body", "note"] = "body"


@dataclass(frozen=True)
class Banner(Shown):
    """A verdict, with its reason, the tags that qualify it, and notes that explain those."""

    verdict: Verdict
    reason: str
    tags: Sequence[str] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Action:
    """What a reader can do about an item. A page draws it as a button."""

    kind: Literal["apply", "measure", "seek_advice"]
    target: str = ""
    """The number of the advice to apply, or the owner of the error to measure."""


@dataclass(frozen=True)
class Item(Shown):
    """An entry of a list."""

    text: str
    subject: Cell | None = None
    tags: Sequence[Cell] = ()
    outcome: tuple[str, str] | None = None
    """The start of a sentence, and the figure that ends it."""
    action: Action | None = None


@dataclass(frozen=True)
class Items(Shown):
    """A list of remarks, or of `steps` that the reader may take."""

    items: Sequence[Item]
    style: Literal["remarks", "steps"] = "remarks"


@dataclass(frozen=True)
class Notice(Shown):
    """Sentences that must not be overlooked."""

    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Group(Shown):
    """Named values under a title. The `main` group is the one that the others add to."""

    title: str
    pairs: Sequence[tuple[str, str]]
    note: str = ""
    is_main: bool = False


@dataclass(frozen=True)
class Facts(Shown):
    """Groups of named values, which a medium may set side by side."""

    groups: Sequence[Group]


@dataclass(frozen=True)
class Pictures(Shown):
    """Charts, each with its own title and caption. The terminal leaves them out."""

    title: str
    pictures: Sequence["Picture"]


@dataclass(frozen=True)
class Section(Shown):
    """Blocks under a heading. A page shows a folded one's blocks on request, and uses `key` as its anchor."""

    title: str
    blocks: Sequence["Block"]
    key: str = ""
    is_folded: bool = False


@dataclass(frozen=True)
class Beside(Shown):
    """Two runs of blocks: side by side where there is room, and else one after the other."""

    main: Sequence["Block"]
    side: Sequence["Block"]


Block = Table | Text | Banner | Items | Notice | Facts | Pictures | Section | Beside


def cell_of(entry: str | Cell | Gauge) -> Cell:
    """Any entry of a row as a cell. A gauge has no words."""
    return entry if isinstance(entry, Cell) else Cell(entry if isinstance(entry, str) else "")


def in_one_line(item: Item) -> str:
    """An item's text, tags and outcome, for a medium that has neither badges nor buttons."""
    tags = [f"({tag.text})" for tag in item.tags if tag.text not in item.text]
    return " ".join([item.text, *tags, *([" ".join(item.outcome) + "."] if item.outcome else [])])


def for_form(blocks: Iterable[Block], form: Form) -> list[Block]:
    """What one form shows of these blocks. A block that is left with no content is dropped."""
    return [kept for block in blocks if form in block.forms for kept in _reduced(_plain(block, form), form)]


def _plain(block: Block, form: Form) -> Block:
    """A block's own text without exponents, and without the names of fields, which only a terminal's user types."""
    sentence = plain_figures if form in Form.TERMINAL else plain_sentence
    match block:
        case Text():
            return replace(block, text=sentence(block.text))
        case Banner():
            return replace(block, reason=sentence(block.reason))
        case Notice():
            return replace(block, lines=[sentence(line) for line in block.lines])
        case Items():
            return replace(block, items=[replace(item, text=sentence(item.text)) for item in block.items])
        case Table():
            return replace(block, rows=[replace(row, cells=list(map(_plain_cell, row.cells))) for row in block.rows])
    return block


def _plain_cell(entry: str | Cell | Gauge) -> str | Cell | Gauge:
    if isinstance(entry, Cell):
        return replace(entry, text=plain_figures(entry.text))
    return plain_figures(entry) if isinstance(entry, str) else entry


def _reduced(block: Block, form: Form) -> Iterator[Block]:
    match block:
        case Section():
            if inner := for_form(block.blocks, form):
                yield replace(block, blocks=inner)
        case Beside():
            yield Beside(for_form(block.main, form), for_form(block.side, form))
        case Table():
            kept = [
                at
                for at, column in enumerate(block.columns)
                if form in column.forms and (column.kind != "gauge" or form in Form.PAGE | Form.PREVIEW)
            ]
            if rows := [Row([row.cells[at] for at in kept]) for row in block.rows if form in row.forms]:
                yield replace(block, columns=[block.columns[at] for at in kept], rows=rows)
        case Items():
            if items := [item for item in block.items if form in item.forms]:
                yield replace(block, items=items)
        case Facts():
            if groups := [group for group in block.groups if form in group.forms and group.pairs]:
                yield Facts(groups)
        case Notice(lines=[]) | Pictures(pictures=[]):
            pass
        case _:
            yield block
