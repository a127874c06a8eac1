"""The sheet's fonts, and any text made fit for them."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"
# These would print in the wrong order, as nothing, or as another letter once copied.
RIGHT_TO_LEFT = ("R", "AL")
INVISIBLE = ("Cc", "Cf", "Cs", "Co")
LAST_PLAIN_CODE = 0xFFFF


@cache
def load_fonts() -> frozenset[int]:
    """Register both weights, and give the characters that both have."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def printable(text: str) -> str:
    """The text with accents composed, and each character that cannot be printed written as its code."""
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def has_codes(text: str) -> bool:
    return not all(map(_prints, unicodedata.normalize("NFC", text)))


def markup(text: str) -> str:
    """The text escaped for a reportlab paragraph. A number keeps its unit on its line."""
    joined = re.sub(r"(?<=\d) (?=%|µm|mm\b)", "\xa0", printable(text.strip()))
    return "<br/>".join(escape(line) for line in joined.splitlines())


def fitted(text: str, size_pt: float, width_pt: float) -> str:
    """One line, cut short with an ellipsis if it must be."""
    whole = line = " ".join(printable(text).split())
    while whole and pdfmetrics.stringWidth(line, REGULAR, size_pt) > width_pt:
        whole = whole[:-1]
        line = whole + "…"
    return line


def _letter(letter: str) -> str:
    return letter if _prints(letter) else f"[U+{ord(letter):04X}]"


def _prints(letter: str) -> bool:
    return letter.isspace() or (
        ord(letter) <= LAST_PLAIN_CODE
        and ord(letter) in load_fonts()
        and unicodedata.category(letter) not in INVISIBLE
        and unicodedata.bidirectional(letter) not in RIGHT_TO_LEFT
    )
