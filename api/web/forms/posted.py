"""What a browser sends with a form."""

import errno
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.requests import ClientDisconnect
from starlette.types import Message

from twin.services.imports.imports import LARGEST_IMPORT_BYTES

# A machine with the most gears allowed has 1,200 errors of six inputs each.
MOST_INPUTS = 10_000
MOST_FILES = 100
# A file comes back from its preview in base 64, which is a third longer.
LARGEST_BODY_BYTES = LARGEST_IMPORT_BYTES * 3 // 2

Typed = Mapping[str, str]
"""The text of each input, by its name."""


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Submission:
    typed: Typed
    files: list[Upload]


async def _submission(request: Request) -> Submission:
    return await _read(request, most_files=2)


async def _submission_with_files(request: Request) -> Submission:
    return await _read(request, most_files=MOST_FILES)


async def _read(request: Request, *, most_files: int) -> Submission:
    received_bytes = 0

    async def receive() -> Message:
        nonlocal received_bytes
        message = await request.receive()
        received_bytes += len(message.get("body", b""))
        if received_bytes > LARGEST_BODY_BYTES:
            raise HTTPException(413, f"The file is larger than {LARGEST_IMPORT_BYTES // 1_000_000} MB; split it.")
        return message

    limited = Request(request.scope, receive)
    typed, files = {}, []
    try:
        async with limited.form(max_files=most_files, max_fields=MOST_INPUTS, max_part_size=LARGEST_BODY_BYTES) as form:
            for name, value in form.multi_items():
                if isinstance(value, str):
                    typed[name] = value
                elif value.filename:
                    files.append(Upload(value.filename, await value.read()))
    except ClientDisconnect:
        raise HTTPException(400, "The form was cut short.") from None
    except OSError as error:
        # A large upload passes through a temporary file.
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise HTTPException(503, "The server's disk is full, and nothing was stored.") from None
    return Submission(typed, files)


Posted = Annotated[Submission, Depends(_submission)]
PostedWithFiles = Annotated[Submission, Depends(_submission_with_files)]
