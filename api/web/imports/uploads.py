"""The uploaded file between its preview and its storing. It travels in the form, so the server keeps nothing."""

import base64
import zlib
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from api.web.forms import Typed
from api.web.forms.posted import Upload
from twin.base.problems import InputError
from twin.formats.instruments.qdas.pair import DESCRIPTION, VALUES, with_partner
from twin.services.imports.imports import LARGEST_IMPORT_BYTES


def packed(files: list[Upload]) -> dict[str, str]:
    """The files as the hidden inputs of a form."""
    hidden = {}
    for at, file in enumerate(files):
        hidden[f"_name.{at}"] = file.name
        hidden[f"_content.{at}"] = base64.urlsafe_b64encode(zlib.compress(file.content)).decode()
    return hidden


def unpacked(typed: Typed) -> list[Upload]:
    return [
        Upload(typed.get(f"_name.{at}", ""), _content(typed[f"_content.{at}"]))
        for at in range(2)
        if f"_content.{at}" in typed
    ]


def _content(text: str) -> bytes:
    reader = zlib.decompressobj()
    try:
        content = reader.decompress(base64.urlsafe_b64decode(text), LARGEST_IMPORT_BYTES + 1)
    except (ValueError, zlib.error):
        content = b""
    if not reader.eof:
        raise InputError("", "The file did not arrive whole. Choose it again.")
    return content


def require_usable(files: list[Upload]) -> None:
    if not files:
        raise InputError("", "Choose a file first.")
    if sum(len(file.content) for file in files) > LARGEST_IMPORT_BYTES:
        raise InputError("", f"The file is larger than {LARGEST_IMPORT_BYTES // 1_000_000} MB; split it.")
    endings = sorted(map(_ending, files), key=lambda ending: ending in VALUES)
    if len(files) > 1 and not (endings[0] in DESCRIPTION and endings[1] in VALUES):
        raise InputError("", "Choose one file at a time, or a Q-DAS .dfd file with its .dfx or .dfb.")


def joined(files: list[Upload], encoding: str | None) -> bytes:
    if len(files) == 1:
        return files[0].content
    with TemporaryDirectory() as folder:
        first, second = (Path(folder, "pair" + _ending(file)) for file in files)
        second.write_bytes(files[1].content)
        try:
            return with_partner(first, files[0].content, encoding=encoding)
        except InputError as error:
            raise InputError("", error.faults[0].message) from None


def _ending(file: Upload) -> str:
    return PurePath(file.name).suffix.lower()
