"""Writing the file that --output names."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from twin.base.problems import InputError

Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


def save(file: str, chunks: Iterable[bytes], *, overwrite: bool) -> None:
    """A write that fails leaves no half file, and the old one whole."""
    try:
        target = Path(file).resolve() if overwrite else Path(file)
        if target.exists() and not target.is_file():
            raise InputError("--output", f"{file} is not a plain file")
        draft = target.with_name(f".twin-{os.getpid()}.part") if overwrite else target
        stream = draft.open("xb")
        try:
            with stream:
                stream.writelines(chunks)
            if overwrite:
                draft.replace(target)
        except BaseException:
            draft.unlink()
            raise
    except FileExistsError:
        raise InputError("--output", f"{file} exists; add --overwrite to replace it") from None
    except OSError as error:
        raise InputError("--output", f"{file} cannot be written: {error.strerror}") from None
