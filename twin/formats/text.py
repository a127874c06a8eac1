"""Bytes to text, as editors and spreadsheets save it."""

import codecs
import re
import unicodedata

from twin.base.problems import InputError

# UTF-32 first: its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has its accents singly or in pairs. Longer runs are another script, and a UTF-8 pair is a mixed file.
NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{3}|[\xc2-\xc5][\x80-\xbf]")
CODE_PAGE = re.compile(r"utf-(8|16|32)|ascii|cp\d|iso8859|mac-|koi8|gb|big5|shift_jis|euc_|tis-")


def decode(content: bytes, *, label: str, encoding: str | None = None, remedy: str = "save the file as UTF-8") -> str:
    """Decode by the byte-order mark, else `encoding`, else UTF-8, else Windows-1252 if the text looks Western.

    Line ends become a line feed, and accents join their letters.
    """
    if encoding is not None:
        _require_code_page(encoding)
    known = _marked_encoding(content) or encoding
    try:
        text = content.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        western = None if known else _as_western(content)
        if western is None:
            line = content.count(b"\n", 0, error.start) + 1
            trouble = f"is not valid {known}" if known else "is in an unknown encoding"
            raise InputError(label, f"line {line} {trouble}; {remedy}") from None
        text = western
    if "\0" in text:
        raise InputError(label, "is not a text file; save it as plain text in UTF-8")
    return unicodedata.normalize("NFC", text).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _require_code_page(encoding: str) -> None:
    """Refuse a codec that is no code page. Python also has escapes and compressors among them."""
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not CODE_PAGE.match(name):
        raise InputError("encoding", f"{encoding!r} is no code page; give one such as cp1250, cp1251 or shift_jis")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def _as_western(content: bytes) -> str | None:
    try:
        return None if NOT_WESTERN.search(content) else content.decode("cp1252")
    except UnicodeDecodeError:
        return None
