"""A4 pages of headings, paragraphs, tables and pictures. It takes plain text only, never markup."""

import io
import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from twin.present.charts.picture import WIDTH_IN, Picture
from twin.present.charts.style import ACCENT, GRID, INK, METAL, MUTED
from twin.present.sheet.lettering import BOLD, REGULAR, fitted, has_codes, load_fonts, markup, printable

MARGIN_PT = 17 * mm
WIDTH_PT = A4[0] - 2 * MARGIN_PT
HEIGHT_PT = A4[1] - 2 * MARGIN_PT
PICTURE_WIDTH_PT = 0.92 * WIDTH_PT
FOOTER_SIZE_PT = 7
CODES_NOTE = (
    "A character that this sheet cannot print is written as its Unicode number, in square brackets after U+. "
    "The name itself is unchanged."
)

BODY = ParagraphStyle(
    "body", fontName=REGULAR, bulletFontName=REGULAR, fontSize=8.5, leading=12, textColor=HexColor(INK)
)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=16, leading=21, spaceAfter=5)
HEADING = ParagraphStyle(
    "heading", BODY, fontName=BOLD, fontSize=11, leading=14, textColor=HexColor(ACCENT), spaceAfter=4
)
SUBHEADING = ParagraphStyle("subheading", BODY, fontName=BOLD, spaceAfter=2)
NOTE = ParagraphStyle("note", BODY, fontSize=7.5, leading=10, textColor=HexColor(MUTED), spaceBefore=3, spaceAfter=3)
BULLET = ParagraphStyle("bullet", BODY, leftIndent=10, spaceAfter=2.5)
CELL = ParagraphStyle("cell", BODY, fontSize=7.8, leading=10)

# Text encoding only makes the pictures a quarter larger, and is slow.
rl_config.useA85 = 0
# reportlab's fonts belong to the whole process.
_typesetting = threading.Lock()


@dataclass(frozen=True)
class Strong:
    """A cell in bold."""

    text: str
    colour: str = INK


Cell = str | Strong


def room_mm(picture: Picture) -> float:
    """The height that a page needs for a heading and this picture, with its title and caption."""
    return _height_pt(picture) / mm + 28


def _height_pt(picture: Picture) -> float:
    return min(PICTURE_WIDTH_PT * picture.height_in / WIDTH_IN, 0.85 * HEIGHT_PT)


def _fitting_widths_pt(lines: Sequence[Sequence[Cell]]) -> list[float]:
    """Each column's longest text. Where they do not all fit, the widest columns give way and wrap."""
    widths = [10 + max(map(_width_pt, column)) for column in zip(*lines, strict=True)]
    room_pt = WIDTH_PT
    for done, at in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[at] = min(widths[at], room_pt / (len(widths) - done))
        room_pt -= widths[at]
    return widths


def _width_pt(cell: Cell) -> float:
    text, font = (cell.text, BOLD) if isinstance(cell, Strong) else (cell, REGULAR)
    return float(stringWidth(printable(text), font, CELL.fontSize))


class Document:
    """A PDF that is filled from top to bottom."""

    def __init__(self) -> None:
        with _typesetting:
            load_fonts()
        self._story: list[Flowable] = []
        self._has_codes = False

    def title(self, kind: str, name: str) -> None:
        self._story += [self._text(kind, NOTE), self._text(name, TITLE)]

    def heading(self, text: str, *, room_mm: float = 36) -> None:
        """A heading, which starts a new page where less than `room_mm` is left."""
        self._story += [CondPageBreak(room_mm * mm), Spacer(0, 12), self._text(text, HEADING)]

    def subheading(self, text: str) -> None:
        self._story += [CondPageBreak(20 * mm), Spacer(0, 6), self._text(text, SUBHEADING)]

    def paragraph(self, text: str) -> None:
        self._story += [self._text(text, BODY), Spacer(0, 3)]

    def note(self, text: str) -> None:
        self._story.append(self._text(text, NOTE))

    def bullets(self, items: Sequence[str]) -> None:
        self._story += [self._text(item, BULLET, bullet="•") for item in items]

    def banner(self, word: str, colour: str, lines: Sequence[str]) -> None:
        look = ParagraphStyle("word", TITLE, fontSize=12, leading=16, textColor=HexColor(colour), alignment=TA_CENTER)
        beside = ParagraphStyle("beside", BODY, fontSize=9.5, leading=13)
        style: list[Any] = [
            ("BOX", (0, 0), (-1, -1), 1.4, colour),
            ("LINEAFTER", (0, 0), (0, 0), 0.5, colour),
            ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
            *((f"{side}PADDING", (0, 0), (-1, -1), 8) for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")),
        ]
        cells = [[self._text(word, look), self._text("\n".join(lines), beside)]]
        self._story += [Spacer(0, 10), Table(cells, [0.23 * WIDTH_PT, 0.77 * WIDTH_PT], style=style)]

    def table(
        self,
        rows: Sequence[Sequence[Cell]],
        widths: Sequence[float] | None = None,
        *,
        header: Sequence[str] = (),
        numbers: Collection[int] = (),
        labels: Collection[int] = (),
    ) -> None:
        """Columns in `numbers` are set flush right, and those in `labels` in grey.

        `widths` are in proportion. Without them, each column is as wide as its text needs.
        """
        lines = [[Strong(name) for name in header], *rows] if header else rows
        widths = widths or _fitting_widths_pt(lines)
        right = ParagraphStyle("number", CELL, alignment=TA_RIGHT)
        grey = ParagraphStyle("label", CELL, textColor=HexColor(MUTED))
        looks = [right if at in numbers else grey if at in labels else CELL for at in range(len(widths))]
        cells = [[self._cell(cell, look) for cell, look in zip(line, looks, strict=True)] for line in lines]
        style: list[Any] = [
            ("FONTNAME", (0, 0), (-1, -1), REGULAR),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, GRID),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            *((f"{side}PADDING", (0, 0), (-1, -1), 4) for side in ("LEFT", "RIGHT")),
            *[("BACKGROUND", (0, 0), (-1, 0), METAL)] * bool(header),
        ]
        widths_pt = [WIDTH_PT * width / sum(widths) for width in widths]
        # Only a row that is taller than a page is broken, since its parts are each at least this high.
        self._story.append(Table(cells, widths_pt, style=style, repeatRows=int(bool(header)), splitInRow=60))

    def pairs(self, named: Sequence[tuple[str, str]]) -> None:
        """Named values two abreast, reading down the left and then down the right."""
        half = (len(named) + 1) // 2
        rows = [(*left, *right) for left, right in zip(named[:half], [*named[half:], ("", "")], strict=False)]
        if rows:
            self.table(rows, (11, 9, 11, 9), labels=(0, 2))

    def picture(self, picture: Picture) -> None:
        height_pt = _height_pt(picture)
        image = Image(io.BytesIO(picture.png()), height_pt * WIDTH_IN / picture.height_in, height_pt)
        parts = [self._text(picture.title, SUBHEADING), self._text(picture.caption, NOTE), image]
        self._story.append(KeepTogether([Spacer(0, 6), *parts]))

    def pdf(self, *, title: str, footer: str, stamp: str) -> bytes:
        """The finished file. Each page's foot has `footer`, shortened if need be, `stamp` and the page's number."""
        if self._has_codes:
            self._story += [Spacer(0, 8), self._text(CODES_NOTE, NOTE)]
        stream = io.BytesIO()
        frame = Frame(MARGIN_PT, MARGIN_PT, WIDTH_PT, HEIGHT_PT, 0, 0, 0, 0)
        template = BaseDocTemplate(
            stream,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame])],
            title=title,
            author="",
            subject="",
            creator="Machine Twin",
            lang="en",
            initialFontName=REGULAR,
        )
        with _typesetting:
            template.build(self._story, canvasmaker=partial(_NumberedCanvas, footer, stamp))
        return stream.getvalue()

    def _cell(self, cell: Cell, look: ParagraphStyle) -> Paragraph:
        if isinstance(cell, Strong):
            return self._text(cell.text, ParagraphStyle("strong", look, fontName=BOLD, textColor=HexColor(cell.colour)))
        return self._text(cell, look)

    def _text(self, text: str, look: ParagraphStyle, bullet: str | None = None) -> Paragraph:
        self._has_codes |= has_codes(text)
        return Paragraph(markup(text), look, bullet)


class _NumberedCanvas(Canvas):
    """Each page refers to its foot as a form, which is drawn once the number of pages is known."""

    def __init__(self, footer: str, stamp: str, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._footer, self._stamp = footer, stamp

    def showPage(self) -> None:  # noqa: N802
        self.doForm(f"foot{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"foot{page}")
            self._foot(f"{self._stamp} · Page {page} of {pages}")
            self.endForm()
        super().save()

    def _foot(self, right: str) -> None:
        self.setStrokeColor(GRID)
        self.line(MARGIN_PT, 13.5 * mm, MARGIN_PT + WIDTH_PT, 13.5 * mm)
        self.setFont(REGULAR, FOOTER_SIZE_PT)
        self.setFillColor(MUTED)
        room_pt = WIDTH_PT - self.stringWidth(right) - 8 * mm
        self.drawString(MARGIN_PT, 10 * mm, fitted(self._footer, FOOTER_SIZE_PT, room_pt))
        self.drawRightString(MARGIN_PT + WIDTH_PT, 10 * mm, right)
