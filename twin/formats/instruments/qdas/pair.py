"""A Q-DAS description (.dfd) and its values (.dfx or .dfb), joined as a .dfq holds them."""

from pathlib import Path

from twin.base.problems import InputError
from twin.formats.tables.rows import LARGEST_BYTES, too_large
from twin.formats.text import decode

DESCRIPTION, VALUES = (".dfd",), (".dfx", ".dfb")


def with_partner(path: Path, content: bytes, *, encoding: str | None = None) -> bytes:
    """`content`, joined to the file of the same name beside it where it is half of a pair."""
    ending = path.suffix.lower()
    if ending not in DESCRIPTION + VALUES:
        return content
    wanted = VALUES if ending in DESCRIPTION else DESCRIPTION
    try:
        partners = sorted(
            each for each in path.parent.iterdir() if each.stem == path.stem and each.suffix.lower() in wanted
        )
        if len(partners) > 1:
            raise InputError(str(path), f"goes with both {partners[0].name} and {partners[1].name}; move one away")
        if not partners or not partners[0].is_file():
            return content
        if partners[0].stat().st_size > LARGEST_BYTES:
            raise too_large(str(partners[0]))
        halves = [(path, content), (partners[0], partners[0].read_bytes())]
    except OSError as error:
        raise InputError(str(error.filename or path), f"cannot be read: {error.strerror}") from None
    if ending in VALUES:
        halves.reverse()
    description, values = (decode(half, label=str(file), encoding=encoding) for file, half in halves)
    # The byte-order mark outranks a code page that was stated for the halves.
    return (description.removesuffix("\n") + "\n" + values).encode("utf-8-sig")
