"""What handlers take from a request. Bodies stay plain data: the services validate them, as they do files."""

from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from twin.base.problems import InputError
from twin.formats.job_file import LARGEST_FILE_BYTES, checked_and_tidied, parse_fields
from twin.formats.reading import LARGEST_BYTES
from twin.formats.text import decode
from twin.services.shared.paging import DEFAULT_LIMIT, LARGEST_LIMIT
from twin.services.shared.shop import Shop

JSON, TOML = "application/json", "application/toml"


class Parameters(BaseModel):
    """A query string. A mistyped filter is refused, since ignoring it would answer another question."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Paging(Parameters):
    cursor: str | None = None
    """The `next` of the page before."""
    limit: int = Field(DEFAULT_LIMIT, ge=1, le=LARGEST_LIMIT)


class AsOf(Parameters):
    as_of: str | None = None
    """A past time, or a date for the end of that day. Without a zone, the shop's local time."""


async def _shop(request: Request) -> Shop:
    return request.app.state.shop


async def _fields(request: Request) -> dict[str, Any]:
    content = await limited_body(request, LARGEST_FILE_BYTES)
    if not content:
        return {}
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type not in (JSON, TOML):
        raise HTTPException(415, f"the header Content-Type must be {JSON} or {TOML}")
    return await run_in_threadpool(_parse, content, media_type)


async def _file(request: Request) -> bytes:
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "send the file itself as the body, not a form; with curl, use --data-binary @FILE")
    return await limited_body(request, LARGEST_BYTES)


async def limited_body(request: Request, largest_bytes: int) -> bytes:
    too_large = HTTPException(413, f"the body is larger than {largest_bytes / 1e6:g} MB")
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and float(stated) > largest_bytes:
        raise too_large
    content = bytearray()
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > largest_bytes:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "the body was cut short") from None
    return bytes(content)


def _parse(content: bytes, media_type: str) -> dict[str, Any]:
    try:
        if media_type == JSON and not decode(content, label="body").lstrip().startswith("{"):
            raise InputError("body", "must be a JSON object")
        fields = parse_fields(content, label="body")
    except InputError as error:
        raise HTTPException(400, str(error)) from None
    return checked_and_tidied(fields)


OpenShop = Annotated[Shop, Depends(_shop)]
Fields = Annotated[dict[str, Any], Depends(_fields)]
FileBody = Annotated[bytes, Depends(_file)]
