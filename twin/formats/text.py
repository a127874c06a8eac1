"""Bytes to text, as editors and spreadsheets save it."""

import codecs
import re

from twin.problems import InputError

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


def decode(content: bytes, *, label: str) -> str:
    """Go by the byte-order mark, else UTF-8, else Windows-1252 where the text looks Western.

    Line ends become a line feed.
    """
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        western = None if encoding else _as_western(content)
        if western is None:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(label, f"line {line} is in an unknown encoding; save the file as UTF-8") from None
        text = western
    if "\0" in text:
        raise InputError(label, "is not a text file; save it as plain text in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
